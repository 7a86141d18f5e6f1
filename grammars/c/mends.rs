//! Fixes that only C and C++ have: headers, addresses, and brackets in declarations.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal, insert};
use darn_engine::checker::hir::{Flags, Literal, Node, NodeId};
use darn_engine::checker::infer::{Fault, Place, Report, Ty, Type};
use darn_engine::checker::lower::table::Export;
use darn_engine::checker::mend::{Mends, is_nearly_known};
use darn_engine::checker::resolve::{Meaning, ModuleId, Symbol, Usage};

use super::C;
use super::checks::values::is_temporary;
use super::conversions::{Category, is_compatible, is_cpp, is_text};
use super::scoping::header_of;

impl Mends for C {
    fn propose(&self, model: &Model, report: &Report) -> Vec<Proposal> {
        let (hir, node) = (model.hir, report.node);
        let proposal = match (report.fault, hir[node]) {
            (Fault::UnknownMember { receiver }, _) => match hir.parent(node).map(|it| (it, hir[it])) {
                Some((member, Node::Member { receiver: value, .. })) => {
                    length(model, node, value, hir.call_of(member).unwrap_or(member))
                        .filter(|_| model.class(receiver).is_none())
                }
                _ => None,
            },
            (Fault::UnknownName, _) => match hir.call_of(node).map(|call| (call, hir.arguments(call))) {
                Some((call, &[value])) => length(model, node, value, call),
                _ => text_type(model, node).or_else(|| size_macro(model, node)),
            },
            (Fault::NotIndexable(_), Node::Index { base, .. }) if super::checks::has_several_values(model, base) => {
                let name = model.declaring_item(base).and_then(|item| hir.last_name(item));
                name.map(|name| Proposal::new([insert(hir.end(name), "[]")]))
            }
            (Fault::ArgumentCount { .. }, Node::Call { callee, .. }) => read_letter(model, node, callee),
            (Fault::ConstantChanged(symbol), _) => without_const(model, symbol),
            (Fault::Operands { left, right: None }, Node::Unary { operator, .. })
                if hir.text(operator) == "*"
                    && (Category::of(model, left).is_number() || model.class(left).is_some()) =>
            {
                Some(Proposal::new([Edit::new(hir.range(operator), "")]).guess())
            }
            (Fault::Mismatch { expected, place: Place::Return(_), .. }, _)
                if model.primitive_name(expected) == "void" =>
            {
                return returning(model, node).into_iter().collect();
            }
            (Fault::Mismatch { found, place: Place::Assignment(target), .. }, Node::Call { .. })
                if model.primitive_name(found) == "void" =>
            {
                let whole = hir.assignment_to(target).and_then(|it| hir.parent(it));
                let is_alone = whole.is_some_and(|it| matches!(hir[it], Node::Statement(_)));
                let cut = || Proposal::new([Edit::new(hir.start(target)..hir.start(node), "")]).guess();
                (is_alone && !matches!(hir[target], Node::Variable { .. })).then(cut)
            }
            (Fault::Mismatch { expected, found, place }, _) => several(model, expected, found, place)
                .or_else(|| unquoted(model, node, expected))
                .or_else(|| indirection(model, node, expected, found)),
            (Fault::Operands { left, right: Some(right) }, Node::Binary { left: one, operator, right: other }) => {
                let is_number = |ty| Category::of(model, ty).is_number();
                match hir.text(operator) {
                    "%" if let Some(whole) = hir.text(other).strip_suffix(".0")
                        && hir[other] == Node::Literal(Literal::Real)
                        && Category::of(model, left) != Category::Real =>
                    {
                        Some(Proposal::new([Edit::new(hir.range(other), whole)]).guess())
                    }
                    "%" if is_number(left) && is_number(right) => Some(as_call(model, "fmod", one, other).guess()),
                    _ if let Some(proposal) = own_brackets(model, one).or_else(|| own_brackets(model, other)) => {
                        Some(proposal)
                    }
                    _ if let Some(proposal) = element(model, one, right).or_else(|| element(model, other, left)) => {
                        Some(proposal)
                    }
                    _ => indirection(model, one, right, left)
                        .or_else(|| indirection(model, other, left, right))
                        .filter(|it| it.edits[0].text == "*"),
                }
            }
            (Fault::MissingReturn, Node::Function { returns: Some(returns), .. })
                if hir[returns] == Node::Primitive =>
            {
                let is_unused = |&it: &NodeId| {
                    hir.call_of(it)
                        .and_then(|it| hir.parent(it))
                        .is_some_and(|it| matches!(hir[it], Node::Statement(_)))
                };
                let symbol = model.symbol_of(ModuleId::MAIN, node).filter(|&it| model.alike(it).count() == 1);
                let is_procedure =
                    symbol.is_some_and(|it| !model.uses_of(it).is_empty() && model.uses_of(it).iter().all(is_unused));
                is_procedure.then(|| Proposal::new([Edit::new(hir.range(returns), "void")]).guess())
            }
            _ => None,
        };
        proposal.into_iter().collect()
    }

