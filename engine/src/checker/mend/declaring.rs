//! Declares an unknown name, with a likely type and beside its kin, and gives a variable its first value.

use super::context::counters;
use super::suspect::Suspect;
use crate::checker::check::{Model, Proposal, insert};
use crate::checker::hir::{Flags, Node, NodeId};
use crate::checker::infer::{Ty, Type};
use crate::checker::resolve::{Kind, ModuleId, ScopeId, Symbol, Usage};
use crate::checker::spelling::Likeness;
use crate::language::naming::{Sort, Template};
use crate::text::Edit;

/// How much of an assigned value is searched for its type, and how many declarations for a habit.
const MOST_SEARCHED: usize = 40;

pub fn proposals(suspect: &Suspect) -> Vec<Proposal> {
    let (model, name, first) = (suspect.model, suspect.name, suspect.first());
    let (hir, module, mut proposals) = (model.hir, model.module, Vec::new());
    // Outside functions, an array's size and a variable's first value have to be known already.
    let is_constant = !model.traits.is_dynamic
        && hir.function_around(first).is_none()
        && hir.ancestors(first).any(|it| matches!(hir[it], Node::ArrayOf { .. } | Node::Variable { .. }));
    let is_variable =
        !is_constant && suspect.uses.iter().all(|&it| matches!(Usage::of(hir, it), Usage::Value | Usage::Receiver));
    let Some((statement, likely)) = outermost_statement(model, first).filter(|_| is_variable).zip(Likely::of(suspect))
    else {
        return proposals;
    };
    let is_stand_in = model
        .tree
        .info(model.tree.covering(hir.range(first)))
        .is_some_and(|info| info.example.as_deref() == Some(name));
    let first_change = suspect.uses.iter().copied().find(|&it| suspect.is_set(it));
    // With no type to say what it is for, a variable that is only ever read explains nothing.
    if likely.type_name.is_empty() && first_change.is_none() || is_stand_in && suspect.uses.len() == 1 {
        return proposals;
    }
    let habit = habit_of_declaring(suspect);
    let mut offer = |way: &str, title: String, edits: Vec<Edit>| {
        let placeholder = likely.size.clone().filter(|_| way != "widen");
        // Unless the text gives it a value and shows its type, those are darn's own idea.
        let is_guess =
            first_change.is_none() || likely_sort(suspect).is_none() || edits.iter().any(|it| it.text.contains('='));
        let proposal = Proposal { placeholder, is_guess, ..Proposal::new(edits) }.titled(title);
        proposals.push(
            proposal
                .because(suspect.clues("declare"))
                .because([way.to_owned(), format!("{way} uses {}", suspect.uses.len().min(3))])
                .because([format!("{way} {habit}"), format!("{way} typed {}", likely_sort(suspect).is_some())]),
        );
    };
    let is_updated = first_change.and_then(|it| hir.assignment_to(it)).is_some_and(|change| {
        matches!(hir[change], Node::Step { .. } | Node::Assign { operator: Some(_), .. })
            || suspect.uses.iter().filter(|&&it| hir.holds(change, it)).count() > 1
    });
    let zero = model.naming.write(Template::Zero, &[]).filter(|_| is_updated && likely.declarator == name);
    let declarator = format!("{}{}", likely.declarator, zero.unwrap_or_default());
    let title = if likely.type_name.is_empty() {
        format!("declare `{name}`")
    } else {
        format!("declare `{name}` as `{}`", likely.type_name)
    };
    if let Some(edit) = declare(model, statement, &likely.type_name, &declarator) {
        offer("above", title.clone(), vec![edit]);
    }

    let starts_statement = hir.assignment_to(first).is_some()
        && matches!(model.text_beside(first, -1), "" | ";" | "{" | "}")
        || counters(model, first).next() == Some(first) && model.text_beside(first, -1) == "("
        || model.statement_around(first).is_some_and(|it| hir.start(it) == hir.start(first));
    let is_wide_enough = suspect
        .uses
        .iter()
        .all(|&it| module.scopes_around(module.scope_of(it)).any(|scope| scope == module.scope_of(first)));
    if starts_statement
        && first_change == Some(first)
        && !is_updated
        && is_wide_enough
        && likely.declarator == name
        && let Some(start) = model.naming.write(Template::DeclareInPlace, &[("type", &likely.type_name)])
    {
        offer("in place", format!("{title} here"), vec![insert(hir.start(first), start)]);
    }

    if let Some(edit) = joined(suspect).filter(|_| is_wide_enough && !is_updated) {
        offer("joined", format!("{title} too"), vec![edit]);
    }

    // A value that is read after its block has ended needs that same variable, not a second one.
    let function = module.scope(module.scope_of(first)).function;
    let is_inner = |&it: &Symbol| {
        model.kind(it) == Kind::Variable
            && module.scope(model.declaration(it).scope).function == function
            && hir.start(model.declaration(it).item) < hir.start(first)
    };
    if let Some(inner) = suspect.namesakes().rfind(is_inner).filter(|_| first_change != Some(first) || is_updated)
        && let item = model.declaration(inner).item
        && let Some((removal, above)) = model.undeclare(inner).zip(outermost_statement(model, item))
        && let Some(own) = model.declarator(item)
        && let Some(edit) =
            declare(model, above, &likely.type_name, if model.has_value(inner) { name } else { &model.tree.text[own] })
    {
        offer("widen", format!("declare `{name}` further out"), vec![edit, removal]);
    }
    proposals
}

