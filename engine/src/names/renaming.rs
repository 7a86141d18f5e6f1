//! The name that may have been meant: one in scope, one of the library's, or a keyword.

use super::finding::Proposal;
use super::imports;
use super::program::{Declared, FILE, Kind, MOST_COMPARED, Meaning, Program};
use super::rank::roughly;
use super::spelling::{Likeness, sieve};
use super::tree::NodeId;
use super::unbound::Suspect;
use crate::language::naming::labels::Label;
use crate::language::naming::{Siblings, library};
use crate::syntax::vocabulary::Class;

/// How many names in scope are looked at, and how many of them may be unlike what was written.
const MOST_IN_SCOPE: usize = 2_000;
const MOST_UNLIKE: usize = 40;
/// How many tokens on each side of two uses are compared.
const REACH: isize = 3;

pub fn proposals(suspect: &Suspect) -> Vec<Proposal> {
    let (program, first) = (suspect.program, suspect.first());
    let (tree, naming, mut proposals) = (&program.tree, program.naming, Vec::new());
    let mut unlike = 0;
    for at in program.around(first.scope).take(MOST_IN_SCOPE) {
        let declared = &program.declared[at];
        let name = tree.text(declared.node);
        let likeness = Likeness::of(suspect.name, name);
        let is_meant = |place| matches!(program.meaning(name, place), Meaning::Declared(found) if found == at);
        if name == suspect.name
            || name == "main" && first.scope != FILE
            || !likeness.is_slip() && unlike == MOST_UNLIKE
            || !suspect.uses.iter().copied().all(is_meant)
        {
            continue;
        }
        if let Some(fit) = fit(suspect, declared)
            .filter(|&fit| !matches!(fit, "ill" | "miscounted" | "uncounted" | "itself") || likeness.is_slip())
        {
            unlike += usize::from(!likeness.is_slip());
            proposals.push(rename(suspect, name, "own name", fit).because(evidence(suspect, declared, likeness)));
        }
    }
    let mut macros: Vec<_> = program.directives.macros.iter().collect();
    macros.sort_by_key(|(name, _)| *name);
    for (name, _) in macros.into_iter().filter(|(_, it)| it.has_parameters == first.call.is_some()).take(MOST_UNLIKE) {
        proposals.extend((!program.is_set(first)).then(|| rename(suspect, name, "macro", "unsure")));
    }
    let may_be_near = sieve(suspect.name);
    let is_near = |name: &str| may_be_near(name) && name != suspect.name && Likeness::of(suspect.name, name).is_slip();
    let is_at_hand = |row: &library::Row| {
        row.owner.is_empty()
            || program.is_in_namespace(row) && (program.has_home(row.owner) || program.is_qualified(first))
    };
    for row in naming.library.matching(is_near).filter(|row| is_at_hand(row) && !program.is_set(first)) {
        let count = first.call.map(|call| program.calls[call].arguments.len());
        let fit = match (row.kind, count) {
            (library::Kind::Function, Some(count)) if row.arguments().is_some_and(|it| !it.contains(&count)) => {
                "miscounted"
            }
            (library::Kind::Function, Some(_)) => "well",
            (library::Kind::Function, None) if program.is_qualified(first) => "well",
            (library::Kind::Type, None) if matches!(suspect.form(), "type" | "owner") => "well",
            (library::Kind::Module, None) if suspect.form() == "owner" => "well",
            (library::Kind::Value, None) if !first.is_type => "well",
            (library::Kind::Type | library::Kind::Value, _)
                if first.call.is_some() || Likeness::of(suspect.name, row.name).is_near(suspect.name.len()) =>
            {
                "unsure"
            }
            _ => continue,
        };
        let is_usual = naming.usual.iter().chain(&tree.language.advice.known_names).any(|it| it == row.name);
        let mut proposal = rename(suspect, row.name, if is_usual { "usual" } else { "library" }, fit);
        if matches!(program.meaning(row.name, first), Meaning::Unbound) {
            let Some(import) = imports::import(program, &row, first.node).into_iter().next().filter(|_| is_usual)
            else {
                continue;
            };
            proposal.edits = Proposal::new(proposal.edits.into_iter().chain([import])).edits;
            proposal.clues.push("rename and import".to_owned());
        }
        // Where other files bring in names, a likeness to a rare one proves nothing.
        proposal.is_near &= is_usual || naming.siblings != Siblings::All;
        proposal.clues.extend(program.uses_of(row.name).next().map(|_| "library in use".to_owned()));
        proposals.push(proposal);
    }
    let vocabulary = &tree.language.vocabulary;
    let keywords =
        vocabulary.all().map(|it| &vocabulary[it]).filter(|it| it.class == Class::Keyword && it.also.is_empty());
    // C's grammar takes `[const]`, for the sake of parameters.
    let is_number = suspect.is_numeric_subscript() && tree.text_beside(first.node, 1) == "]";
    proposals.extend(
        keywords.filter(|it| !is_number && is_near(&it.name)).map(|it| rename(suspect, &it.name, "keyword", "unsure")),
    );
    proposals
}

