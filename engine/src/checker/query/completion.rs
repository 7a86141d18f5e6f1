//! The words that could finish the one at the cursor.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::project::{Project, stem_of};
use super::{guess, is_word_character, meaning, signature, word_at};
use crate::checker::check::Model;
use crate::checker::hir::{Flags, Literal, Node, NodeId};
use crate::checker::infer::{Ty, Type};
use crate::checker::resolve::{Kind, Meaning, ModuleId, Symbol, Usage};
use crate::syntax::vocabulary::{Class, Colour};

/// A placeholder for the half-typed word while the text is analysed, so that it parses and declares nothing.
const STAND_IN: &str = "darnword";
/// In a longer text, only keywords and the words near the cursor are offered.
const MOST_BYTES: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    pub word: String,
    /// Its signature or type, if that is known.
    pub detail: String,
    /// `None` for a keyword, and for a word of which nothing is known.
    pub kind: Option<Kind>,
}

impl Completion {
    /// How many are offered.
    pub const MOST: usize = 200;
}

/// The words so far, the likeliest first.
struct Offers<'a> {
    start: &'a str,
    seen: FxHashSet<String>,
    all: Vec<Completion>,
}

impl Offers<'_> {
    fn wants(&self, word: &str) -> bool {
        let is_word = word.chars().all(|it| is_word_character(it) || "$#".contains(it)) && word != STAND_IN;
        let fits = word.len() > self.start.len() && word.starts_with(self.start);
        fits && is_word && self.all.len() < Completion::MOST && !self.seen.contains(word)
    }

    fn add(&mut self, word: &str, describe: impl FnOnce() -> (String, Option<Kind>)) {
        if self.wants(word) {
            let (detail, kind) = describe();
            self.seen.insert(word.to_owned());
            self.all.push(Completion {
                word: word.to_owned(),
                detail: if detail == word { String::new() } else { detail },
                kind,
            });
        }
    }

    fn add_word(&mut self, word: &str) {
        self.add(word, || (String::new(), None));
    }

    fn add_symbol(&mut self, model: &Model, symbol: Symbol, receiver: Ty) {
        self.add(model.name(symbol), || {
            let symbol = model.follow(Meaning::Symbol(symbol)).symbol().unwrap_or(symbol);
            (signature::of_symbol(model, symbol, receiver), Some(model.kind(symbol)))
        });
    }
}

impl Project {
    /// The likeliest first. In a language whose names darn does not follow, they are the text's own words and the keywords.
    pub fn completions(&self, at: usize) -> Vec<Completion> {
        let text = self.text(self.own()).unwrap_or_default();
        let word = word_at(&text, at);
        let (before, after) = (&text[..word.start], &text[word.end..]);
        let mut offers = Offers { start: &text[word.start..at], seen: FxHashSet::default(), all: Vec::new() };
        let sign = [".", "->", "::"].into_iter().find(|sign| before.ends_with(sign));
        // `a.b` alone is not a statement in every language, and together with the next line it might parse as a declaration.
        let ends_line =
            after.trim_start_matches([' ', '\t']).chars().next().is_none_or(|next| matches!(next, '\n' | '\r'));
        let endings: &[&str] = if ends_line { &["();", "", "()"] } else { &["", "()"] };
        let last = if after.starts_with('(') { 1 } else { endings.len() };
        let drafts: Vec<String> =
            endings[..last].iter().map(|ending| format!("{before}{STAND_IN}{ending}{after}")).collect();
        let typed = word.start - sign.map_or(0, str::len)..word.start + STAND_IN.len();
        let read = |model: &Model, moved: usize| {
            let name = meaning::name_at(model, moved + word.start - typed.start)?;
            let import = model.hir.parent(name).filter(|&it| matches!(model.hir[it], Node::Import { .. }));
            match model.hir.receiver_of(name) {
                Some(receiver) => {
                    if !model.type_of(receiver).is_known() {
                        self.load_related(self.own(), model);
                    }
                    members(model, receiver, name, &mut offers)
                }
                None if sign.is_some() => return None,
                None if let Some(import) = import => self.importable(model, import, &mut offers),
                None => in_scope(model, name, &mut offers),
            }
            Some(())
        };
        if text.len() > MOST_BYTES || self.with_draft(&drafts, typed.clone(), read).flatten().is_none() {
            self.words_near(&text, word, &mut offers);
            if sign.is_none() {
                keywords(self.language()).for_each(|keyword| offers.add_word(keyword));
            }
        }
        offers.all
    }

