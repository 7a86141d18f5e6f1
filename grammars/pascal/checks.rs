//! Which of inference's faults count in Pascal, their words, and the findings that need no flow.

use darn_engine::Edit;
use darn_engine::checker::Sort;
use darn_engine::checker::check::{Checks, Finding, Model, Proposal, Severity, explain};
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::infer::{Fault, Report, Ty, Type, Types};
use darn_engine::checker::resolve::{Kind, ModuleId, ScopeId, Symbol, Usage};

use super::typing::{Family, family, faults, file_is, program_name};
use super::{BORLAND, FORWARD, OPERATORS, Pascal};

impl Checks for Pascal {
    fn severity(&self, model: &Model, report: &Report) -> Option<Severity> {
        let (hir, node) = (model.hir, report.node);
        match report.fault {
            _ if report.is_partial => None,
            Fault::Unreachable | Fault::MissingReturn | Fault::MissingValue { .. } => None,
            Fault::Misplaced if matches!(hir[node], Node::Return(_)) => None,
            // A routine inside this one may read into it.
            Fault::Unset => (!model.declaration(model.symbol(node)?).is_captured).then_some(Severity::Doubt),
            Fault::Mismatch { .. }
            | Fault::Operands { .. }
            | Fault::NoOverload { .. }
            | Fault::Cast { .. }
            | Fault::NotIterable(_) => (!file_is(model, OPERATORS)).then_some(Severity::Error),
            _ => Some(Severity::Error),
        }
    }

    fn describe(&self, model: &Model, report: &Report) -> Option<Finding> {
        let (hir, node, own) = (model.hir, report.node, model.quote(report.node));
        let (kind, message) = match (report.fault, hir[node]) {
            (Fault::Own { tag, ty }, _) => match tag {
                faults::DECLARED_LATE => {
                    ("declared-late", format!("{own} is only declared further down, so it is not known here yet."))
                }
                faults::NEEDS_VARIABLE => (
                    "wrong-arguments",
                    format!("This argument is given a value, so it has to be a variable, and {own} is none."),
                ),
                faults::OTHER_REFERENCE => {
                    let given = model.spell(model.type_of(node));
                    (
                        "wrong-type",
                        format!(
                            "This `var` parameter needs a variable of just its type, `{}`, but {own} is of type `{given}`.",
                            model.spell(ty)
                        ),
                    )
                }
                faults::UNREADABLE => ("wrong-type", format!("{}, which cannot be read in.", explain(model, node, ty))),
                faults::UNWRITABLE if matches!(model.get(ty), Type::Function(..)) => {
                    ("not-called", format!("{}, so it gives nothing to write like this.", explain(model, node, ty)))
                }
                faults::UNWRITABLE => {
                    ("wrong-type", format!("{}, which cannot be written out.", explain(model, node, ty)))
                }
                faults::DECIMALS => {
                    ("wrong-type", format!("Only a real number has decimal places, and this is {}.", model.noun(ty)))
                }
                faults::WIDTH => {
                    ("wrong-type", format!("A width has to be a whole number, but {}.", explain(model, node, ty)))
                }
                faults::NOT_ORDINAL => (
                    "wrong-type",
                    format!(
                        "This has to be something that can be counted, as a whole number or a character can, but {}.",
                        explain(model, node, ty)
                    ),
                ),
                faults::NOT_A_RECORD => {
                    ("wrong-type", format!("`with` needs a record, but {}.", explain(model, node, ty)))
                }
                faults::NO_STATEMENT => {
                    ("no-effect", format!("{}, which is no statement by itself.", explain(model, node, ty)))
                }
                _ => (
                    "constant-changed",
                    format!("{own} is the counter of a `for` around it, so only that loop may change it."),
                ),
            },
            (Fault::UnknownMember { receiver }, _)
                if family(model, model.argument(receiver, 0)) == Family::Record
                    && family(model, receiver) == Family::Pointer =>
            {
                let Node::Member { receiver, .. } = hir[hir.parent(node)?] else { return None };
                ("wrong-member", format!("{} is a pointer, so it needs a `^` before the `.`.", model.quote(receiver)))
            }
            (Fault::NotCallable(ty), _) if matches!(model.get(ty), Type::Class(_)) => (
                "wrong-arguments",
                format!("`{}` is a type, so it takes one value in its `(` and `)`.", model.spell(ty)),
            ),
            _ => return None,
        };
        let mark = hir.start(node)..hir.end(node).min(model.tree.line_end(hir.start(node)));
        Some(Finding::new(kind, mark, message).fragile())
    }

    fn noun(&self, types: &Types, ty: Ty) -> Option<String> {
        let noun = match (types.primitive_name(ty), family(types, ty)) {
            ("ordinal", _) => "something that can be counted, as a whole number or a character can,",
            ("measurable", _) => "a string or an array",
            ("printable", _) => "a number",
            (_, Family::Whole) => "a whole number",
            (_, Family::Real) => "a real number",
            (_, Family::Truth) => "`true` or `false`",
            (_, Family::Letter) => "one character",
            (_, Family::Text) => "a string",
            (_, Family::File) => "a file",
            (_, Family::Record) if types.spell(ty).is_empty() => "a record",
            (_, Family::Enumeration) if types.spell(ty).is_empty() => "a value of an enumeration",
            (_, Family::Array) if types.spell(ty).contains('?') => "an array",
            (_, Family::Set) if types.spell(ty).contains('?') => "a set",
            _ => match types.get(ty) {
                Type::Function(it, _) if matches!(types.item(it), Node::Function { returns: None, .. }) => {
                    "a procedure"
                }
                Type::Function(..) => "a function without its arguments",
                Type::Module(_) => "a unit",
                _ => return None,
            },
        };
        Some(noun.to_owned())
    }