    fn propose_for_finding(&self, model: &Model, finding: &Finding) -> Vec<Proposal> {
        let node = || model.node_covering(finding.marks[0].clone());
        match &*finding.kind {
            "power" => finding.extent.clone().and_then(|it| powers(model, model.node_covering(it))).unwrap_or_default(),
            "wrong-type" if finding.proposals.is_empty() => {
                match model.hir.assignment_to(node()).map(|it| model.hir[it]) {
                    Some(Node::Assign { value, .. }) => Vec::from_iter(element(model, node(), model.type_of(value))),
                    _ => Vec::new(),
                }
            }
            "address-of-value" => Vec::from_iter(without_address(model, node())),
            "assignment-to-value" if finding.proposals.is_empty() => Vec::from_iter(turned_round(model, node())),
            _ => Vec::new(),
        }
    }

    fn conversions(&self, model: &Model, value: NodeId, from: Ty, to: Ty) -> Vec<(String, String)> {
        let is_index = model
            .hir
            .parent(value)
            .is_some_and(|it| matches!(model.hir[it], Node::Index { index, .. } if index == value));
        let is_simple =
            matches!(model.hir[value], Node::Name | Node::Call { .. } | Node::Index { .. } | Node::Parentheses(_));
        let (before, after) = match Category::of(model, from) {
            Category::Real if is_index && is_simple => ("(int) ", ""),
            Category::Real if is_index => ("(int) (", ")"),
            _ if !is_text(model, from) || !is_simple || include(model, "atoi", value).is_some() => return Vec::new(),
            _ if model.primitive_name(to) == "int" => ("atoi(", ")"),
            _ if Category::of(model, to) == Category::Real => ("atof(", ")"),
            _ => return Vec::new(),
        };
        vec![(before.to_owned(), after.to_owned())]
    }

    fn import(&self, _: &Model, export: &Export) -> Option<String> {
        let header = header_of(&export.module);
        (export.keyword != "module" && !header.is_empty() && !export.flags.has(Flags::TAG))
            .then(|| format!("#include <{header}>"))
    }
}

/// The `#include` that one of the library's names needs, unless it is known at a node.
pub fn include(model: &Model, name: &str, above: NodeId) -> Option<Edit> {
    let is_missing = model.lookup_outside(ModuleId::MAIN, name, Usage::Callee) == Meaning::Unbound;
    let line = C.import(model, model.exports_named(name).first().filter(|_| is_missing)?)?;
    Some(model.line_at_top(above, &line))
}

fn as_call(model: &Model, function: &str, one: NodeId, other: NodeId) -> Proposal {
    let hir = model.hir;
    let edits = [
        insert(hir.start(one), format!("{function}(")),
        Edit::new(hir.end(one)..hir.start(other), ", "),
        insert(hir.end(other), ")"),
    ];
    Proposal::new(edits.into_iter().chain(include(model, function, one))).titled(format!("use `{function}`"))
}

/// `'y'` for `"y"`.
pub fn as_letter(model: &Model, value: NodeId) -> Option<Proposal> {
    let inside = model.hir.text(value).strip_prefix('"')?.strip_suffix('"')?;
    let is_one = inside.strip_prefix('\\').unwrap_or(inside).chars().count() == 1 && inside != "'";
    is_one.then(|| Proposal::new([Edit::new(model.hir.range(value), format!("'{inside}'"))]))
}

