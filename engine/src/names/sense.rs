//! How much sense a text makes after a syntax fix.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::program::{Call, Declared, Kind, MOST_COMPARED, Meaning, Program, Purpose, Use};
use super::tree::NodeId;
use crate::language::Language;
use crate::language::naming::labels::Label;
use crate::language::naming::library;
use crate::syntax::vocabulary::Class;

/// How many faults it counts as to leave a program that runs and is nearly always wrong.
const SILENT_BUG: usize = 3;

pub struct Sense {
    /// What is wrong in it, or is legal and seldom meant.
    pub faults: usize,
    /// The latter, where it lies within one line.
    pub oddities: Vec<Range<usize>>,
    /// How many of the author's names nothing in it declares.
    pub unknown_names: usize,
    /// How many of the author's known names it still has as names, and how many invented ones.
    kept: usize,
    invented: usize,
    /// How many letters and digits its names and values have.
    letters: usize,
    operators: usize,
}

impl Sense {
    /// Of `mended`, which a fix has made from `written`.
    pub fn of(language: &Language, written: &str, mended: &str) -> Option<Sense> {
        let program = Program::of(language, mended, Purpose::Sense)?;
        let tree = &program.tree;
        let is_stand_in = |node: NodeId| {
            tree.info(node).is_some_and(|it| it.example.as_deref() == Some(tree.text(node)))
                && mended.matches(tree.text(node)).count() > written.matches(tree.text(node)).count()
        };
        let (mut faults, mut unknown, mut unknown_uses) = (super::misuses(&program).len(), FxHashSet::default(), 0);
        for place in program.uses.iter().filter(|place| !place.is_quiet) {
            let name = tree.text(place.node);
            match place.meaning {
                _ if is_stand_in(place.node) => faults += usize::from(place.call.is_some()),
                // The fix has made this name up, or has put it out of reach of its declaration.
                Meaning::Unbound if !written.contains(name) || !program.declarations_of(name).is_empty() => faults += 1,
                Meaning::Unbound | Meaning::Unseen if !program.directives.macros.contains_key(name) => {
                    unknown.insert(name);
                    unknown_uses += 1;
                }
                // A false declaration must not gain by the unknown name that it seems to declare.
                _ if is_misused(&program, place) => faults += 1 + usize::from(place.is_type),
                _ => {}
            }
        }
        let odd: Vec<Range<usize>> = tree.labelled(Label::Odd).map(|node| tree.range(node)).collect();
        faults += odd.len()
            + super::arguments::misshapen(&program)
            + SILENT_BUG * super::arguments::endless(&program)
            + program.declared.iter().filter(|it| is_read_and_never_set(&program, it)).count()
            + program.declared.iter().filter(|it| is_function_with_a_value(&program, it)).count()
            + SILENT_BUG * program.calls.iter().filter(|call| is_closed_late(&program, call)).count();
        let names = tree.tokens.iter().filter(|&&token| tree.is_name(token));
        let invented = names.clone().filter(|&&name| is_stand_in(name)).count();
        let is_word = |&&token: &&NodeId| {
            !is_stand_in(token) && (tree.info(token)).is_some_and(|it| !it.literal || it.class == Class::Name)
        };
        let words = tree.tokens.iter().filter(is_word);
        Some(Sense {
            faults,
            oddities: odd.into_iter().filter(|range| !mended[range.clone()].contains('\n')).collect(),
            unknown_names: unknown.len(),
            kept: names.count().saturating_sub(invented + unknown_uses),
            invented,
            operators: tree.tokens.iter().filter(|&&token| matches!(tree.text(token), "+" | "*")).count(),
            letters: words.map(|&word| tree.text(word).chars().filter(|it| it.is_alphanumeric()).count()).sum(),
        })
    }

    /// A fix must not gain by deleting or commenting out what the author got wrong, nor by quoting a known name or
    /// a sum. One operator may be the other fix's own.
    pub fn keeps_as_much_as(&self, other: &Sense) -> bool {
        self.kept >= other.kept
            && self.letters >= other.letters
            && self.invented <= other.invented
            && self.operators + 1 >= other.operators
    }
}