fn rename(suspect: &Suspect, name: &str, source: &str, fit: &str) -> Proposal {
    let (written, likeness, form) = (suspect.name, Likeness::of(suspect.name, name), suspect.form());
    // `cout` and `endl` are on every other line, so three of their letters are enough to tell by.
    let program = suspect.program;
    let is_everyday = source == "usual" && program.naming.library.named(name).all(|row| program.is_in_namespace(&row));
    let is_near =
        likeness.is_near(if is_everyday { written.len().max(name.len()) } else { written.len() }) && fit != "ill";
    let clues = [
        format!("spelt {likeness:?}"),
        format!("spelt {likeness:?} in {}", roughly(written.len().min(name.len()), 4)),
        format!("{source} as {form}"),
        format!("{source} near {is_near}"),
        format!("fits {fit}"),
        format!("fits {fit} as {form}"),
        format!("same initial {}", written.chars().next() == name.chars().next()),
    ];
    let message = is_near.then(|| match likeness {
        Likeness::Case if written.eq_ignore_ascii_case(name) => {
            format!("Capitals matter: there is `{name}`, but no `{written}`.")
        }
        _ => format!("There is no `{written}` here; it looks like a slip for `{name}`."),
    });
    let proposal = Proposal::new(suspect.rewritten(name)).titled(format!("change `{written}` to `{name}`"));
    Proposal { is_near, message, is_guess: !likeness.is_slip(), ..proposal }
        .because(suspect.clues("rename"))
        .because(clues)
}

/// How well a declaration suits the uses, as a word for clues; `None` if it would be a new problem.
fn fit(suspect: &Suspect, declared: &Declared) -> Option<&'static str> {
    let (program, first) = (suspect.program, suspect.first());
    let levels = program.sort(declared).map(|(_, levels)| levels);
    let deepest = suspect.uses.iter().map(|place| place.levels).max()?;
    if declared.flags.has(Label::Fixed) && suspect.uses.iter().any(|place| program.is_set(place)) {
        return None;
    }
    let is_module_meant = declared.kind == Kind::Module && imports::home_of(program, suspect.name).is_some();
    if is_module_meant || is_idle(suspect, program.tree.text(declared.node)) {
        return None;
    }
    Some(match (declared.kind, first.call) {
        (Kind::Function, Some(call)) => match declared.signature.and_then(|at| program.signatures[at].arguments()) {
            Some(counts) if !counts.contains(&program.calls[call].arguments.len()) => "miscounted",
            // A function that calls itself by accident never ends.
            _ if program.outwards(first.scope).any(|scope| Some(scope) == declared.inner) => "itself",
            None if program.naming.has_implicit_functions => "uncounted",
            _ => "well",
        },
        (_, Some(_)) if levels.is_some() || declared.flags.has(Label::Plain) => return None,
        (Kind::Type, _) if first.is_type => "well",
        (Kind::Module, None) if suspect.form() == "owner" => "well",
        (Kind::Type | Kind::Module, Some(_))
            if !Likeness::of(suspect.name, program.tree.text(declared.node)).is_slip() =>
        {
            return None;
        }
        (Kind::Type | Kind::Module, Some(_)) => "unsure",
        (Kind::Function | Kind::Type | Kind::Module, _) | (_, Some(_)) => "ill",
        _ if first.is_type => "ill",
        _ => match levels {
            Some(levels) if levels < deepest => return None,
            Some(_) if suspect.form() == "owner" => "ill",
            Some(levels) if levels == deepest => "well",
            _ if levels.unwrap_or(declared.levels) > deepest => {
                if program.tree.is(first.whole, Label::Argument) {
                    "whole argument"
                } else {
                    "whole"
                }
            }
            _ if declared.typed.is_some() && declared.levels < deepest => "ill",
            _ if declared.typed.is_some() && suspect.form() != "owner" => "other type",
            _ => "unsure",
        },
    })
}