    /// The names of the module that is imported from, or else those of modules.
    fn importable(&self, model: &Model, import: NodeId, offers: &mut Offers) {
        if let Node::Import { member: Some(_), .. } = model.hir[import] {
            let module = model.imported(ModuleId::MAIN, import).map(|it| model.intern(Type::Module(it)));
            return add_members(model, module.as_slice(), &Counts::default(), offers);
        }
        let own = self.names().iter().filter(|it| *it != self.own()).map(|it| stem_of(it));
        let modules = model.exports().iter().filter(|it| it.keyword == "module").map(|it| &*it.name);
        own.chain(modules).for_each(|name| offers.add_word(name));
    }

    fn words_near(&self, text: &str, word: Range<usize>, offers: &mut Offers) {
        let spans = self
            .language()
            .spans(&text[..text.floor_char_boundary(word.end + MOST_BYTES)], word.start.saturating_sub(MOST_BYTES));
        let is_name = |(range, colour): &(Range<usize>, Colour)| {
            range.start != word.start && matches!(colour, Colour::Name | Colour::Function | Colour::Type)
        };
        let mut names: Vec<Range<usize>> = spans.into_iter().filter(is_name).map(|(range, _)| range).collect();
        names.sort_by_key(|name| name.start.abs_diff(word.start));
        names.into_iter().for_each(|name| offers.add_word(&text[name]));
    }
}

fn keywords(language: &crate::language::Language) -> impl Iterator<Item = &str> {
    let all = language.vocabulary.all().map(|it| &language.vocabulary[it]);
    all.filter(|it| it.class == Class::Keyword).map(|keyword| keyword.name.as_str())
}

/// The program's names from the nearest scope outwards, the library's usual ones, keywords, and the library's others.
fn in_scope(model: &Model, place: NodeId, offers: &mut Offers) {
    let find = |name: &str| model.lookup(ModuleId::MAIN, name, place, Usage::Any);
    for symbol in model.symbols_around(place) {
        if offers.wants(model.name(symbol)) && find(model.name(symbol)) != Meaning::Unbound {
            offers.add_symbol(model, symbol, Ty::UNKNOWN);
        }
    }
    let add_known = |offers: &mut Offers, name: &str| {
        if let Some(symbol) = offers.wants(name).then(|| find(name).symbol()).flatten() {
            offers.add_symbol(model, symbol, Ty::UNKNOWN);
        }
    };
    model.naming.usual.iter().chain(&model.language.advice.known_names).for_each(|name| add_known(offers, name));
    keywords(model.language).for_each(|keyword| offers.add_word(keyword));
    if !offers.start.is_empty() {
        let exports = model.exports().iter().filter(|it| !it.flags.has(Flags::RARE) && it.keyword != "module");
        exports.for_each(|export| add_known(offers, &export.name));
    }
}

/// How often the text uses each member's name: on the receiver in hand, and on anything.
type Counts<'m> = FxHashMap<&'m str, (usize, usize)>;