/// Replaces `whole`, which asks for the length of a value by the wrong `name`, with the right way to ask.
fn length(model: &Model, name: NodeId, value: NodeId, whole: NodeId) -> Option<Proposal> {
    let (hir, own, ty) = (model.hir, model.hir.text(value), model.type_of(value));
    let is_operand = matches!(model.text_beside(whole, -1), "*" | "/" | "%");
    let (text, header) = match model.get(ty) {
        _ if !matches!(hir.text(name), "length" | "size" | "len" | "Length" | "lenght") => return None,
        _ if is_text(model, ty) => (format!("strlen({own})"), include(model, "strlen", name)),
        Type::Array(_) if is_operand => (format!("(sizeof({own}) / sizeof({own}[0]))"), None),
        Type::Array(_) => (format!("sizeof({own}) / sizeof({own}[0])"), None),
        _ if model.find_member(ty, "size", Usage::Callee).symbol().is_some_and(|it| model.is_library(it)) => {
            (format!("{own}.size()"), None)
        }
        _ => return None,
    };
    Some(
        Proposal::new([Edit::new(hir.range(whole), &text)].into_iter().chain(header))
            .guess()
            .titled(format!("write `{text}`")),
    )
}

/// C has no `string`: text is an array of `char`.
fn text_type(model: &Model, typed: NodeId) -> Option<Proposal> {
    let (hir, item) = (model.hir, model.hir.parent(typed)?);
    let Node::Variable { name: Some(name), value, .. } = hir[item] else { return None };
    let is_parameter = hir.parent(item).is_some_and(|it| matches!(hir[it], Node::Function { .. }));
    let size = if is_parameter || value.is_some() { "" } else { "100" };
    let proposal = Proposal {
        message: Some(format!("C has no {}; text is kept in an array of `char`.", model.quote(typed))),
        placeholder: Some(size.to_owned()).filter(|size| !size.is_empty()),
        ..Proposal::new([Edit::new(hir.range(typed), "char"), insert(hir.end(name), format!("[{size}]"))])
    };
    let is_meant = hir.text(typed).eq_ignore_ascii_case("string") && hir.has(typed, Flags::TYPE) && !is_cpp(model);
    let is_alone = is_parameter || model.text_beside(item, 1) == ";" && model.text_beside(item, -1) != ",";
    (is_meant && is_alone).then(|| proposal.guess().titled(format!("make {} an array of `char`", model.quote(name))))
}

/// Outside functions, an array's size has to be a constant.
fn size_macro(model: &Model, name: NodeId) -> Option<Proposal> {
    let hir = model.hir;
    let is_size =
        hir.parent(name).is_some_and(|it| matches!(hir[it], Node::ArrayOf { size, .. } if size == Some(name)));
    if !is_size
        || hir.function_around(name).is_some()
        || !model.declarations_named(hir.text(name)).is_empty()
        || is_nearly_known(model, name)
    {
        return None;
    }
    let line = format!("#define {} 100", hir.text(name));
    let proposal = Proposal { placeholder: Some("100".to_owned()), ..Proposal::new([model.line_at_top(name, &line)]) };
    Some(proposal.guess().titled(format!("add `{line}`")))
}

fn without_const(model: &Model, symbol: Symbol) -> Option<Proposal> {
    let (hir, tree) = (model.hir, model.tree);
    let Node::Variable { typed: Some(typed), .. } = model.item(symbol) else { return None };
    let typed = Some(typed).filter(|_| symbol.module == ModuleId::MAIN && !model.flags(symbol).has(Flags::MACRO))?;
    let keyword = tree
        .beside_range(hir.range(typed), -1)
        .filter(|&it| tree.text(it) == "const" && !hir.text(typed).contains('*'))?;
    let proposal = Proposal::new([Edit::new(tree.start(keyword)..hir.start(typed), "")]);
    Some(proposal.guess().titled(format!("make `{}` a variable", model.name(symbol))))
}