/// `int low = 0, high = 9;` for `int low = 0; high = 9;`.
fn joined(suspect: &Suspect) -> Option<Edit> {
    let (model, tree, hir, first) = (suspect.model, suspect.model.tree, suspect.model.hir, suspect.first());
    let stop = tree.beside_range(hir.range(first), -1).filter(|&it| tree.text(it) == ";")?;
    let scope = model.module.scope(model.module.scope_of(first));
    let mut above = scope.declarations.iter().map(|&index| Symbol { module: ModuleId::MAIN, index });
    let last = above.rfind(|&it| hir.start(model.declaration(it).item) < hir.start(first))?;
    let is_alike = model.traits.is_dynamic
        || model.spell(model.declared_type(last, Ty::UNKNOWN)) == Likely::of(suspect)?.type_name;
    let is_joinable = model.kind(last) == Kind::Variable
        && !model.flags(last).has(Flags::CONST | Flags::STATIC)
        && tree.beside_range(model.declarator(model.declaration(last).item)?, 1) == Some(stop)
        && tree.line_start(tree.start(stop)) == tree.line_start(hir.start(first))
        && matches!(hir[hir.parent(first)?], Node::Statement(_) | Node::Assign { operator: None, .. });
    (is_joinable && is_alike).then(|| Edit::new(tree.range(stop), ","))
}

/// Where the text declares other variables like this one, as words for a clue.
fn habit_of_declaring(suspect: &Suspect) -> &'static str {
    let (model, hir, first, nearby) = (suspect.model, suspect.model.hir, suspect.first(), suspect.nearby());
    let variables = model.module.declarations.iter().filter(|it| it.kind == Kind::Variable);
    let mut variables = variables.filter(|it| nearby.contains(&hir.start(it.item))).take(MOST_SEARCHED);
    let is_counter = |name: NodeId| counters(model, name).next() == Some(name);
    if is_counter(first) {
        let has_others = variables.any(|it| it.name.is_some_and(is_counter));
        return if has_others { "where loops declare counters" } else { "where no loop declares a counter" };
    }
    let has_values = variables.any(|it| matches!(hir[it.item], Node::Variable { value: Some(_), .. }));
    if has_values { "where declarations have values" } else { "where no declaration has a value" }
}