/// Whether, with `name` written, a thing would be compared with itself, assigned to itself or its own subscript; or, if
/// the name is not nearly what was written, be given to one call twice.
fn is_idle(suspect: &Suspect, name: &str) -> bool {
    let (tree, node) = (&suspect.program.tree, suspect.first().node);
    let word = |&token: &NodeId| if token == node { name } else { tree.text(token) };
    let is_same =
        |left: NodeId, right: NodeId| tree.tokens(left).iter().map(word).eq(tree.tokens(right).iter().map(word));
    let is_guess = !Likeness::of(suspect.name, name).is_near(suspect.name.len());
    tree.text_beside(node, -1) == "[" && tree.text_beside(node, -2) == name
        || tree.outwards(node).take(3).any(|own| {
            let mut others = tree.parent(own).map_or(0..0, |parent| tree.parts(parent));
            let is_comparison = others.len() == 3 && tree.text(others.start + 1).starts_with(['=', '!', '<', '>', ':']);
            (is_comparison || is_guess && tree.is(own, Label::Argument))
                && others.any(|it| it != own && is_same(it, own))
        })
}

/// What the other uses of a name say about its being meant here.
fn evidence(suspect: &Suspect, declared: &Declared, likeness: Likeness) -> Vec<String> {
    let (program, first, form) = (suspect.program, suspect.first(), suspect.form());
    let (tree, name) = (&program.tree, program.tree.text(declared.node));
    let here = tree.places(first.node).start;
    let is_its = |at: usize| program.declared[at].scope == declared.scope;
    let uses = program.uses_of(name).filter(|it| matches!(it.meaning, Meaning::Declared(at) if is_its(at)));
    let uses: Vec<_> = uses.take(4 * MOST_COMPARED).collect();
    let declarations = program.alike(declared).iter().take(MOST_COMPARED).map(|&at| program.declared[at].node);
    let nodes: Vec<NodeId> = uses.iter().map(|it| it.node).chain(declarations).collect();
    let is_before = |node: NodeId| tree.start(node) < tree.start(first.node);
    let is_read = uses.iter().any(|it| !program.is_set(it));
    let has_value = program.has_value(declared) && is_before(declared.node)
        || uses.iter().any(|it| {
            is_before(it.node) && (program.is_set(it) || tree.is(it.node, Label::Argument) && declared.levels > 0)
        });
    let places = || nodes.iter().map(|&node| tree.places(node).start);
    let behind = places().filter(|&at| at < here).map(|at| here - at).min();
    let ahead = places().filter(|&at| at > here).map(|at| at - here).min();
    let alike = |node: NodeId, side: isize| {
        (1..=REACH)
            .take_while(|at| tree.text_beside(node, side * at) == tree.text_beside(first.node, side * at))
            .count()
    };
    let echo = uses.iter().map(|it| alike(it.node, -1) + alike(it.node, 1)).max().unwrap_or(0);
    let line = tree.line_start(tree.start(first.node))..tree.line_end(tree.start(first.node));
    let counter = program.counters(first.node).position(|counter| tree.text(counter) == name);
    let role = if program.is_set(first) { "set" } else { "read" };
    let is_subscript = tree.text_beside(first.node, -1) == "[";
    let mut clues = vec![
        format!("{:?} as {form}", declared.kind),
        format!("used {}", roughly(uses.len(), 8)),
        format!("{role} and read {is_read}"),
        format!("{role} and has value {has_value}"),
        format!("behind {:?}", behind.map(|count| roughly(count / 4, 32))),
        format!("ahead {:?}", ahead.map(|count| roughly(count / 4, 16))),
        format!("echo {echo}"),
        format!("slip {} unused {}", likeness.is_slip(), uses.is_empty()),
        format!("local {}", program.scopes[declared.scope].unit == program.scopes[first.scope].unit),
    ];
    let mut note = |holds: bool, clue: &str| clues.extend(holds.then(|| clue.to_owned()));
    note(nodes.iter().any(|&node| line.contains(&tree.start(node))), "on the line");
    note([-2, 2].iter().any(|&at| tree.text_beside(first.node, at) == name), "beside itself");
    note(counter.is_some(), if is_subscript { "counter in subscript" } else { "counter" });
    note(counter == Some(0), "innermost counter");
    note(is_subscript && uses.iter().any(|it| tree.text_beside(it.node, -1) == "["), "subscript elsewhere");
    note(
        counter.is_none() && uses.iter().any(|it| program.counters(it.node).any(|node| node == it.node)),
        "spent counter",
    );
    let wanted = super::declaring::likely_sort(suspect);
    if let Some((wanted, (sort, _))) = wanted.zip(program.sort(declared)) {
        note(true, if wanted == sort { "same sort" } else { "other sort" });
    }
    clues
}

impl Program<'_> {
    /// The variables of the loops around a node, innermost first.
    pub fn counters(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let tree = &self.tree;
        // A loop has few parts, and a list may have very many.
        let parts = tree.outwards(node).take(MOST_COMPARED).flat_map(|outer| tree.parts(outer).take(5));
        let starts = parts.filter(|&part| tree.is(part, Label::Counter));
        starts.filter_map(|part| tree.tokens(part).iter().copied().find(|&token| tree.is_name(token)))
    }
}