/// `strcpy` or `strcat` in the place of an assignment of text to an array, with that function's name.
pub fn text_given(model: &Model, whole: NodeId, target: NodeId) -> Option<(&'static str, Proposal)> {
    let hir = model.hir;
    let Node::Assign { operator, value, .. } = hir[whole] else { return None };
    let (function, value) = match (operator.map(|it| hir.text(it)), hir[value]) {
        (None, Node::Binary { left, operator, right })
            if hir.text(operator) == "+" && hir.text(left) == hir.text(target) =>
        {
            ("strcat", right)
        }
        (Some("+"), _) => ("strcat", value),
        (None, _) => ("strcpy", value),
        _ => return None,
    };
    let are_texts = [target, value].iter().all(|&it| is_text(model, model.type_of(it)));
    are_texts.then(|| (function, as_call(model, function, target, value)))
}

/// `grid[i][j]` for `grid[i, j]`.
pub fn own_brackets(model: &Model, element: NodeId) -> Option<Proposal> {
    let hir = model.hir;
    let Node::Index { index, .. } = hir[element] else { return None };
    let Node::Other { tag: "comma", parts } = hir[index] else { return None };
    Some(Proposal::new(hir.list(parts).windows(2).map(|pair| Edit::new(hir.end(pair[0])..hir.start(pair[1]), "]["))))
}

/// `5` for `"5"`.
fn unquoted(model: &Model, value: NodeId, expected: Ty) -> Option<Proposal> {
    let inside = model.hir.text(value).strip_prefix('"')?.strip_suffix('"')?;
    let is_number = inside.starts_with(|it: char| it.is_ascii_digit()) && inside.parse::<f64>().is_ok();
    let is_wanted = Category::of(model, expected).is_number() && model.primitive_name(expected) != "char";
    (is_number && is_wanted).then(|| Proposal::new([Edit::new(model.hir.range(value), inside)]).guess())
}

/// `char name = "Ada";` needs `[]`.
fn several(model: &Model, expected: Ty, found: Ty, place: Place) -> Option<Proposal> {
    let Place::Assignment(item) = place else { return None };
    let Node::Variable { name: Some(name), value: Some(value), .. } = model.hir[item] else { return None };
    let is_text =
        model.hir[value] == Node::Literal(Literal::Text) && is_text(model, found) && as_letter(model, value).is_none();
    (is_text && model.primitive_name(expected) == "char").then(|| Proposal::new([insert(model.hir.end(name), "[]")]))
}

/// Adds or removes the one `&` or `*` that gives a value the expected type.
fn indirection(model: &Model, value: NodeId, expected: Ty, found: Ty) -> Option<Proposal> {
    let hir = model.hir;
    let points_to = |pointer: Ty, ty: Ty| match Category::of(model, pointer) {
        Category::Pointer(inner) => model.value(inner).is_known() && ty.is_known() && is_compatible(model, inner, ty),
        _ => false,
    };
    let sign = match () {
        () if points_to(expected, found) => "&",
        () if points_to(found, expected) => "*",
        () => return None,
    };
    let edit = match hir[value] {
        Node::Unary { operator, .. } if matches!(hir.text(operator), "&" | "*") && hir.text(operator) != sign => {
            Edit::new(hir.range(operator), "")
        }
        // `total(marks[n])` is meant as the whole array.
        Node::Index { base, index } if sign == "&" && hir.text(index) != "0" && !is_in_loop(model, value) => {
            Edit::new(hir.end(base)..hir.end(value), "")
        }
        Node::Name | Node::Index { .. } | Node::Member { .. } if sign == "&" && !is_temporary(model, value) => {
            insert(hir.start(value), sign)
        }
        Node::Name | Node::Member { .. } if sign == "*" && matches!(model.get(found), Type::Pointer(_)) => {
            insert(hir.start(value), sign)
        }
        _ => return None,
    };
    Some(Proposal::new([edit]).guess())
}

/// `marks[i]` for `marks`, in the body of a loop that counts `i`, where it meets a value like its elements.
fn element(model: &Model, array: NodeId, met: Ty) -> Option<Proposal> {
    let hir = model.hir;
    let step = hir.ancestors(array).find_map(|it| match hir[it] {
        Node::Loop { body, step, .. } if hir.holds(body, array) => step,
        _ => None,
    })?;
    let counter = hir.descendants(step).find(|&it| hir[it] == Node::Name && hir.assignment_to(it).is_some())?;
    let is_taken = hir.descendants(array).any(|it| hir.text(it) == hir.text(counter));
    let is_apt = met.is_known() && model.dimensions(model.type_of(array)).0 == model.dimensions(met).0 + 1;
    let is_whole = Category::of(model, model.type_of(counter)).is_number();
    (is_apt && is_whole && !is_taken && matches!(hir[array], Node::Name | Node::Index { .. }))
        .then(|| Proposal::new([insert(hir.end(array), format!("[{}]", hir.text(counter)))]).guess())
}