/// Makes it the last parameter of its function, if no call would then lack an argument.
pub fn as_parameter(suspect: &Suspect) -> Vec<Proposal> {
    let (model, hir, first) = (suspect.model, suspect.model.hir, suspect.first());
    let propose = || {
        let function = hir.function_around(first).filter(|_| suspect.nearby().len() == model.tree.text.len())?;
        let symbol = model.symbol_of(ModuleId::MAIN, function).filter(|&it| model.alike(it).count() == 1)?;
        let (parameters, calls) = (hir.parameters(function), model.uses_of(symbol));
        let has_one_more =
            |&it: &NodeId| hir.call_of(it).is_some_and(|it| hir.arguments(it).len() == parameters.len() + 1);
        let is_value = matches!(suspect.form(), "value" | "indexed") && !suspect.is_set(first);
        if !is_value || model.name(symbol) == "main" || model.owner(symbol).is_some() || !calls.iter().all(has_one_more)
        {
            return None;
        }
        let likely = Likely::of(suspect)?;
        let text = match likely.size {
            _ if model.traits.is_dynamic => suspect.name.to_owned(),
            size => {
                let start = model.naming.write(Template::DeclareInPlace, &[("type", &likely.type_name)])?;
                start + &likely.declarator.replacen(&size.unwrap_or_default(), "", 1)
            }
        };
        let (last, step, comma) = parameters.last().map_or((hir.last_name(function)?, 2, ""), |&it| (it, 1, ", "));
        let closer = model.tree.beside_range(hir.range(last), step).filter(|&it| model.tree.text(it) == ")")?;
        let proposal = Proposal::new([insert(model.tree.start(closer), format!("{comma}{text}"))]);
        let clues =
            [format!("parameter after {}", parameters.len().min(2)), format!("parameter given {}", !calls.is_empty())];
        let proposal = proposal.guess().titled(format!("add the parameter `{}`", suspect.name));
        Some(proposal.because(suspect.clues("parameter")).because(clues))
    };
    Vec::from_iter(propose())
}

/// The statement around a node that stands directly in its function.
fn outermost_statement(model: &Model, node: NodeId) -> Option<NodeId> {
    let hir = model.hir;
    let inside: Vec<NodeId> =
        hir.ancestors(node).take_while(|&it| !matches!(hir[it], Node::Function { .. } | Node::Class { .. })).collect();
    // The body itself is a list, and may be wrapped in more.
    let is_list = |it: NodeId| matches!(hir[it], Node::Block(_) | Node::Group(_));
    let body =
        *inside.last().filter(|&&body| hir.parent(body).is_none_or(|it| matches!(hir[it], Node::Function { .. })))?;
    let mut statements = inside.windows(2).rev().filter(|pair| is_list(pair[1])).map(|pair| pair[0]);
    statements
        .find(|&it| {
            let is_whole_file = hir.parent(it) == Some(hir.root()) && hir.end(it) >= model.tree.end(0);
            let is_wrapper = is_list(it) && (hir.range(it) == hir.range(body) || is_whole_file);
            !is_wrapper && !matches!(hir[it], Node::Other { .. } if hir.parent(it) == Some(body))
        })
        .or_else(|| model.statement_around(node))
}

/// Adds to a declaration of that type above the statement, or else writes a new one before it.
fn declare(model: &Model, statement: NodeId, type_name: &str, declarator: &str) -> Option<Edit> {
    let (tree, hir, module) = (model.tree, model.hir, model.module);
    let own = module.scope_of(statement);
    let scopes = module.scopes_around(own).take_while(|&it| module.scope(it).function == module.scope(own).function);
    let all = scopes
        .flat_map(|scope| &module.scope(scope).declarations)
        .map(|&index| Symbol { module: ModuleId::MAIN, index });
    let kin = all
        .filter(|&it| {
            model.kind(it) == Kind::Variable
                && !model.flags(it).has(Flags::CONST | Flags::STATIC | Flags::MACRO)
                && !model.traits.is_dynamic
        })
        .filter_map(|it| {
            let (item, (levels, element)) =
                (model.declaration(it).item, model.dimensions(model.declared_type(it, Ty::UNKNOWN)));
            let Node::Variable { typed, name: Some(name), .. } = hir[item] else { return None };
            let is_typed_first = typed.is_none_or(|typed| {
                hir.start(typed) <= hir.start(name) && !tree.text[hir.start(typed)..hir.start(name)].contains("[]")
            });
            let is_same =
                if type_name.is_empty() { model.sort(element).is_none() } else { model.spell(element) == type_name };
            let range =
                model.declarator(item).filter(|it| is_same && is_typed_first && it.end <= hir.start(statement))?;
            let is_alike = matches!(Likeness::of(hir.text(name), declarator), Likeness::Letters | Likeness::Digits);
            Some((((levels > 0) == declarator.contains('['), is_alike), range))
        });
    let Some((_, nearest)) = kin.max_by_key(|(likeness, _)| *likeness) else {
        let line = model.naming.write(Template::Declare, &[("type", type_name), ("name", declarator)])?;
        return Some(tree.insert_before(hir.start(statement), &line));
    };
    let rest = &tree.tokens[tree.place_at(nearest.end)..];
    let end = rest.iter().position(|&it| tree.text(it) == ";")?;
    let last = end.checked_sub(1).map_or(nearest.end, |at| tree.end(rest[at]));
    let comma = rest[..end].iter().rfind(|&&it| tree.text(it) == ",").map(|&it| tree.end(it));
    let is_tight = comma.map_or(tree.text[..nearest.start].ends_with(','), |at| !tree.text[at..].starts_with(' '));
    Some(insert(last, format!("{}{declarator}", if is_tight { "," } else { ", " })))
}

