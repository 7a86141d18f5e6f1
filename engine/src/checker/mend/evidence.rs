//! The clues that a name in scope is the one that was meant: where it gets its value, and how else it is used.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::context::{counters, place_of, type_near};
use super::declaring;
use super::rank::roughly;
use super::suspect::Suspect;
use crate::checker::check::Model;
use crate::checker::hir::{Node, NodeId};
use crate::checker::infer::Ty;
use crate::checker::resolve::{Kind, ModuleId, ScopeId, Symbol};
use crate::checker::spelling::{Likeness, whole_words};
use crate::text::is_word_character;

/// How many uses of one name are evidence.
const MOST_USES: usize = 128;
/// How many tokens on each side of two uses are compared.
const REACH: isize = 3;

/// A name in scope, with its mentions near the unknown name.
pub struct Candidate {
    pub symbol: Symbol,
    /// Those that do not declare it.
    uses: Vec<NodeId>,
    /// In the order in which they take effect, so the `x` that `x = x + 1` sets comes after the one that it reads.
    mentions: Vec<Mention>,
    /// How many of them come before the unknown name.
    before: usize,
}

struct Mention {
    node: NodeId,
    access: Access,
    offset: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Access {
    /// With no value.
    Declared,
    Set,
    /// Read and set, as by `+=`.
    Updated,
    Read,
}

impl Candidate {
    pub fn new(suspect: &Suspect, symbol: Symbol) -> Candidate {
        let (model, hir, here) = (suspect.model, suspect.model.hir, suspect.model.hir.start(suspect.first()));
        let all = model.uses_near(symbol, suspect.first());
        let middle = all.partition_point(|&it| hir.start(it) < here).saturating_sub(MOST_USES / 2);
        let uses = all[middle..all.len().min(middle + MOST_USES)].to_vec();
        let declarations = model.alike(symbol).filter(|it| it.module == ModuleId::MAIN).take(MOST_USES);
        let declarations = declarations.filter_map(|it| {
            Some((model.declaration(it).name?, if model.has_value(it) { Access::Set } else { Access::Declared }))
        });
        let is_filled = |it: NodeId| {
            model.dimensions(model.type_of(it)).0 > 0
                && hir.parent(it).is_some_and(|call| hir.arguments(call).contains(&it))
        };
        let used = uses.iter().map(|&it| match () {
            () if suspect.is_set(it) => (it, Access::Set),
            () if is_filled(it) => (it, Access::Updated),
            () => (it, Access::Read),
        });
        let mention = |(node, access): (NodeId, Access)| {
            let change = hir.assignment_to(model.subscripts(node).0).or(hir.parent(node));
            let (access, offset) = match change.map(|it| (hir[it], hir.end(it))) {
                _ if access != Access::Set => (access, hir.start(node)),
                Some((Node::Assign { operator: Some(_), .. } | Node::Step { .. }, end)) => (Access::Updated, end),
                Some((Node::Assign { .. } | Node::Variable { .. }, end)) => (access, end - 1),
                Some((Node::Each { iterable, .. }, _)) if hir.holds(iterable, suspect.first()) => (access, here + 1),
                _ => (access, hir.start(node)),
            };
            Mention { node, access, offset }
        };
        let mut mentions: Vec<Mention> = declarations.chain(used).map(mention).collect();
        mentions.sort_by_key(|it| it.offset);
        let before = mentions.partition_point(|it| it.offset < here);
        Candidate { symbol, uses, mentions, before }
    }

    /// Whether nothing uses its value.
    pub fn is_unread(&self) -> bool {
        !self.mentions.is_empty() && self.mentions.iter().all(|it| matches!(it.access, Access::Declared | Access::Set))
    }

    /// Where it last got a value before the unknown name.
    fn last_set(&self) -> Option<&Mention> {
        self.mentions[..self.before].iter().rfind(|it| matches!(it.access, Access::Set | Access::Updated))
    }

