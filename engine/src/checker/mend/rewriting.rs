//! Fixes that keep an unknown word and change how it is read: quotes, `self.`, or a sign that was lost.

use super::context::type_near;
use super::evidence::{Candidate, oddity, type_word};
use super::suspect::Suspect;
use crate::checker::check::{Model, Proposal};
use crate::checker::hir::{Flags, Literal, Node, NodeId};
use crate::checker::resolve::{Kind, Meaning, ModuleId, ScopeId, Symbol, Usage};
use crate::checker::spelling::Likeness;
use crate::language::naming::{Sort, Template};
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

/// At how many places a name is tried as two words, and how many tokens on each side show which quotes a text uses.
const MOST_SPLITS: usize = 32;
const QUOTES_REACH: usize = 400;

pub fn proposals(suspect: &Suspect) -> Vec<Proposal> {
    let mut proposals = foreign_words(suspect);
    let ways = [own_member, tagged, quoted, as_method, comma_for_dot, without_owner, turned_round];
    proposals.extend(ways.iter().filter_map(|propose| propose(suspect)));
    let splits = suspect.name.char_indices().skip(1).take(MOST_SPLITS);
    proposals.extend(splits.flat_map(|(at, _)| split(suspect, suspect.name.split_at(at))));
    proposals
}

/// Writes `text` for each use. It is a guess.
fn rewrite(suspect: &Suspect, way: &str, text: &str) -> Proposal {
    let title = format!("change `{}` to `{text}`", suspect.name);
    Proposal::new(suspect.rewritten(text)).titled(title).guess().because(suspect.clues(way))
}

/// Gives a proposal its message, and lets it be sure, as it only spells out what the name already says.
fn explained(proposal: Proposal, message: String) -> Proposal {
    Proposal { is_near: true, is_guess: false, message: Some(message), ..proposal }
}

fn symbol_named(suspect: &Suspect, name: &str) -> Option<Symbol> {
    suspect.model.lookup(ModuleId::MAIN, name, suspect.first(), Usage::Any).symbol()
}

fn is_everyday_member(model: &Model, name: &str) -> bool {
    model.traits.is_dynamic && model.naming.members.iter().any(|it| it == name)
}

/// Whether what a name stands for has a member. A value of unknown type may have any of the everyday ones.
fn has_member(suspect: &Suspect, owner: Symbol, member: &str) -> bool {
    let model = suspect.model;
    match type_near(model, owner, suspect.first()) {
        ty if ty.is_known() => model.find_member(ty, member, Usage::Any).symbol().is_some(),
        _ if model.kind(owner).is_variable() => {
            let class = model.hir.class_around(suspect.first()).filter(|_| model.flags(owner).has(Flags::RECEIVER));
            class.map_or(is_everyday_member(model, member), |_| is_own_member(suspect, member))
        }
        _ => model.member_of(Meaning::Symbol(owner), member, Usage::Any).symbol().is_some(),
    }
}

/// Whether the class around the unknown name declares a member.
fn is_own_member(suspect: &Suspect, name: &str) -> bool {
    let model = suspect.model;
    let class = model.hir.class_around(suspect.first()).and_then(|class| model.symbol_of(ModuleId::MAIN, class));
    class.and_then(|class| model.member(class, name, Usage::Any).symbol()).is_some_and(|it| !model.is_library(it))
}

/// `True` for `true`. Another language's word may itself be misspelt, as `lenght` is.
fn foreign_words(suspect: &Suspect) -> Vec<Proposal> {
    let (language, name) = (suspect.model.language, suspect.name);
    let is_slip = |word: &str| Likeness::of(name, word).is_near(name.len());
    let is_meant = |wrong: &str, right: &str| wrong == name || name.len() > 4 && is_slip(wrong) && !is_slip(right);
    let is_there = |right: &str| {
        let is_word = language.lexer.tokens_of(right).all(|it| language.vocabulary[it.kind].class == Class::Name);
        !is_word || suspect.meaning_of(right) != Meaning::Unbound
    };
    let pairs = suspect.model.naming.mistaken.iter();
    let pairs = pairs.filter(|(wrong, right)| is_meant(wrong, right) && suspect.form() != "set" && is_there(right));
    let offer = |(wrong, right): &(String, String)| {
        let clues = [
            format!("mistaken {}", name.len().min(2)),
            format!("mistaken exactly {}", wrong == name),
            format!("mistaken {wrong} for {right}"),
        ];
        let proposal = rewrite(suspect, "mistaken", right).because(clues);
        match name.len() {
            1 => proposal,
            _ => explained(proposal, format!("{} writes `{right}`, not `{name}`.", language.about.title)),
        }
    };
    pairs.map(offer).collect()
}