fn is_in_loop(model: &Model, node: NodeId) -> bool {
    model.hir.ancestors(node).any(|it| matches!(model.hir[it], Node::Loop { .. }))
}

/// A `void` function that ends with `return 0;` has no need of the value.
fn returning(model: &Model, value: NodeId) -> Option<Proposal> {
    let keyword = model.tree.beside_range(model.hir.range(value), -1)?;
    (model.hir.text(value) == "0")
        .then(|| Proposal::new([Edit::new(model.tree.end(keyword)..model.hir.end(value), "")]).guess())
}

/// For `pi * r ^ 2`. C reads that as `(pi * r) ^ 2`, but only the `r` is meant to be raised.
fn powers(model: &Model, around: NodeId) -> Option<Vec<Proposal>> {
    let hir = model.hir;
    let (left, exponent) = hir.descendants(around).find_map(|it| match hir[it] {
        Node::Binary { left, operator, right } if hir.text(operator) == "^" => Some((left, right)),
        _ => None,
    })?;
    let last_operand = |&it: &NodeId| if let Node::Binary { right, .. } = hir[it] { Some(right) } else { None };
    let base = std::iter::successors(Some(left), last_operand).last()?;
    let is_divisor = matches!(model.text_beside(base, -1), "/" | "%");
    let square = (hir[base] == Node::Name && hir.text(exponent) == "2" && !is_divisor).then(|| {
        let sign = model.tree.text[hir.end(base)..hir.start(exponent)].replace('^', "*");
        let title = format!("write `{0}{sign}{0}`", hir.text(base));
        Proposal::new([Edit::new(hir.end(base)..hir.end(exponent), sign + hir.text(base))]).guess().titled(title)
    });
    Some(square.into_iter().chain([as_call(model, "pow", base, exponent).guess()]).collect())
}

/// `(marks + 1)` is an address already.
fn without_address(model: &Model, operand: NodeId) -> Option<Proposal> {
    let Node::Unary { operator, .. } = model.hir[model.hir.parent(operand)?] else { return None };
    (model.dimensions(model.type_of(operand)).0 > 0)
        .then(|| Proposal::new([Edit::new(model.hir.range(operator), "")]).guess())
}

/// `rest = n % 5` for `n % 5 = rest`.
fn turned_round(model: &Model, inside: NodeId) -> Option<Proposal> {
    let hir = model.hir;
    let whole = hir.ancestors(inside).find(|&it| matches!(hir[it], Node::Assign { .. }))?;
    let Node::Assign { target, operator: None, value } = hir[whole] else { return None };
    let is_variable = matches!(hir[value], Node::Name | Node::Index { .. } | Node::Member { .. });
    let edits = [Edit::new(hir.range(target), hir.text(value)), Edit::new(hir.range(value), hir.text(target))];
    let is_alone = matches!(hir[hir.parent(whole)?], Node::Statement(_));
    (is_variable && is_alone).then(|| Proposal::new(edits).guess().titled("swap the two sides"))
}

/// `c = getchar()` for `getchar(c)` and for `c = putchar()`.
fn read_letter(model: &Model, call: NodeId, callee: NodeId) -> Option<Proposal> {
    let hir = model.hir;
    let proposal = match (model.library_call(call), hir.arguments(call), hir[hir.parent(call)?]) {
        ("getchar", &[target], Node::Statement(_)) if matches!(hir[target], Node::Name | Node::Index { .. }) => {
            let text = format!("{} = getchar()", hir.text(target));
            Proposal::new([Edit::new(hir.range(call), &text)]).titled(format!("write `{text}`"))
        }
        ("putchar", [], Node::Assign { .. } | Node::Variable { .. }) => {
            Proposal::new([Edit::new(hir.range(callee), "getchar")])
        }
        _ => return None,
    };
    Some(proposal.guess())
}