/// How a name is likely to be declared.
struct Likely {
    type_name: String,
    /// The name, with what makes it an array or a pointer.
    declarator: String,
    /// An array's size, which is invented.
    size: Option<String>,
}

impl Likely {
    fn of(suspect: &Suspect) -> Option<Likely> {
        let (model, name) = (suspect.model, suspect.name);
        let (naming, mut levels) = (model.naming, suspect.uses.iter().map(|&it| model.subscripts(it).1).max()?);
        let is_owner = suspect.uses.iter().any(|&it| Usage::of(model.hir, model.subscripts(it).0) == Usage::Receiver);
        let twins = suspect
            .namesakes()
            .filter(|&it| matches!(model.kind(it), Kind::Variable | Kind::Parameter))
            .map(|it| model.declared_type(it, Ty::UNKNOWN));
        let twin = { twins }.find(|&ty| model.dimensions(ty).0 >= levels && model.dimensions(ty).1.is_known());
        // A value of no plain type says exactly what it needs.
        let given = || {
            assigned(suspect).map(|it| model.type_of(it)).find(|&ty| {
                levels == 0
                    && model.dimensions(ty).1.is_known()
                    && !matches!(model.get(ty), Type::Function(..) | Type::Null | Type::Class(_))
                    && model.sort(model.dimensions(ty).1).is_none()
            })
        };
        let (mut pointers, conversion) =
            (0, suspect.uses.iter().find_map(|&it| model.conversion_for(model.subscripts(it).0)));
        let type_name = match twin.or_else(given).map(|ty| (model.get(model.value(ty)), model.dimensions(ty))) {
            _ if (naming.types.is_empty() || model.traits.is_dynamic) && !is_owner => String::new(),
            Some((ty, (own, element))) if !model.traits.is_dynamic => {
                (pointers, levels) = if matches!(ty, Type::Pointer(_)) && levels == 0 { (own, 0) } else { (0, own) };
                model.spell(element)
            }
            _ if is_owner => return None,
            _ => match (likely_sort(suspect).unwrap_or(Sort::Whole), conversion) {
                (Sort::Text, _) if naming.type_of(Sort::Text).is_none() => {
                    levels = levels.max(1);
                    naming.type_of(Sort::Letter)?.to_owned()
                }
                (Sort::Real, Some(conversion)) if conversion.is_long => model.long_real()?.to_owned(),
                // So that no precision is lost.
                (Sort::Real, _)
                    if let Some(ty) = operands(suspect).find(|&ty| model.sort(ty) == Some(Sort::Real))
                        && !suspect.uses.iter().any(|&it| model.text_beside(it, -1) == "&") =>
                {
                    model.spell(ty)
                }
                (sort, _) => naming.type_of(sort)?.to_owned(),
            },
        };
        let repeated = |template, count: usize| {
            if count == 0 { Some(String::new()) } else { naming.write(template, &[]).map(|it| it.repeat(count)) }
        };
        let (before, after) = (repeated(Template::Pointer, pointers)?, repeated(Template::Array, levels)?);
        let size = after.split(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty()).map(str::to_owned);
        Some(Likely { type_name, declarator: format!("{before}{name}{after}"), size })
    }
}