    /// `rivals` are all the candidates, with this one.
    pub fn clues(&self, suspect: &Suspect, rivals: &[Candidate], is_slip: bool) -> Vec<String> {
        let mut clues = vec![
            format!("{:?} as {}", suspect.model.kind(self.symbol), suspect.form()),
            format!("used {}", roughly(self.uses.len(), 8)),
            format!("slip {is_slip} unread {}", self.is_unread()),
            format!("uses {} unread {}", roughly(suspect.uses.len(), 3), self.is_unread()),
        ];
        clues.extend(self.of_type(suspect));
        clues.extend(self.of_context(suspect));
        // Where another file declares it says nothing.
        if self.symbol.module == ModuleId::MAIN {
            clues.extend(self.of_flow(suspect, rivals));
        }
        clues
    }

    /// Whether it has a value here, how fresh that is, and whether anything else needs it.
    fn of_flow(&self, suspect: &Suspect, rivals: &[Candidate]) -> Vec<String> {
        let (model, first) = (suspect.model, suspect.first());
        let (tree, hir) = (model.tree, model.hir);
        let (earlier, later) = self.mentions.split_at(self.before);
        let role = if suspect.is_set(first) { "set" } else { "read" };
        let function = |scope: ScopeId| model.module.scope(scope).function;
        let is_local = function(model.declaration(self.symbol).scope) == function(model.module.scope_of(first));
        let has_value = self.last_set().is_some() || !is_local || model.kind(self.symbol) == Kind::Function;
        let distance = |it: &Mention| tree.place_at(hir.start(it.node)).abs_diff(tree.place_at(hir.start(first))) / 4;
        let (last, next) = (earlier.last(), later.first());
        let mut clues = vec![
            format!("{role} and has value {has_value}"),
            format!("{role} after {:?} before {:?}", last.map(|it| it.access), next.map(|it| it.access)),
            format!("behind {:?}", last.map(|it| roughly(distance(it), 32))),
            format!("ahead {:?}", next.map(|it| roughly(distance(it), 16))),
            format!("local {is_local}"),
        ];
        let Some(set) = self.last_set() else {
            // In `scanf("%d %d", &a, &b)`, the first unknown name is for the first variable that has no value yet.
            let declared = |it: &Candidate| it.mentions.first().map(|first| first.offset);
            let is_waiting = |it: &&Candidate| it.before > 0 && it.last_set().is_none();
            let earlier = rivals.iter().filter(is_waiting).filter(|it| declared(it) < declared(self)).count();
            clues.extend((role == "set").then(|| format!("set before others {}", earlier.min(2))));
            return clues;
        };
        let is_fresher = |it: &&Candidate| it.last_set().is_some_and(|other| other.offset > set.offset);
        clues.push(format!("fresher values {}", roughly(rivals.iter().filter(is_fresher).count(), 8)));
        if self.is_unread() {
            // In `area(a, b)` below `width` and `height`, the first unknown name is for the first that is not read.
            let unread = || rivals.iter().filter(|it| it.is_unread() && it.last_set().is_some());
            let fresher = unread().filter(is_fresher).count();
            let (is_in_step, others) = (fresher == suspect.unknown_names_after(), unread().count() - 1);
            clues.push(format!("unread in step {is_in_step}"));
            clues.push(format!("unread with others {}", roughly(others, 4)));
        }
        // As in `r = input("radius: ")`.
        let line = &tree.text[tree.line_start(hir.start(set.node))..tree.line_end(hir.start(set.node))];
        let is_own_line = tree.line_start(hir.start(set.node)) == tree.line_start(hir.start(first));
        if !is_own_line && suspect.name.len() > 1 && has_word(line, suspect.name) {
            clues.push("named where it is set".to_owned());
        }
        let arm =
            hir.ancestors(set.node).find(|&it| hir.parent(it).is_some_and(|up| matches!(hir[up], Node::If { .. })));
        clues.extend(arm.map(|arm| format!("set in this branch {}", hir.holds(arm, first))));
        clues
    }

    /// How its type suits the place.
    fn of_type(&self, suspect: &Suspect) -> Vec<String> {
        let (model, first) = (suspect.model, suspect.first());
        let ty = type_near(model, self.symbol, first);
        let mut clues = vec![format!("{} {}", type_word(model, ty), place_of(model, first))];
        if let Some((wanted, sort)) = declaring::likely_sort(suspect).zip(model.sort(model.dimensions(ty).1)) {
            clues.push(if wanted == sort { "same sort".to_owned() } else { format!("{sort:?} for {wanted:?}") });
        }
        clues
    }

