//! Names that nothing declares.

use rustc_hash::FxHashMap;

use super::finding::{Finding, Proposal, insert};
use super::program::{FILE, Kind, Meaning, Program, Use};
use super::rank::roughly;
use super::{MOST_FINDINGS, declaring, imports, renaming};
use crate::language::naming::labels::Label;
use crate::language::naming::{Siblings, Template, library};
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

/// How many uses of one name a problem marks, and a fix changes.
const MOST_USES: usize = 40;
/// In parts.
const LONGEST_PACKAGE: isize = 32;

/// Uses of one name in one function, which are one slip.
pub struct Suspect<'p, 'a> {
    pub program: &'p Program<'a>,
    pub name: &'a str,
    pub uses: Vec<&'p Use<'a>>,
}

pub fn find(program: &Program) -> Vec<Finding> {
    let (mut suspects, mut numbers) = (Vec::new(), FxHashMap::default());
    // A `return` that has slipped out of its function has lost that function's names too.
    let strays: Vec<_> = program
        .strays
        .iter()
        .take(MOST_FINDINGS)
        .filter_map(|&jump| program.tree.parent(jump).filter(|_| program.tree.is(jump, Label::Return)))
        .collect();
    let is_excused = |place: &Use| place.is_quiet || strays.iter().any(|&stray| program.tree.holds(stray, place.node));
    for place in program.uses.iter().filter(|it| matches!(it.meaning, Meaning::Unbound) && !is_excused(it)) {
        let name = program.tree.text(place.node);
        // One import serves the whole text.
        let is_in_namespace = program.naming.library.named(name).any(|row| program.is_in_namespace(&row));
        let is_imported =
            (place.call.is_some() || place.is_type || is_in_namespace) && imports::home_of(program, name).is_some();
        let unit = if is_imported { FILE } else { program.scopes[place.scope].unit };
        let at = *numbers.entry((program.key(name), unit, program.is_qualified(place))).or_insert_with(|| {
            suspects.push(Suspect { program, name, uses: Vec::new() });
            suspects.len() - 1
        });
        if suspects[at].uses.len() < MOST_USES {
            suspects[at].uses.push(place);
        }
    }
    suspects.iter().filter_map(Suspect::finding).take(MOST_FINDINGS).collect()
}

impl<'p, 'a> Suspect<'p, 'a> {
    pub fn first(&self) -> &'p Use<'a> {
        self.uses[0]
    }

    /// Whether the name starts a subscript that must be a number, as one must where letters have quotes of their own.
    pub fn is_numeric_subscript(&self) -> bool {
        self.program.tree.text_beside(self.first().node, -1) == "["
            && self.program.naming.write(Template::Letter, &[("name", self.name)]).is_some()
    }