    fn sort(&self, types: &Types, ty: Ty) -> Option<Sort> {
        match family(types, ty) {
            Family::Whole => Some(Sort::Whole),
            Family::Real => Some(Sort::Real),
            Family::Truth => Some(Sort::Truth),
            Family::Letter => Some(Sort::Letter),
            Family::Text => Some(Sort::Text),
            _ => None,
        }
    }

    fn check(&self, model: &Model) -> Vec<Finding> {
        let (hir, mut all) = (model.hir, Vec::from_iter(named_as_program(model)));
        for node in model.module.nodes() {
            let finding = match hir[node] {
                Node::Function { body: Some(body), .. } => {
                    clash(model, node).or_else(|| without_result(model, node, body))
                }
                Node::Function { .. } if hir.has(node, FORWARD) => never_written(model, node),
                Node::Switch { cases, .. } => repeated_label(model, cases),
                Node::Return(Some(value)) => returned_by_procedure(model, node, value),
                _ => None,
            };
            all.extend(finding.filter(|_| !model.is_quiet(node)));
        }
        all
    }
}

fn declared_twice(model: &Model, name: NodeId, message: String) -> Finding {
    Finding::new("declared-twice", model.hir.range(name), message).fragile()
}

/// A declaration with the program's own name, which Free Pascal's own modes reserve.
fn named_as_program(model: &Model) -> Option<Finding> {
    let own = program_name(model.hir).filter(|&it| !file_is(model, BORLAND) && !model.is_quiet(it))?;
    let mut all = model
        .module
        .declared(ScopeId::FILE, model.module.key(model.hir.text(own)))
        .map(|it| model.module.declaration(it));
    let name = all
        .find(|it| it.kind != Kind::Function)?
        .name
        .filter(|_| model.text_beside(own, -1).eq_ignore_ascii_case("program"))?;
    let fix = Proposal::new([Edit::new(model.hir.range(own), format!("{}Program", model.hir.text(own)))]).guess();
    Some(
        declared_twice(model, name, format!("{} is the name of the program already.", model.quote(name)))
            .offering([fix]),
    )
}

/// A routine that has the name of a variable beside it, or a function that has that of one in it.
fn clash(model: &Model, function: NodeId) -> Option<Finding> {
    let (hir, symbol) = (model.hir, model.symbol_of(ModuleId::MAIN, function)?);
    let name = model.declaration(symbol).name?;
    let has_result = matches!(hir[function], Node::Function { returns: Some(_), .. });
    // The other modes, which a directive chooses, call the result `result`.
    let is_strict = || has_result && !model.hir.source_has("{$");
    let inner = model.own_members(symbol, model.module.key(hir.text(name)), Usage::Any).filter(|_| is_strict());
    let rival = model.alike(symbol).chain(inner).find(|&it| model.kind(it) != Kind::Function)?;
    let later = [name, model.declaration(rival).name?].into_iter().max_by_key(|&it| hir.start(it))?;
    Some(declared_twice(model, later, format!("{} is declared already.", model.quote(later))))
}

fn without_result(model: &Model, function: NodeId, body: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let (Node::Function { returns: Some(_), .. }, Some(name)) = (hir[function], hir.last_name(function)) else {
        return None;
    };
    let may_give = |it: NodeId| match hir[it] {
        Node::Name => [hir.text(name), "result"].iter().any(|word| hir.text(it).eq_ignore_ascii_case(word)),
        Node::Return(Some(_)) | Node::Throw(_) => true,
        // `inherited`, and code for the assembler.
        Node::Word => hir.text(it).len() > 3,
        Node::Other { tag: "", parts } => parts == List::EMPTY,
        _ => false,
    };
    let message = format!("Nothing gives {} its result; that is written `{} := …`.", model.quote(name), hir.text(name));
    let finding = Finding { may_settle: true, ..Finding::doubt("missing-return", hir.range(name), message).fragile() };
    (!hir.has(body, Flags::SKIPPED) && !hir.descendants(body).any(may_give)).then_some(finding)
}

fn never_written(model: &Model, function: NodeId) -> Option<Finding> {
    let symbol = model.symbol_of(ModuleId::MAIN, function)?;
    let is_written = |it: Symbol| it != symbol && !model.flags(it).has(FORWARD);
    let name = model.declaration(symbol).name.filter(|_| !model.alike(symbol).any(is_written))?;
    let message = format!("{} is declared `forward`, but its body is not written below.", model.quote(name));
    Some(Finding { may_settle: true, ..Finding::new("missing-body", model.hir.range(name), message).fragile() })
}

fn repeated_label(model: &Model, cases: List) -> Option<Finding> {
    let (hir, mut seen) = (model.hir, std::collections::HashSet::new());
    let labels = hir
        .list(cases)
        .iter()
        .flat_map(|&case| if let Node::Case { labels, .. } = hir[case] { hir.list(labels) } else { &[] });
    let label = labels.copied().find(|&it| !seen.insert(hir.text(it)))?;
    Some(declared_twice(model, label, format!("This `case` has {} already.", model.quote(label))))
}

fn returned_by_procedure(model: &Model, exit: NodeId, value: NodeId) -> Option<Finding> {
    let function = model.hir.function_around(exit)?;
    model.hir.text(function).get(..9).filter(|it| it.eq_ignore_ascii_case("procedure"))?;
    Some(
        Finding::new(
            "wrong-return",
            model.hir.range(value),
            "A procedure has no result, so its `exit` takes no value.",
        )
        .fragile(),
    )
}