/// `self.total` for `total`.
fn own_member(suspect: &Suspect) -> Option<Proposal> {
    let (model, name) = (suspect.model, suspect.name);
    let is_in_function = model.module.scope(model.module.scope_of(suspect.first())).function != ScopeId::FILE;
    let text = model.naming.write(Template::Own, &[("name", name)])?;
    let message = format!("`{name}` belongs to the object, so it is written `{text}`.");
    (is_in_function && is_own_member(suspect, name)).then(|| explained(rewrite(suspect, "own", &text), message))
}

/// `struct point` for `point`.
fn tagged(suspect: &Suspect) -> Option<Proposal> {
    let (model, name, first) = (suspect.model, suspect.name, suspect.first());
    let text = model.naming.write(Template::Tag, &[("name", name)]).filter(|_| model.hir.has(first, Flags::TYPE))?;
    model.lookup(ModuleId::MAIN, name, first, Usage::Tag).symbol()?;
    Some(explained(rewrite(suspect, "tag", &text), format!("This type is called `{text}`.")))
}

/// `"yes"` for `yes`.
fn quoted(suspect: &Suspect) -> Option<Proposal> {
    let (model, hir, name, first) = (suspect.model, suspect.model.hir, suspect.name, suspect.first());
    let is_value =
        |&it: &NodeId| Usage::of(hir, it) == Usage::Value && model.subscripts(it).1 == 0 && !suspect.is_set(it);
    let is_base = hir.parent(first).is_some_and(|it| matches!(hir[it], Node::Class { .. }));
    if !suspect.uses.iter().all(is_value) || is_base || suspect.is_numeric_subscript() {
        return None;
    }
    let letter = model.naming.write(Template::Letter, &[("name", name)]).filter(|_| name.chars().count() == 1);
    let (way, text) = match letter {
        Some(letter) => ("letter", letter),
        None if prefers_single_quotes(suspect) => ("text", format!("'{name}'")),
        None => ("text", model.naming.write(Template::Text, &[("name", name)])?),
    };
    let before = model.tree.beside_range(hir.range(first), -1).and_then(|it| model.tree.info(it));
    let spelling = match name {
        "a" | "A" | "z" | "Z" if way == "letter" => name,
        _ if name.contains(|it: char| it == '_' || it.is_numeric()) => "as code",
        _ if !name.contains(char::is_lowercase) => "in capitals",
        _ if name.starts_with(char::is_uppercase) => "with a capital",
        _ => "small",
    };
    // In `answer == yes`, what else is `answer` compared with?
    let partner = hir.parent(first).and_then(|it| match hir[it] {
        Node::Binary { left, right, .. } => model.meaning(if left == first { right } else { left }).symbol(),
        _ => None,
    });
    let meets_text = |&it: &NodeId| matches!(model.sort(suspect.expected_type(it)), Some(Sort::Text | Sort::Letter));
    let clues = [
        format!("first argument {}", hir.parent(first).is_some_and(|it| hir.arguments(it).first() == Some(&first))),
        format!("spelt {spelling}"),
        format!("oddity {}", oddity(name).min(2)),
        format!("after {}", before.map_or("", |info| &info.name)),
        format!("like others {}", partner.is_some_and(|it| model.uses_near(it, first).iter().any(meets_text))),
    ];
    let message = Some(format!("`{name}` is not a variable; as text, it needs quotes."));
    Some(Proposal { message, ..rewrite(suspect, way, &text) }.because(clues.map(|clue| format!("{way} {clue}"))))
}