    /// How the name is used, as a word for clues.
    pub fn form(&self) -> &'static str {
        let (first, tree) = (self.first(), &self.program.tree);
        match first {
            Use { is_type: true, .. } => "type",
            Use { call: Some(_), .. } => "call",
            Use { levels: 1.., .. } => "indexed",
            _ if tree.is(first.node, Label::Owner) => "owner",
            _ if self.program.is_set(first) => "set",
            _ => "value",
        }
    }

    /// Writes `text` in the place of each use.
    pub fn rewritten(&self, text: &str) -> impl Iterator<Item = Edit> {
        self.uses.iter().map(move |place| Edit::new(self.program.tree.range(place.node), text))
    }

    /// The clues that weigh one way of mending against the others.
    pub fn clues(&self, way: &str) -> Vec<String> {
        let (program, form) = (self.program, self.form());
        let sets = self.uses.iter().filter(|place| program.is_set(place)).count();
        let usage = [("read", sets == 0), ("set", sets == self.uses.len()), ("both", true)];
        let usage = usage.into_iter().find(|(_, holds)| *holds).map_or("", |(word, _)| word);
        let mut clues = vec![
            way.to_owned(),
            format!("{way} as {form}"),
            format!("{way} uses {}", roughly(self.uses.len(), 4)),
            format!("{way} only {usage}"),
            format!("{way} length {}", roughly(self.name.len(), 4)),
        ];
        let is_counter = self.uses.iter().any(|place| program.counters(place.node).any(|it| it == place.node));
        clues.extend(is_counter.then(|| format!("{way} counts")));
        clues.extend((!program.declarations_of(self.name).is_empty()).then(|| format!("{way} declared elsewhere")));
        clues.extend(program.naming.hoists.then(|| format!("{way} hoisting")));
        clues
    }

    fn finding(&self) -> Option<Finding> {
        let (program, name, first) = (self.program, self.name, self.first());
        let (tree, naming) = (&program.tree, program.naming);
        let home = imports::home_of(program, name);
        let is_function = naming.library.named(name).any(|row| row.kind == library::Kind::Function);
        let mut finding = Finding::new("unknown-name", tree.range(first.node), self.message());
        finding.marks = self.uses.iter().map(|place| tree.range(place.node)).collect();
        if naming.has_implicit_functions && first.call.is_some() && home.is_some() && is_function {
            let import = imports::proposals(self).into_iter().next()?;
            let message = import.message.clone()?;
            return Some(Finding::doubt("missing-header", tree.range(first.node), message).offering([import]));
        }
        let is_small = name.starts_with(char::is_lowercase);
        let may_be_sibling = match naming.siblings {
            Siblings::Types if self.starts_package() => return None,
            Siblings::Types => first.is_type || tree.is(first.node, Label::Owner) && !is_small,
            other => other == Siblings::All,
        };
        if may_be_sibling && program.has_unknown_home && home.is_none() && !is_small {
            return None;
        }
        let ways = [imports::proposals, renaming::proposals, declaring::proposals, Suspect::rewritings];
        // Nothing that the program declares or quotes can follow the library's namespace.
        let ways = if program.is_qualified(first) { &ways[..2] } else { &ways };
        finding.proposals = ways.iter().flat_map(|propose| propose(self)).collect();
        let is_everyday = |it: &Proposal| {
            it.is_near && naming.library.named(&it.edits[0].text).any(|row| program.is_in_namespace(&row))
        };
        if finding.proposals.iter().any(is_everyday) {
            finding.proposals.retain(|proposal| proposal.is_near);
        }
        if naming.write(Template::Own, &[("name", "")]).is_some_and(|own| own.strip_suffix('.') == Some(name)) {
            // The object's own name is a slip for no other, though a parameter may be a slip for it.
            finding.proposals.retain(|it| it.is_near && !program.declarations_of(&it.edits[0].text).is_empty());
            let is_unexplained = finding.proposals.is_empty();
            finding.proposals.extend(self.as_first_parameter().filter(|_| is_unexplained));
        }
        if may_be_sibling {
            let is_near = finding.proposals.iter().any(|proposal| proposal.is_near);
            finding.is_doubt = match naming.siblings {
                Siblings::All => !is_near || program.is_set(first),
                _ if home.is_some() => program.has_unknown_home || naming.often_own.iter().any(|own| own == name),
                _ if is_near => !is_small,
                _ => return None,
            };
            if finding.is_doubt {
                finding.kind = "unseen-name".to_owned();
                finding.message = format!("`{name}` is not declared in this file.");
            }
        }
        let unit = program.scopes[first.scope].unit;
        let is_in_class = program.is_in_class(unit);
        finding.may_settle = first.call.is_some() || first.is_type || unit != FILE && naming.hoists || is_in_class;
        finding.is_fragile = !program.declarations_of(name).is_empty();
        Some(Finding { neither: Some(self.clues("neither")), ..finding })
    }

    /// Makes it the first parameter of the method that it is in.
    fn as_first_parameter(&self) -> Option<Proposal> {
        let (program, tree, name) = (self.program, &self.program.tree, self.name);
        let mut scopes = program.outwards(self.first().scope).map(|scope| &program.scopes[scope]);
        let method =
            scopes.find(|it| it.parent.is_some_and(|class| program.scopes[class].labels.has(Label::Private)))?;
        let opener = tree.parts(method.node).find(|&part| tree.is(part, Label::Signature) && tree.text(part) == "(")?;
        let text = if tree.text_beside(opener, 1) == ")" { name.to_owned() } else { format!("{name}, ") };
        let message = Some(format!("A method gets its object as its first parameter, so that must be `{name}`."));
        let proposal = Proposal { message, is_near: true, ..Proposal::new([insert(tree.end(opener), text)]) };
        Some(proposal.titled(format!("add the parameter `{name}`")).because(["own".to_owned()]))
    }

    /// Whether it stands first in a name such as `java.util.List`.
    fn starts_package(&self) -> bool {
        let (tree, node) = (&self.program.tree, self.first().node);
        let later = (1..LONGEST_PACKAGE)
            .map_while(|at| (tree.text_beside(node, 2 * at - 1) == ".").then(|| tree.text_beside(node, 2 * at)));
        self.name.starts_with(char::is_lowercase) && { later }.any(|part| part.starts_with(char::is_uppercase))
    }

    fn message(&self) -> String {
        let (program, name, first) = (self.program, self.name, self.first());
        let unit = program.scopes[first.scope].unit;
        let elsewhere = program.declarations_of(name).iter().map(|&at| &program.declared[at]);
        let mut elsewhere = elsewhere.filter(|it| matches!(it.kind, Kind::Variable | Kind::Parameter));
        let own = elsewhere.clone().find(|it| program.scopes[it.scope].unit == unit);
        match own.or_else(|| elsewhere.next()) {
            Some(it) if program.outwards(first.scope).any(|scope| scope == it.scope) && !program.naming.hoists => {
                format!("`{name}` is used before it is declared.")
            }
            Some(_) if own.is_some() => format!("`{name}` is known only inside the block that declares it."),
            Some(it)
                if program.scopes[it.scope].labels.has(Label::Routine)
                    && program.scopes[it.scope].parent == Some(FILE) =>
            {
                format!("`{name}` belongs to another function, and is not known here.")
            }
            _ => {
                let own = program.naming.write(Template::Unbound, &[("name", name)]);
                own.unwrap_or_else(|| format!("`{name}` is not declared."))
            }
        }
    }

    /// What keeps the word and changes how it is read: quotes, `self.`, a missing space.
    fn rewritings(suspect: &Suspect) -> Vec<Proposal> {
        let (program, name, first) = (suspect.program, suspect.name, suspect.first());
        let (tree, naming, mut proposals) = (&program.tree, program.naming, Vec::new());
        let mut offer = |way: &str, text: &str, is_near: bool, message: Option<String>, more: Vec<String>| {
            let proposal = Proposal::new(suspect.rewritten(text)).titled(format!("change `{name}` to `{text}`"));
            proposals.push(Proposal { is_near, message, ..proposal }.because(suspect.clues(way)).because(more));
        };
        let write = |template| naming.write(template, &[("name", name)]);
        let is_bound = |name: &str| !matches!(program.meaning(name, first), Meaning::Unbound);
        let declared = || program.declarations_of(name).iter().map(|&at| &program.declared[at]);

        for (_, right) in naming.mistaken.iter().filter(|(wrong, _)| wrong == name && suspect.form() != "set") {
            let is_word =
                tree.language.lexer.tokens_of(right).all(|it| tree.language.vocabulary[it.kind].class == Class::Name);
            if !is_word || is_bound(right) {
                let message = format!("{} writes `{right}`, not `{name}`.", tree.language.about.title);
                offer(
                    "mistaken",
                    right,
                    name.len() > 1,
                    Some(message).filter(|_| name.len() > 1),
                    vec![format!("mistaken {}", name.len().min(2))],
                );
            }
        }
        let class = program.outwards(first.scope).find(|&scope| program.scopes[scope].labels.has(Label::Private));
        if let Some(text) = write(Template::Own).filter(|_| declared().any(|it| Some(it.scope) == class)) {
            let message = format!("`{name}` belongs to the object, so it is written `{text}`.");
            offer("own", &text, true, Some(message), Vec::new());
        }
        if let Some(text) = write(Template::Tag).filter(|_| first.is_type && declared().any(|it| it.kind == Kind::Tag))
        {
            offer("tag", &text, true, Some(format!("This type is called `{text}`.")), Vec::new());
        }
        if suspect.uses.iter().all(|it| it.whole == it.node && it.call.is_none() && !program.is_set(it))
            && suspect.form() == "value"
        {
            let is_letter = name.chars().count() == 1 && write(Template::Letter).is_some();
            let (way, template) = if is_letter { ("letter", Template::Letter) } else { ("text", Template::Text) };
            let around = tree.parent(first.node).into_iter().flat_map(|parent| tree.parts(parent));
            let partner = around.filter_map(|part| program.value(part)).find_map(|value| value.sort);
            let before = tree.beside(first.node, -1).and_then(|it| tree.info(it)).map_or("", |info| &info.name);
            let is_alone = tree.text_beside(first.node, -1) == "(" && tree.is(first.node, Label::Argument);
            let letter = if is_letter {
                name
            } else if name.starts_with(char::is_uppercase) {
                "capital"
            } else {
                "small"
            };
            let letter = if !is_letter || "aAzZ".contains(letter) { letter } else { "other" };
            let more = [
                format!("beside {partner:?}"),
                format!("first argument {is_alone}"),
                format!("spelt {letter}"),
                format!("after {before}"),
            ];
            if let Some(text) = write(template).filter(|_| !suspect.is_numeric_subscript()) {
                let message = format!("`{name}` is not a variable; as text, it needs quotes.");
                offer(way, &text, false, Some(message), more.map(|clue| format!("{way} {clue}")).into());
            }
        }
        for (at, _) in name.char_indices().skip(1).take(12) {
            let (head, tail) = name.split_at(at);
            let is_number = tail.bytes().all(|byte| byte.is_ascii_digit());
            if !is_number && !matches!(program.meaning(tail, first), Meaning::Declared(_) | Meaning::Library(_)) {
                continue;
            }
            let more = vec![format!("split before number {is_number}")];
            match program.meaning(head, first) {
                _ if tree.language.vocabulary.find(head, true).is_some() => {
                    offer(
                        "space",
                        &format!("{head} {tail}"),
                        true,
                        Some(format!("`{head}` needs a space after it.")),
                        more,
                    );
                }
                _ if suspect.form() != "value" => {}
                Meaning::Library(row) if row.kind == library::Kind::Function && head.len() > 2 => {
                    offer("brackets", &format!("{head}({tail})"), false, None, more);
                }
                Meaning::Declared(at)
                    if program.declared[at].kind != Kind::Function && program.declared[at].levels == 0 =>
                {
                    offer("product", &format!("{head}*{tail}"), false, None, more);
                }
                _ => {}
            }
        }
        proposals
    }
}