    /// What stands around its other uses, and around this one.
    fn of_context(&self, suspect: &Suspect) -> Vec<String> {
        let (model, first) = (suspect.model, suspect.first());
        let (tree, hir, name) = (model.tree, model.hir, model.name(self.symbol));
        let here = tree.place_at(hir.start(first));
        let places = || self.uses.iter().map(|&node| tree.place_at(hir.start(node)));
        let word = |place: usize, count: isize| {
            place.checked_add_signed(count).and_then(|at| tree.tokens.get(at)).map_or("", |&it| tree.text(it))
        };
        let alike = |place: usize, side: isize| {
            (1..=REACH).take_while(|at| word(place, side * at) == word(here, side * at)).count()
        };
        let echo = places().map(|it| alike(it, -1) + alike(it, 1)).max().unwrap_or(0);
        let line = tree.line_start(hir.start(first))..tree.line_end(hir.start(first));
        let on_line =
            |access: Access| self.mentions.iter().any(|it| it.access == access && line.contains(&hir.start(it.node)));
        let counter = counters(model, first).position(|counter| hir.text(counter) == name);
        let is_subscript = word(here, -1) == "[";
        let is_in_heading = hir.ancestors(first).find_map(|it| match hir[it] {
            Node::Loop { body, step: Some(_), .. } => Some(!hir.holds(body, first)),
            _ => None,
        });
        let counts = |it: &Mention| counters(model, it.node).next() == Some(it.node);
        let is_on_line = self.mentions.iter().any(|it| line.contains(&hir.start(it.node)));
        let place = place_of(model, first);
        let facts = [
            (on_line(Access::Read), "read on the line"),
            (on_line(Access::Set) || on_line(Access::Updated), "set on the line"),
            (!is_on_line && name.len() > 2 && has_word(&tree.text[line.clone()], name), "named on the line"),
            ([-2, 2].iter().any(|&at| word(here, at) == name), "beside itself"),
            (counter.is_some(), if is_subscript { "counter in subscript" } else { "counter" }),
            (counter == Some(0), "innermost counter"),
            (
                counter == Some(0) && is_in_heading == Some(true),
                if word(here, -1) == ";" { "counter first in its heading" } else { "counter later in its heading" },
            ),
            (counter.is_some() && self.uses.iter().all(|&it| !is_in_body(model, it)), "counter not in its body"),
            (is_subscript && places().any(|it| word(it, -1) == "["), "subscript elsewhere"),
            (counter.is_none() && self.mentions.iter().any(counts), "spent counter"),
            (self.uses.iter().any(|&it| place_of(model, it) == place), "same place elsewhere"),
        ];
        let facts = facts.into_iter().filter(|&(holds, _)| holds).map(|(_, clue)| clue.to_owned());
        facts.chain([format!("echo {echo}")]).collect()
    }
}

/// Whether a node is in the body of the innermost loop around it.
fn is_in_body(model: &Model, node: NodeId) -> bool {
    let body = model.hir.ancestors(node).find_map(|it| match model.hir[it] {
        Node::Loop { body, .. } | Node::Each { body, .. } => Some(body),
        _ => None,
    });
    body.is_some_and(|body| model.hir.holds(body, node))
}

/// With no regard to capitals.
fn has_word(text: &str, word: &str) -> bool {
    whole_words(&text.to_lowercase(), &word.to_lowercase(), is_word_character).next().is_some()
}

/// The rough kind of a type, as a word for clues.
pub fn type_word(model: &Model, ty: Ty) -> String {
    match (model.sort(ty), model.library_class(ty)) {
        (Some(sort), _) => format!("{sort:?}"),
        _ if !ty.is_known() => "Unknown".to_owned(),
        (_, "list" | "tuple" | "set" | "dict" | "Array" | "ArrayList" | "vector") => "Collection".to_owned(),
        _ if model.dimensions(ty).0 > 0 => "Array".to_owned(),
        _ => "Object".to_owned(),
    }
}

/// How the spelling of an unknown name differs from that of another.
pub fn of_spelling(written: &str, meant: &str) -> Vec<String> {
    let likeness = Likeness::of(written, meant);
    let mut clues = vec![
        format!("spelt {likeness:?}"),
        format!("spelt {likeness:?} in {}", roughly(written.len().min(meant.len()), 4)),
        format!("same initial {}", written.chars().next() == meant.chars().next()),
    ];
    if likeness.is_slip() {
        clues.push(format!("spelt {likeness:?} and {:?} in length", written.len().cmp(&meant.len())));
        clues.push(format!("written as a word {}", oddity(written) == 0));
    } else {
        let (own, other) = (words_of(written), words_of(meant));
        let initials = |words: &[String]| words.iter().filter_map(|it| it.chars().next()).collect::<String>();
        let is_acronym = |short: &str, long: &[String]| {
            long.len() > 1 && !short.contains(char::is_numeric) && initials(long).eq_ignore_ascii_case(short)
        };
        let has_same_word = own.iter().any(|word| other.contains(word));
        clues.extend(has_same_word.then(|| "shares a word".to_owned()));
        clues.extend((is_acronym(written, &other) || is_acronym(meant, &own)).then(|| "initials".to_owned()));
        clues.push(format!("lengths {} and {}", written.len().min(3), meant.len().min(3)));
    }
    let mut changed = written.bytes().zip(meant.bytes()).filter(|(one, other)| one != other);
    if let (true, Some((one, other)), None) = (written.len() == meant.len(), changed.next(), changed.next()) {
        clues.push(format!("neighbouring key {}", are_neighbours(one, other)));
    }
    clues
}

/// In small letters: `max`, `mark` and `2` of `maxMark2`.
fn words_of(name: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), '_');
    for letter in name.chars() {
        let starts_word =
            last == '_' || letter.is_uppercase() && last.is_lowercase() || letter.is_numeric() != last.is_numeric();
        match words.last_mut() {
            _ if letter == '_' => {}
            Some(word) if !starts_word => word.extend(letter.to_lowercase()),
            _ => words.push(letter.to_lowercase().collect()),
        }
        last = letter;
    }
    words
}

