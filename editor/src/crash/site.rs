//! The line that a frame names: its operations, from tree-sitter, and the values of their parts.

use std::ops::Range;
use std::path::Path;

use regex::regex;
use tree_sitter::{Node, Tree};
use unicode_width::UnicodeWidthChar;

use super::readers::{Focus, Frame};
use super::values::Value;
use crate::{files, trees};

pub const MOST_BYTES: u64 = 1 << 20;

pub struct Source {
    pub language: String,
    pub text: String,
    tree: Option<Tree>,
}

pub struct Site<'a> {
    pub source: &'a Source,
    pub line: Range<usize>,
    pub values: &'a [Value],
    operations: Vec<Operation>,
    /// Empty if the runtime gave only a column.
    focus: Option<Range<usize>>,
}

/// Ranges of the source. A part that a form does not have is empty.
#[derive(Clone, Debug)]
pub struct Operation {
    pub form: Form,
    pub whole: Range<usize>,
    pub left: Range<usize>,
    /// An operator, an opening bracket, or the name of a member or a function.
    pub name: Range<usize>,
    pub right: Range<usize>,
    pub arguments: Vec<Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `left[right]`
    Subscript,
    /// `left name right`, also with `+=`.
    Binary,
    /// `left.name`
    Member,
    /// `left(arguments)`, where `left` ends with `name`.
    Call,
    /// `left = right`
    Assignment,
    /// `for left in right`
    Iteration,
    /// `assert right`
    Assertion,
    /// `throw right`
    Throw,
    /// `*right`
    Dereference,
}

/// Without its line end. `number` counts from 1.
pub fn line_of(text: &str, number: usize) -> Option<Range<usize>> {
    let mut starts = std::iter::once(0).chain(memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1));
    let start = starts.nth(number.checked_sub(1)?)?;
    Some(start..start + text[start..].lines().next()?.len())
}

impl Source {
    pub fn read(language: &str, path: &Path) -> Option<Source> {
        let text = files::read_unasked(path, MOST_BYTES).ok()?;
        let parsed = match language {
            // Tree-sitter does not parse a macro's arguments, so `println!(…)` is read as a call.
            "rust" => regex!(r"\b!\(").replace_all(&text, " ("),
            _ => text.as_str().into(),
        };
        let tree = trees::parser(language).and_then(|mut parser| parser.parse(parsed.as_bytes(), None));
        Some(Source { language: language.to_owned(), text, tree })
    }

    pub fn code(&self, range: &Range<usize>) -> &str {
        self.text.get(range.clone()).unwrap_or_default()
    }

    /// The named nodes that overlap `range`, each before those within it.
    pub fn nodes_in(&self, range: Range<usize>) -> Vec<Node<'_>> {
        let (mut nodes, mut due): (Vec<Node>, Vec<Node>) =
            (Vec::new(), self.tree.iter().map(Tree::root_node).collect());
        while let Some(node) = due.pop() {
            if node.start_byte() < range.end && node.end_byte() > range.start {
                nodes.push(node);
                due.extend(parts_of(node).into_iter().rev());
            }
        }
        nodes
    }

    pub fn operation(&self, node: Node) -> Option<Operation> {
        let (parts, whole) = (parts_of(node), node.byte_range());
        let (first, last) = (parts.first().map(Node::byte_range), parts.last().map(Node::byte_range));
        let field =
            |names: &[&str]| names.iter().find_map(|name| node.child_by_field_name(name)).map(|it| it.byte_range());
        let none = whole.start..whole.start;
        let between = |left: &Range<usize>, right: &Range<usize>| self.trimmed(left.end..right.start.max(left.end));
        let mut arguments = Vec::new();
        let (form, left, name, right) = match node.kind() {
            "subscript" | "subscript_expression" | "array_access" | "index_expression" | "exprSubscript" => {
                let left = first?;
                let bracket = left.end + self.code(&(left.end..whole.end)).find('[')?;
                (Form::Subscript, left, bracket..bracket + 1, self.trimmed(bracket + 1..whole.end - 1))
            }
            "binary_operator"
            | "comparison_operator"
            | "binary_expression"
            | "exprBinary"
            | "augmented_assignment"
            | "augmented_assignment_expression"
            | "compound_assignment_expr"
            | "assignment"
            | "assignment_expression"
            | "assignment_statement" => {
                let (left, right) = (first?, last?);
                let name = between(&left, &right);
                let is_assignment = matches!(self.code(&name), "=" | ":=") && node.kind() != "exprBinary";
                (if is_assignment { Form::Assignment } else { Form::Binary }, left, name, right)
            }
            "attribute"
            | "member_expression"
            | "field_access"
            | "field_expression"
            | "selector_expression"
            | "exprDot" => (Form::Member, first?, last?, none),
            "call" | "call_expression" | "method_invocation" | "new_expression" | "exprCall" => {
                let list = ["arguments", "args"].iter().find_map(|name| node.child_by_field_name(name))?;
                arguments = parts_of(list).iter().map(Node::byte_range).collect();
                let left = first?.start..field(&["name", "function", "constructor", "entity"])?.end;
                let name = regex!(r"(\w+)(?:::<.*>)?$").captures(self.code(&left)).and_then(|found| found.get(1));
                let name = name.map_or(left.clone(), |name| left.start + name.start()..left.start + name.end());
                (Form::Call, left, name, none)
            }
            "for_statement" | "for_in_clause" | "for_in_statement" | "enhanced_for_statement" => {
                let (left, right) = (field(&["left", "name"])?, field(&["right", "value"])?);
                return Some(Operation {
                    form: Form::Iteration,
                    whole: right.clone(),
                    left,
                    name: none,
                    right,
                    arguments,
                });
            }
            "update_expression" => (Form::Assignment, first?, whole.end..whole.end, none),
            "exprUnary" if self.code(&whole).ends_with('^') => (Form::Dereference, none.clone(), none, first?),
            "assert_statement" => (Form::Assertion, none.clone(), none, first?),
            "raise_statement" | "throw_statement" => (Form::Throw, none.clone(), none.clone(), first.unwrap_or(none)),
            "pointer_expression" | "unary_expression" if self.code(&whole).starts_with('*') => {
                (Form::Dereference, none, whole.start..whole.start + 1, last?)
            }
            _ => return None,
        };
        Some(Operation { form, whole, left, name, right, arguments })
    }

    /// Counted from 1.
    pub fn line_at(&self, at: usize) -> usize {
        1 + self.text[..at].matches('\n').count()
    }

    pub fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        let code = self.code(&range);
        let start = range.start + code.len() - code.trim_start().len();
        start..start + code.trim().len()
    }
}