/// The values that are assigned to it.
fn assigned<'s>(suspect: &'s Suspect) -> impl Iterator<Item = NodeId> + 's {
    let (model, hir) = (suspect.model, suspect.model.hir);
    let assignments = suspect.uses.iter().filter_map(|&it| hir.assignment_to(model.subscripts(it).0));
    assignments.filter_map(|it| if let Node::Assign { value, .. } = hir[it] { Some(value) } else { None })
}

/// The types of those values, or where the name itself hides that, of their operands.
fn operands<'s>(suspect: &'s Suspect) -> impl Iterator<Item = Ty> + 's {
    let model = suspect.model;
    assigned(suspect).flat_map(move |value| {
        let searched = if model.type_of(value).is_known() { 1 } else { MOST_SEARCHED };
        model.hir.descendants(value).take(searched).map(|it| model.type_of(it))
    })
}

/// From a format that it is given to, from what is assigned to it, or from what it is compared with.
pub fn likely_sort(suspect: &Suspect) -> Option<Sort> {
    let model = suspect.model;
    let wholes = || suspect.uses.iter().map(|&it| model.subscripts(it).0);
    let is_subscript = wholes().any(|it| model.text_beside(it, -1) == "[" && !model.traits.is_dynamic);
    let given = || {
        let sorts: Vec<Sort> = operands(suspect).filter_map(|ty| model.sort(ty)).collect();
        sorts.iter().find(|&&sort| sort == Sort::Real).or(sorts.first()).copied()
    };
    let compared = || {
        suspect
            .uses
            .iter()
            .filter_map(|&it| model.sort(suspect.expected_type(it)))
            .find(|&sort| sort != Sort::Text || model.traits.is_dynamic)
    };
    let converted = wholes().find_map(|it| model.conversion_for(it)?.sort);
    is_subscript.then_some(Sort::Whole).or(converted).or_else(given).or_else(compared)
}

/// For a variable that is read with no value: the file's variable of that name, or else a value to start from.
pub fn first_values(model: &Model, node: NodeId) -> Vec<Proposal> {
    let (hir, name) = (model.hir, model.hir.text(node));
    let Some(symbol) =
        model.meaning(node).symbol().filter(|&it| it.module == ModuleId::MAIN && model.kind(it).is_variable())
    else {
        return Vec::new();
    };
    let change = hir.ancestors(node).take(3).find_map(|it| match hir[it] {
        Node::Assign { target, operator, value } if hir.text(target) == name => Some(
            operator
                .or(if let Node::Binary { operator, .. } = hir[value] { Some(operator) } else { None })
                .map_or("", |it| hir.text(it)),
        ),
        Node::Step { .. } => Some("+"),
        _ => None,
    });
    let start = |text: String| {
        if change == Some("*") { text.strip_suffix('0').map_or(text.clone(), |it| format!("{it}1")) } else { text }
    };
    if !model.traits.is_dynamic {
        let is_number = model.sort(model.type_of(node)).is_some_and(|sort| matches!(sort, Sort::Whole | Sort::Real));
        let zero = model
            .naming
            .write(Template::Zero, &[])
            .filter(|_| is_number && (change.is_some() || model.traits.needs_definite_assignment));
        let edit = zero
            .zip(model.declarator(model.declaration(symbol).item))
            .map(|(zero, declarator)| insert(declarator.end, start(zero)));
        return edit.map(|edit| Proposal::new([edit]).guess()).into_iter().collect();
    }
    // A new statement has to go in the variable's own scope. A lambda or a comprehension has no room for one.
    let scope = model.declaration(symbol).scope;
    let statement = outermost_statement(model, node).filter(|&it| model.module.scope_of(it) == scope);
    let is_shared =
        scope != ScopeId::FILE && model.module.declared(ScopeId::FILE, model.module.key(name)).next().is_some();
    let lines = [is_shared.then_some(Template::Share), change.map(|_| Template::Declare)];
    let lines = lines.into_iter().flatten().filter_map(|template| model.naming.write(template, &[("name", name)]));
    lines
        .filter_map(|line| Some(Proposal::new([model.tree.insert_before(hir.start(statement?), &start(line))]).guess()))
        .collect()
}
