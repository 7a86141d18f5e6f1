//! The structure of a text that may have slips: its parse tree once they are mended, and the ranges around a selection.

use std::ops::Range;

use super::pass::Pass;
use super::{Analyzer, MOST_PROBLEMS, Options};
use crate::language::Language;
use crate::language::definition::Level;
use crate::language::tree::{SyntaxId, Tree};
use crate::syntax::lexer::LexState;
use crate::syntax::vocabulary::{Colour, Terminal};
use crate::text::Edit;
use crate::text::history::History;

/// The working text of an analysis. In it each slip has had its first fix, macros are expanded where the text needs
/// that to parse, and items that darn cannot read are left out.
pub struct Structure<'a> {
    /// Of the working text, up to any error that is left. `None` in a language without a grammar.
    pub tree: Option<Tree<'a>>,
    language: &'a Language,
    users_text: &'a str,
    working_text: &'a str,
    history: &'a History,
}

impl Analyzer {
    /// Lends the structure of the text as it now stands.
    #[doc(hidden)]
    pub fn with_structure<T>(&mut self, options: &Options, read: impl FnOnce(&Structure) -> T) -> T {
        let mut pass = match self.language.about.level {
            Level::Colour => Pass::default(),
            _ => Pass::run(self, MOST_PROBLEMS, options, Vec::new()),
        };
        let working_text = &self.text.source.copy_all();
        pass.undo(self);
        let (language, users_text) = (&*self.language, &self.text.source.copy_all());
        let tree = Tree::to_show(language, working_text);
        read(&Structure { tree, language, users_text, working_text, history: &pass.history })
    }
}

impl Structure<'_> {
    /// The range of the user's text for one of the working text.
    pub fn original(&self, range: Range<usize>) -> Range<usize> {
        self.history.original(range)
    }

    /// Whether a range of the working text is just as the user wrote it.
    pub fn is_unchanged(&self, range: Range<usize>) -> bool {
        self.history.allows(&[Edit::new(range, "")])
    }

    /// The ranges of the user's text that hold `selected`, in no order: those of nodes, tokens, comments and pairs of
    /// brackets, and the insides of strings and brackets.
    pub fn ranges_around(&self, selected: Range<usize>) -> Vec<Range<usize>> {
        let start = self.history.working(selected.start);
        // What a fix has put just after the selection is no part of it.
        let last = selected.end.checked_sub(1).filter(|_| !selected.is_empty());
        let end = last.map_or(start, |last| self.history.working(last) + 1).max(start);
        let mut working = lexical_ranges(self.language, self.working_text, start..end);
        if let Some(tree) = &self.tree {
            let nodes = tree.ancestors(tree.covering(start..end));
            let is_whole = |&node: &SyntaxId| (node != Tree::ROOT || tree.is_whole) && !is_start_of_list(tree, node);
            working.extend(nodes.filter(is_whole).map(|node| tree.range(node)));
        }
        let mut ranges: Vec<Range<usize>> = working.into_iter().map(|range| self.original(range)).collect();
        // A macro's arguments, or an item that was left out, are not in the working text.
        if self.original(start..start).start != selected.start {
            ranges.extend(lexical_ranges(self.language, self.users_text, selected.clone()));
        }
        ranges.retain(|range| holds(range, &selected));
        ranges
    }
}

fn holds(outer: &Range<usize>, inner: &Range<usize>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// Whether a node is the `a, b` of `a, b, c`, as a rule such as `list = list "," item` makes.
fn is_start_of_list(tree: &Tree, node: SyntaxId) -> bool {
    let has_comma = |node: SyntaxId| tree.parts(node).any(|part| tree.spells(part, ","));
    let is_enclosed = || tree.parts(node).any(|part| tree.info(part).is_some_and(|info| info.is_bracket()));
    let starts_list = |parent: SyntaxId| tree.parts(parent).start == node && has_comma(parent);
    tree.parent(node).is_some_and(starts_list) && has_comma(node) && !is_enclosed()
}

/// Those around `selected` that the lexer alone can find.
fn lexical_ranges(language: &Language, text: &str, selected: Range<usize>) -> Vec<Range<usize>> {
    let mut scanner = language.lexer.scan(text.as_bytes(), 0, LexState::START);
    scanner.comments = Some(Vec::new());
    let (mut ranges, mut open) = (Vec::new(), Vec::<(u64, Range<usize>)>::new());
    let trimmed = |range: Range<usize>| {
        let inside = text.get(range.clone()).unwrap_or_default();
        let start = range.end - inside.trim_start().len();
        start..start + inside.trim().len()
    };
    let mut offer = |range: Range<usize>| ranges.extend(Some(range).filter(|range| holds(range, &selected)));
    loop {
        let token = scanner.next_token();
        scanner.comments.iter_mut().flat_map(|comments| comments.drain(..)).for_each(|it| offer(trimmed(it)));
        let is_past =
            token.start > selected.end && open.first().is_none_or(|(_, opener)| opener.start > selected.start);
        if token.kind == Terminal::END || is_past || scanner.has_run_away(&token) {
            return ranges;
        }
        let info = &language.vocabulary[token.kind];
        if !token.is_break() {
            offer(token.range());
        }
        if info.colour == Colour::Text && holds(&token.range(), &selected) {
            inside_quotes(text, token.range()).into_iter().for_each(&mut offer);
        }
        // The tree knows better what words enclose: `repeat … until` is not whole without its test.
        if info.colour == Colour::Keyword && language.about.level == Level::Grammar {
            continue;
        }
        if info.nesting() > 0 {
            open.push((info.opens, token.range()));
        } else if info.nesting() < 0
            && let Some((_, opener)) = open.pop_if(|(families, _)| *families & info.closes != 0)
        {
            offer(trimmed(opener.end..token.start));
            offer(opener.start..token.end);
        }
    }
}

fn inside_quotes(text: &str, string: Range<usize>) -> Option<Range<usize>> {
    let written = text.get(string.clone())?;
    let quote = written.chars().next_back().filter(|last| matches!(last, '"' | '\'' | '`'))?;
    let from_quote = &written[written.find(quote)?..];
    let quotes = (from_quote.len() - from_quote.trim_start_matches(quote).len()).min(from_quote.len() / 2);
    Some(string.end - from_quote.len() + quotes..string.end - quotes)
}