/// How unlike learners' words a name is: for each word that is not common, one and its rare runs of three letters. A slip
/// of the keys tends to add to that.
pub fn oddity(name: &str) -> usize {
    static COMMON: LazyLock<FxHashSet<&[u8]>> = LazyLock::new(|| {
        let lines = include_str!("words.txt").lines().filter(|line| !line.starts_with('#'));
        lines.flat_map(str::split_whitespace).map(str::as_bytes).collect()
    });
    let words =
        words_of(name).into_iter().filter(|word| word.len() > 1 && word.bytes().all(|it| it.is_ascii_lowercase()));
    let rare = words.map(|word| format!("_{word}_").into_bytes()).filter(|word| !COMMON.contains(&word[..]));
    rare.map(|word| 1 + word.windows(3).filter(|run| !COMMON.contains(run)).count()).sum()
}

/// Side by side in a row of a QWERTY keyboard.
fn are_neighbours(one: u8, other: u8) -> bool {
    let (one, other) = (one.to_ascii_lowercase(), other.to_ascii_lowercase());
    b"1234567890 qwertyuiop asdfghjkl zxcvbnm".windows(2).any(|keys| keys == [one, other] || keys == [other, one])
}

#[cfg(test)]
mod tests {
    use super::{oddity, words_of};

    #[test]
    fn a_name_is_parted_into_words() {
        assert_eq!(words_of("maxMark2"), ["max", "mark", "2"]);
        assert_eq!(words_of("_TOP__größe"), ["top", "größe"]);
    }

    #[test]
    fn a_mistyped_word_is_odder_than_the_word() {
        for (slip, word) in [("cuont", "count"), ("totl", "total"), ("numbr_list", "number_list")] {
            assert!(oddity(slip) > oddity(word), "{slip}");
        }
    }
}