/// Where both kinds make text: whether most strings nearby are in single quotes.
fn prefers_single_quotes(suspect: &Suspect) -> bool {
    let (tree, here) = (suspect.model.tree, suspect.model.hir.start(suspect.first()));
    let nearby = suspect.nearby();
    let tokens = tree.tokens_in(nearby.start..here).iter().rev().take(QUOTES_REACH);
    let tokens = tokens.chain(tree.tokens_in(here..nearby.end).iter().take(QUOTES_REACH)).map(|&it| tree.text(it));
    let count = |quote: char| tokens.clone().filter(|it| it.starts_with(quote) && !it.starts_with("\"\"\"")).count();
    suspect.model.traits.is_dynamic && count('\'') > count('"')
}

/// `word.upper()` for `upper(word)`.
fn as_method(suspect: &Suspect) -> Option<Proposal> {
    let (model, hir, name) = (suspect.model, suspect.model.hir, suspect.name);
    let turn = |&node: &NodeId| {
        let call = hir.call_of(node)?;
        let (&value, rest) = hir.arguments(call).split_first()?;
        let is_primary = matches!(
            hir[value],
            Node::Name | Node::Call { .. } | Node::Index { .. } | Node::Member { .. } | Node::Literal(Literal::Text)
        );
        let has_it = match model.type_of(value) {
            ty if ty.is_known() => {
                model.find_member(ty, name, Usage::Callee).symbol().is_some_and(|it| model.kind(it) == Kind::Function)
            }
            _ => is_everyday_member(model, name) && model.exports_named(name).iter().all(|it| &*it.module != "math"),
        };
        let end = rest.first().map_or(hir.end(call) - 1, |&it| hir.start(it));
        (is_primary && has_it).then(|| {
            [Edit::new(hir.start(node)..hir.start(value), ""), Edit::new(hir.end(value)..end, format!(".{name}("))]
        })
    };
    let edits: Vec<[Edit; 2]> = suspect.uses.iter().map(turn).collect::<Option<_>>()?;
    let proposal = Proposal::new(edits.into_iter().flatten()).titled(format!("call `{name}` as a method"));
    Some(proposal.guess().because(suspect.clues("method")))
}

/// `math.sqrt(n)` for `math,sqrt(n)`.
fn comma_for_dot(suspect: &Suspect) -> Option<Proposal> {
    let (model, name) = (suspect.model, suspect.name);
    let change = |&node: &NodeId| {
        let (owner, start) = (model.text_beside(node, -2), model.hir.start(node));
        let is_its =
            model.tree.text[..start].ends_with(',') && has_member(suspect, symbol_named(suspect, owner)?, name);
        is_its.then(|| Edit::new(start - 1..start, "."))
    };
    let edits: Vec<Edit> = suspect.uses.iter().map(change).collect::<Option<_>>()?;
    let message = format!("`{name}` is a member, so a `.` goes before it.");
    Some(explained(Proposal::new(edits).titled("change `,` to `.`").because(suspect.clues("dot")), message))
}

fn member_name(model: &Model, receiver: NodeId) -> Option<NodeId> {
    if let Node::Member { name, .. } = model.hir[model.hir.parent(receiver)?] { Some(name) } else { None }
}

/// `sqrt(n)` for `math.sqrt(n)`, below `from math import *`.
fn without_owner(suspect: &Suspect) -> Option<Proposal> {
    let (model, hir) = (suspect.model, suspect.model.hir);
    let cut = |&node: &NodeId| {
        let member = member_name(model, node)?;
        let alone = model.lookup(ModuleId::MAIN, hir.text(member), node, Usage::Any).symbol()?;
        let is_imported = model.kind(alone) == Kind::Import
            || model.is_library(alone)
                && model.exports_named(hir.text(member)).iter().all(|it| &*it.module != "builtins");
        is_imported.then(|| Edit::new(hir.start(node)..hir.start(member), ""))
    };
    let edits: Vec<Edit> = suspect.uses.iter().map(cut).collect::<Option<_>>().filter(|_| model.traits.is_dynamic)?;
    let proposal = Proposal::new(edits).titled(format!("delete `{}.`", suspect.name));
    Some(proposal.guess().because(suspect.clues("unqualify")))
}