/// A function, a type or a module that is taken for a value, or a number that is taken for an object.
fn is_misused(program: &Program, place: &Use) -> bool {
    let tree = &program.tree;
    // `insert root, key();` only looks like a declaration.
    if let (true, Meaning::Declared(_)) = (place.is_type, place.meaning) {
        let mut kinds = program.declarations_of(tree.text(place.node)).iter().map(|&at| program.declared[at].kind);
        return kinds.all(|kind| matches!(kind, Kind::Function | Kind::Variable | Kind::Parameter));
    }
    let kind = match place.meaning {
        Meaning::Declared(at) => program.declared[at].kind,
        Meaning::Library(row) if row.kind == library::Kind::Function => Kind::Function,
        Meaning::Library(row) if row.kind == library::Kind::Type => Kind::Type,
        Meaning::Library(row) if row.kind == library::Kind::Module => Kind::Module,
        _ => return false,
    };
    if tree.is(place.node, Label::Owner) {
        return program.variable(place).is_some_and(|it| it.flags.has(Label::Plain));
    }
    // Functions and types are passed, returned and stored, but nobody computes with them.
    let is_operator = |side| {
        let token = tree.beside(place.node, side);
        token.is_some_and(|it| tree.class(it) == Some(Class::Operator) && !matches!(tree.text(it), "=" | "=>" | "::"))
    };
    let is_value = place.call.is_none() && !place.is_type;
    match kind {
        Kind::Function | Kind::Type => is_value && (is_operator(-1) || is_operator(1)),
        Kind::Module => is_value && program.naming.hoists,
        _ => false,
    }
}

/// Whether the last argument has taken what belongs after the call: `if (strlen(s > 5))`, or `f(n - 1 + f(n - 2))`.
fn is_closed_late(program: &Program, call: &Call) -> bool {
    let tree = &program.tree;
    let parts = call.arguments.last().map_or(0..0, |&last| tree.parts(last));
    let (Some(&first), 3..) = (tree.tokens(call.node).first(), parts.len()) else { return false };
    let is_test =
        |word| matches!(word, "==" | "!=" | "===" | "!==" | "<" | ">" | "<=" | ">=" | "&&" | "||" | "and" | "or");
    match tree.text(parts.start + 1) {
        sign if is_test(sign) => {
            let before = tree.text_beside(first, if tree.text_beside(first, -1) == "(" { -2 } else { -1 });
            // These are for tests, on whole arrays.
            (is_test(before) || matches!(before, "if" | "elif" | "while" | "not" | "!"))
                && !matches!(tree.text(call.callee).rsplit('.').next(), Some("any" | "all"))
        }
        "+" | "-" | "*" if call.arguments.len() == 1 => {
            let is_itself = |&it: &NodeId| tree.text(it) == tree.text(call.callee) && tree.text_beside(it, 1) == "(";
            tree.tokens(call.arguments[0]).iter().take(MOST_COMPARED).any(is_itself)
        }
        _ => false,
    }
}

/// `int count(double rate) = 2.5;` parses. A class may have `= 0`.
fn is_function_with_a_value(program: &Program, declared: &Declared) -> bool {
    declared.kind == Kind::Function
        && declared.typed.is_some()
        && program.tree.is(declared.item, Label::Valued)
        && !program.scopes[declared.scope].labels.has(Label::Class)
}

fn is_read_and_never_set(program: &Program, declared: &Declared) -> bool {
    let tree = &program.tree;
    let is_its = |place: &&Use| program.variable(place).is_some_and(|it| it.node == declared.node);
    let mut uses = program.uses_of(tree.text(declared.node)).filter(is_its).peekable();
    !program.has_value(declared)
        && declared.levels == 0
        && !program.scopes[declared.scope].labels.has(Label::Class)
        && (declared.typed.is_none() || program.is_plain(declared))
        && uses.peek().is_some()
        && uses.all(|place| !program.is_set(place))
}