fn members(model: &Model, receiver: NodeId, place: NodeId, offers: &mut Offers) {
    let (hir, mut counts) = (model.hir, Counts::default());
    for node in model.module.nodes() {
        if let Node::Member { receiver: own, name } = hir[node]
            && name != place
        {
            let is_self =
                model.symbol(receiver).is_some_and(|it| model.flags(it).has(Flags::RECEIVER)) || hir[own] == Node::This;
            let is_same = hir.text(own) == hir.text(receiver)
                && if is_self {
                    hir.class_around(own) == hir.class_around(receiver)
                } else {
                    model.meaning(own) == model.meaning(receiver)
                };
            let count = counts.entry(hir.text(name)).or_default();
            *count = (count.0 + usize::from(is_same), count.1 + 1);
        }
    }
    let pointee = |ty: Ty| if let Type::Pointer(inner) = model.get(ty) { model.value(inner) } else { ty };
    let likely: Vec<Ty> = guess::types(model, receiver).into_iter().map(pointee).collect();
    let is_sure = !likely.is_empty() && (model.type_of(receiver).is_known() || !model.traits.is_dynamic);
    let mut used: Vec<(&str, (usize, usize))> = counts.iter().map(|(name, count)| (*name, *count)).collect();
    used.sort_by_key(|&(name, count)| (Reverse(count), name));
    let on_receiver: Vec<&str> = used.iter().take_while(|(_, count)| count.0 > 0).map(|(name, _)| *name).collect();
    add_members(model, &likely, &counts, offers);
    let is_closed = |&ty: &Ty| model.find_member(ty, STAND_IN, Usage::Any) == Meaning::Unbound;
    if is_sure && likely.iter().all(is_closed) {
        // Code may give an object of a dynamic language more members.
        return on_receiver.iter().filter(|_| model.traits.is_dynamic).for_each(|it| offers.add_word(it));
    }
    // The receiver may be of any known type that has all the members which the text uses on it.
    let mut in_sight = if is_sure { Vec::new() } else { types_in_sight(model) };
    let has = |ty: Ty, name: &str| model.find_member(ty, name, Usage::Any).symbol().is_some();
    if in_sight.iter().any(|&ty| on_receiver.iter().all(|name| has(ty, name))) {
        in_sight.retain(|&ty| on_receiver.iter().all(|name| has(ty, name)));
    } else {
        on_receiver.iter().for_each(|name| offers.add_word(name));
    }
    add_members(model, &in_sight, &counts, offers);
    if !is_sure {
        used.iter().for_each(|(name, _)| offers.add_word(name));
    }
}

/// The program's classes, text, and the types of the values in the file.
fn types_in_sight(model: &Model) -> Vec<Ty> {
    let own = guess::own_classes(model).map(|class| model.instance(class, &[]));
    let values = model.module.nodes().flat_map(|node| model.alternatives(model.type_of(node)));
    let values = values.filter(|&ty| matches!(model.get(ty), Type::Instance(..) | Type::Array(_)));
    let (all, mut seen) =
        (own.chain([model.checks.literal(model, Literal::Text, "\"\"")]).chain(values), FxHashSet::default());
    all.filter(|&ty| model.member_holder(ty).and_then(|it| model.class(it)).is_some_and(|class| seen.insert(class)))
        .collect()
}

fn add_members(model: &Model, types: &[Ty], counts: &Counts, offers: &mut Offers) {
    let mut all: Vec<(Symbol, Ty)> =
        types.iter().flat_map(|&ty| model.members_of(ty).into_iter().map(move |it| (it, ty))).collect();
    let is_static = |it: Symbol| {
        let is_of_namespace = model.owner(it).is_some_and(|class| model.flags(class).has(Flags::NAMESPACE));
        model.flags(it).has(Flags::STATIC) || model.kind(it).is_type() || is_of_namespace
    };
    let is_on_class = |ty: Ty| matches!(model.get(ty), Type::Class(_));
    all.retain(|&(it, _)| {
        offers.wants(model.name(it)) && (it.module == ModuleId::MAIN || !model.flags(it).has(Flags::PRIVATE))
    });
    all.sort_by_cached_key(|&(it, ty)| {
        let name = model.name(it);
        let is_misplaced = model.owner(it).is_some() && is_static(it) != is_on_class(ty);
        let is_guarded = model.is_library(it) && model.flags(it).has(Flags::PROTECTED);
        let is_unlikely = is_misplaced || is_guarded || name.starts_with("__") || model.flags(it).has(Flags::RARE);
        let usual =
            model.naming.members.iter().position(|own| own == name && model.is_library(it)).unwrap_or(usize::MAX);
        let count = counts.get(name).copied().unwrap_or_default();
        (count.0 == 0, is_unlikely, Reverse(count), model.is_library(it), model.is_of_root_class(it), usual)
    });
    all.into_iter().for_each(|(member, ty)| offers.add_symbol(model, member, ty));
}