/// `marks.append(n)` for `append.marks(n)`.
fn turned_round(suspect: &Suspect) -> Option<Proposal> {
    let (model, hir) = (suspect.model, suspect.model.hir);
    let turn = |&node: &NodeId| {
        let owner = member_name(model, node)?;
        let text = format!("{}.{}", hir.text(owner), suspect.name);
        has_member(suspect, symbol_named(suspect, hir.text(owner))?, suspect.name)
            .then(|| Edit::new(hir.start(node)..hir.end(owner), text))
    };
    let edits: Vec<Edit> = suspect.uses.iter().map(turn).collect::<Option<_>>()?;
    Some(Proposal::new(edits).guess().because(suspect.clues("method")))
}

fn may_be_number(suspect: &Suspect, symbol: Symbol) -> bool {
    let word = type_word(suspect.model, type_near(suspect.model, symbol, suspect.first()));
    suspect.model.kind(symbol).is_variable() && matches!(&*word, "Whole" | "Real" | "Letter" | "Unknown")
}

/// `n%i` for `n5i`, and `n-1` for `n_1`: the operator's key, with Shift the wrong way.
fn wrong_shift(suspect: &Suspect, left: Symbol, tail: &str) -> Option<Proposal> {
    let mut keys = [('5', '%'), ('8', '*'), ('_', '-')].into_iter();
    let (sign, right) = keys.find_map(|(key, sign)| Some((sign, tail.strip_prefix(key)?)))?;
    let is_operand =
        sign == '-' && right == "1" || symbol_named(suspect, right).is_some_and(|it| may_be_number(suspect, it));
    let text = format!("{}{sign}{right}", suspect.model.name(left));
    (is_operand && suspect.form() == "value" && may_be_number(suspect, left))
        .then(|| rewrite(suspect, "shift", &text).because([format!("shift for {sign}")]))
}

/// What may have been lost between the two parts of a word.
fn split(suspect: &Suspect, (head, tail): (&str, &str)) -> Vec<Proposal> {
    let (model, first) = (suspect.model, suspect.first());
    let (is_number, second) = (tail.bytes().all(|byte| byte.is_ascii_digit()), symbol_named(suspect, tail));
    let offer = |way: &str, text: String| rewrite(suspect, way, &text).because([format!("{way} number {is_number}")]);
    let is_known = is_number || second.is_some();
    let is_keyword = |word: &str| model.language.vocabulary.find(word, true).is_some();
    if is_keyword(head) && (is_known || head == "return" && is_keyword(tail)) {
        return vec![explained(offer("space", format!("{head} {tail}")), format!("`{head}` needs a space after it."))];
    }
    let Some(symbol) = symbol_named(suspect, head) else { return Vec::new() };
    if let Some(proposal) = wrong_shift(suspect, symbol, tail) {
        return vec![proposal];
    } else if tail.len() > 1 && has_member(suspect, symbol, tail) {
        let message = format!("`{head}` needs a `.` before `{tail}`.");
        return vec![explained(offer("dot", format!("{head}.{tail}")), message)];
    } else if !is_known || suspect.form() != "value" {
        return Vec::new();
    } else if !model.kind(symbol).is_variable() {
        let is_function = model.is_library(symbol) && head.len() > 2;
        return Vec::from_iter(is_function.then(|| offer("brackets", format!("{head}({tail})"))));
    }
    let word = |symbol: Symbol| type_word(model, type_near(model, symbol, first));
    let is_number_like = |symbol: Symbol| may_be_number(suspect, symbol);
    let is_sequence =
        matches!(&*word(symbol), "Text" | "Array" | "Collection") || is_number && word(symbol) == "Unknown";
    let is_indexed = |&it: &NodeId| model.subscripts(it).1 > 0;
    let index = is_sequence.then(|| {
        let clue = format!("index elsewhere {}", model.uses_near(symbol, first).iter().any(is_indexed));
        offer("index", format!("{head}[{tail}]")).because([clue])
    });
    if !is_number_like(symbol) || !second.is_none_or(is_number_like) || tail.starts_with('0') || tail == "1" {
        return Vec::from_iter(index);
    }
    let unread = [Some(symbol), second].into_iter().flatten().filter(|&it| Candidate::new(suspect, it).is_unread());
    let product = offer("product", format!("{head}*{tail}")).because([format!("product unread {}", unread.count())]);
    let has_power = matches!(tail, "2" | "3") && model.language.vocabulary.find("**", true).is_some();
    [product].into_iter().chain(index).chain(has_power.then(|| offer("power", format!("{head}**{tail}")))).collect()
}