/// Whether an operator assigns too, as `+=` does.
pub fn is_compound(sign: &str) -> bool {
    regex!(r"^(?:[-+*/%&|^]|//|\*\*|<<|>>>?)=$").is_match(sign)
}

/// Its named children, but for comments.
pub fn parts_of(node: Node<'_>) -> Vec<Node<'_>> {
    node.named_children(&mut node.walk()).filter(|child| !child.is_extra()).collect()
}

impl<'a> Site<'a> {
    pub fn new(source: &'a Source, frame: &Frame, values: &'a [Value]) -> Option<Site<'a>> {
        let line = line_of(&source.text, frame.line)?;
        let operations_in = |range: Range<usize>| -> Vec<Operation> {
            let all = source.nodes_in(range.clone()).into_iter().filter_map(|node| source.operation(node));
            all.filter(|it| range.contains(&it.whole.start) || range.contains(&it.name.start)).collect()
        };
        // A statement of several lines may be known by its first.
        let end = operations_in(line.clone()).iter().map(|it| it.whole.end).fold(line.end, usize::max);
        let focus = frame.focus.as_ref().map(|focus| located(focus, source, &line));
        Some(Site { source, operations: operations_in(line.start..end), line, values, focus })
    }

    pub fn code(&self, range: &Range<usize>) -> &'a str {
        self.source.code(range)
    }

    pub fn value(&self, range: &Range<usize>) -> Option<&'a Value> {
        self.values.iter().find(|value| value.code == self.code(range))
    }

    /// That of a literal too.
    pub fn integer(&self, range: &Range<usize>) -> Option<i64> {
        self.code(range).parse().ok().or_else(|| self.value(range)?.integer())
    }

    /// What to mark where no operation is to blame.
    pub fn mark(&self) -> Range<usize> {
        self.focus.clone().filter(|focus| !focus.is_empty()).unwrap_or_else(|| self.source.trimmed(self.line.clone()))
    }

    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// Those of the operations that `fits` which may have failed: just one, if the runtime points at it.
    pub fn suspects(&self, fits: impl Fn(&Operation) -> bool) -> Vec<&Operation> {
        let mut all: Vec<&Operation> = self.operations.iter().filter(|it| fits(it)).collect();
        if let Some(focus) = &self.focus {
            let is_it = |it: &Operation| match focus.is_empty() {
                true => it.name.start == focus.start || it.form == Form::Member && it.left.end == focus.start,
                false => it.whole.start == focus.start && it.whole.end.min(self.line.end) == focus.end,
            };
            let starts_there = |it: &Operation| focus.is_empty() && it.whole.start == focus.start;
            let is_within = |it: &Operation| focus.start <= it.whole.start && it.whole.start < focus.end;
            let tests: [&dyn Fn(&Operation) -> bool; 3] = [&is_it, &starts_there, &is_within];
            if let Some(test) = tests.into_iter().find(|test| all.iter().any(|it| test(it))) {
                all.retain(|it| test(it));
            }
        }
        if all.iter().all(|it| self.code(&it.whole) == self.code(&all[0].whole)) {
            all.truncate(1);
        }
        all
    }
}

fn located(focus: &Focus, source: &Source, line: &Range<usize>) -> Range<usize> {
    let after = |start: usize, count: usize, width: fn(char) -> usize| {
        let mut passed = 0;
        let is_there = |&(_, character): &(usize, char)| {
            passed += width(character);
            passed > count
        };
        source.text[start..line.end].char_indices().find(is_there).map_or(line.end, |(at, _)| start + at)
    };
    let at = match *focus {
        Focus::Byte(count) => after(line.start, count, char::len_utf8),
        Focus::Character(count) => after(line.start, count, |_| 1),
        Focus::Utf16(count) => after(line.start, count, char::len_utf16),
        Focus::Span(ref span) => {
            let start = source.trimmed(line.clone()).start;
            let cells = |character: char| UnicodeWidthChar::width(character).unwrap_or(1).clamp(1, 2);
            return after(start, span.start, cells)..after(start, span.end, cells);
        }
    };
    at..at
}
