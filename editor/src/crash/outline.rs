//! What a crash report needs to know of a source: its operations, names, loops and functions.
//!
//! They are read from darn's parse tree. The rule of a node says whether it is an expression at all, and its tokens say
//! which kind: `a[i]` has the same parts in every language.

use std::collections::HashSet;
use std::ops::Range;
use std::time::{Duration, Instant};

use darn_engine::checker::SyntaxNode;
use darn_engine::{Analyzer, Options, Structure};
use regex::regex;

/// The rules of the built-in grammars that match an operation. Declarators such as C's `a[3]` are not among them.
const OPERATION_RULES: &str = "access_to_field arithmetic assignment binary call chain comparison constructor creation \
    expression indexable instance logical name named place plain postfix postfix_step power prefix_step primary qualified \
    raise simple simple_statement target term test unary update value variable";
/// The rules that match only the end of an operation, such as `.name` or `(a, b)`.
const SUFFIX_RULES: [&str; 5] = ["arguments", "index", "member", "property", "subscript"];
/// The rules that match the arguments of a call, or the first few of them.
const ARGUMENT_RULES: [&str; 5] = ["arguments", "by_position", "by_keyword", "by_mapping", "expressions"];
const FUNCTION_RULES: [&str; 6] = ["function", "function_declaration", "local_function", "main", "method", "routine"];
/// Tree-sitter can be very slow on a text with many errors. After this long, the report does without its loops.
const PATIENCE: Duration = Duration::from_secs(1);

/// Each list is in order of start, with what is outer first.
#[derive(Default)]
pub struct Outline {
    pub operations: Vec<Operation>,
    pub names: Vec<Name>,
    pub loops: Vec<Loop>,
    pub functions: Vec<Function>,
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
    /// `left = right`, and `left++`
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

pub struct Name {
    pub range: Range<usize>,
    /// Whether it stands where it cannot be given a value.
    pub is_only_read: bool,
}

pub struct Loop {
    pub whole: Range<usize>,
    pub test: Test,
    /// As `do … while` and `repeat … until` do.
    pub tests_last: bool,
    /// It is a `for`, which usually counts its way to an end.
    pub is_counted: bool,
    /// Whether the outline has all that is in it. It lacks what a macro or a slip hides.
    pub is_complete: bool,
}

#[derive(Clone)]
pub enum Test {
    None,
    While(Range<usize>),
    Until(Range<usize>),
    /// It goes through the items of this.
    Over(Range<usize>),
}

pub struct Function {
    pub whole: Range<usize>,
    pub name: Range<usize>,
}

/// Whether an operator assigns too, as `+=` does.
pub fn is_compound(sign: &str) -> bool {
    regex!(r"^(?:[-+*/%&|^@]|//|\*\*|<<|>>>?|&&|\|\||\?\?|&\^)=$").is_match(sign)
}

impl Outline {
    /// Where only tree-sitter has a grammar, it has just the loops. With no grammar at all, it is empty.
    pub fn of(language: &str, text: &str) -> Outline {
        if let Some(grammar) = darn_grammars::tree_sitter(language) {
            let started = Instant::now();
            let tree = grammar.tree(text, &|| started.elapsed() > PATIENCE);
            let loops = tree.map(|tree| loops_by_tree_sitter(&tree, text)).unwrap_or_default();
            return Outline { loops, ..Outline::default() };
        }
        let Some(grammar) = darn_grammars::load(language) else { return Outline::default() };
        let text = if language == "rust" { with_macros_as_expressions(text) } else { text.to_owned() };
        Analyzer::new(grammar, &text)
            .with_structure(&Options::default(), |structure| Outline::read(language, structure))
    }

    fn read(language: &str, structure: &Structure) -> Outline {
        let mut outline = Outline::default();
        let Some(tree) = &structure.tree else { return outline };
        let operation_rules: HashSet<&str> = OPERATION_RULES.split_whitespace().collect();
        let original = |range: &Range<usize>| structure.original(range.clone());
        let is_written = |range: &Range<usize>| structure.is_unchanged(range.clone());
        let mut only_read = HashSet::new();
        for node in tree.preorder().map(|id| tree.node(id)) {
            let is_operation = operation_rules.contains(node.rule()) || node.token() == "raise" && language == "python";
            let found = if is_operation { operation(node) } else { iteration(node) };
            if let Some(found) = found.filter(|it| is_written(&it.whole)) {
                only_read.extend(operands_only_read(language, tree.text, &found).cloned());
                let [whole, left, name, right] = [&found.whole, &found.left, &found.name, &found.right].map(original);
                let arguments = found.arguments.iter().map(original).collect();
                outline.operations.push(Operation { form: found.form, whole, left, name, right, arguments });
            }
            // The values in an f-string or a template.
            if node.rule() == "template" && node.has("${") || node.rule() == "field" && node.has("{") {
                only_read.extend(node.parts().map(SyntaxNode::range));
            }
            if tree.is_name(node.id) && is_written(&node.range()) {
                let is_only_read = only_read.contains(&node.range());
                outline.names.push(Name { range: original(&node.range()), is_only_read });
            } else if let Some(name) = name_of_function(language, node) {
                outline.functions.push(Function { whole: original(&node.range()), name: original(&name.range()) });
            } else if let Some(mut found) = repetition(node)
                && node.part(0).is_some_and(|keyword| is_written(&keyword.range()))
            {
                found.is_complete = is_written(&found.whole);
                found.whole = original(&found.whole);
                if let Test::While(test) | Test::Until(test) | Test::Over(test) = &mut found.test {
                    *test = original(test);
                }
                outline.loops.push(found);
            }
        }
        outline.operations.sort_by_key(|it| it.whole.start);
        outline
    }

    /// Those that start in a range.
    pub fn operations_in(&self, range: &Range<usize>) -> &[Operation] {
        starting_in(&self.operations, range, |it| it.whole.start)
    }

    /// Those that start in a range.
    pub fn names_in(&self, range: &Range<usize>) -> &[Name] {
        starting_in(&self.names, range, |it| it.range.start)
    }

    /// The innermost.
    pub fn function_around(&self, offset: usize) -> Option<&Function> {
        starting_in(&self.functions, &(0..offset + 1), |it| it.whole.start)
            .iter()
            .rfind(|it| it.whole.contains(&offset))
    }
}

fn starting_in<'a, T>(all: &'a [T], range: &Range<usize>, start: fn(&T) -> usize) -> &'a [T] {
    let rest = &all[all.partition_point(|it| start(it) < range.start)..];
    &rest[..rest.partition_point(|it| start(it) < range.end)]
}

/// Rust's grammar takes a macro's arguments as bare tokens. This turns those of the standard macros that take
/// expressions into calls, and moves nothing: `println!(a[i])` becomes `println (a[i])`.
fn with_macros_as_expressions(text: &str) -> String {
    let calls =
        regex!(r"\b(e?print(?:ln)?|format|write(?:ln)?|panic|(?:debug_)?assert(?:_eq|_ne)?|dbg|unreachable)!\(");
    regex!(r"\bvec!\[").replace_all(&calls.replace_all(text, "$1 ("), "    [").into_owned()
}

fn operation(node: SyntaxNode) -> Option<Operation> {
    let mut parts: Vec<SyntaxNode> = node.parts_as(node.rule()).filter(|part| !part.range().is_empty()).collect();
    if parts.is_empty() {
        parts.push(node);
    } else if let Some(suffix) = parts.pop_if(|last| SUFFIX_RULES.contains(&last.rule())) {
        parts.extend(suffix.parts());
    }
    let tokens: Vec<&str> = parts.iter().map(|part| part.token()).collect();
    let (whole, part) = (node.range(), |at: usize| parts[at].range());
    let (none, last) = (whole.start..whole.start, parts.len() - 1);
    let mut arguments = Vec::new();
    let (form, left, name, right) = match tokens[..] {
        ["assert", _, ..] => (Form::Assertion, none.clone(), none, part(1)),
        ["raise" | "throw", _, ..] if tokens[1] != ";" => (Form::Throw, none.clone(), none, part(1)),
        ["raise" | "throw", ..] => (Form::Throw, none.clone(), none.clone(), none),
        ["(" | "[" | "{", ..] if tokens[..last].iter().all(|token| !matches!(*token, ")" | "]")) => return None,
        [_, "[", .., "]"] | [_, "?.", "[", .., "]"] => {
            let open = 1 + usize::from(tokens[1] == "?.");
            (Form::Subscript, part(0), part(open), part(open + 1).start..part(last - 1).end.max(part(open + 1).start))
        }
        [_, .., ")"] => {
            let open = tokens.iter().rposition(|token| *token == "(").filter(|&open| open > 0)?;
            arguments = split_at_commas(&parts[open + 1..last]);
            let left = part(usize::from(tokens[0] == "new")).start..part(open - 1).end;
            let word = regex!(r"(\w+)(?:(?:::)?<.*>)?$").captures(&node.tree.text[left.clone()]);
            let name = word.and_then(|found| found.get(1)).map(|it| left.start + it.start()..left.start + it.end());
            (Form::Call, left.clone(), name.unwrap_or(left), none)
        }
        [.., "." | "->" | "?.", _] if last > 1 => (Form::Member, whole.start..part(last - 2).end, part(last), none),
        [_, "++" | "--"] => (Form::Assignment, part(0), whole.end..whole.end, none),
        ["++" | "--", _] => (Form::Assignment, part(1), whole.end..whole.end, none),
        [_, "^"] => (Form::Dereference, none.clone(), none, part(0)),
        [.., "*", _] if node.rule() == "unary" => (Form::Dereference, none, part(last - 1), part(last)),
        [_, .., "=" | ":=", _] if node.rule() != "expression" => {
            (Form::Assignment, part(0), part(last - 1), part(last))
        }
        // In Python's `a < b < c`, no two operands are the left and the right one.
        [_, _, _, _, _, ..] if is_operator(parts[1].text()) => {
            arguments = parts.iter().step_by(2).map(|operand| operand.range()).collect();
            (Form::Binary, none.clone(), part(1), none)
        }
        [_, _, _] if is_operator(parts[1].text()) => (Form::Binary, part(0), part(1), part(2)),
        _ => return None,
    };
    Some(Operation { form, whole, left, name, right, arguments })
}

fn is_operator(code: &str) -> bool {
    regex!(r"^(?:[-+*/%&|^<>=!@?.]+|(?i:and|or|xor|div|mod|shl|shr|instanceof|(?:not\s+)?in|is(?:\s+not)?))$")
        .is_match(code)
}

/// The arguments between the parentheses of a call.
fn split_at_commas(parts: &[SyntaxNode]) -> Vec<Range<usize>> {
    let (mut flat, mut waiting) = (Vec::new(), parts.iter().rev().copied().collect::<Vec<_>>());
    while let Some(part) = waiting.pop() {
        if ARGUMENT_RULES.contains(&part.rule()) { waiting.extend(part.parts().rev()) } else { flat.push(part) }
    }
    let range = |argument: &[SyntaxNode]| Some(argument.first()?.range().start..argument.last()?.range().end);
    flat.split(|part| part.token() == ",").filter_map(range).collect()
}

fn operands_only_read<'a>(language: &str, text: &str, it: &'a Operation) -> impl Iterator<Item = &'a Range<usize>> {
    let sign = &text[it.name.clone()];
    let reads_left = it.form == Form::Binary && !is_compound(sign);
    // `cin >> n` sets `n`.
    let reads_right = matches!(it.form, Form::Binary | Form::Subscript | Form::Assignment) && sign != ">>";
    let reads_arguments = match language {
        // These two can pass a variable itself, and so can a macro in C.
        "cpp" | "pascal" => regex!(r"^(?i:write|print)").is_match(sign),
        "c" => sign.contains(char::is_lowercase),
        _ => true,
    };
    let operands = [(&it.left, reads_left), (&it.right, reads_right)].into_iter();
    let all = operands.chain(it.arguments.iter().map(move |argument| (argument, reads_arguments)));
    all.filter(|&(_, is_read)| is_read).map(|(range, _)| range)
}

/// The `left in right` of a `for`, or of a comprehension in Python.
fn iteration(node: SyntaxNode) -> Option<Operation> {
    if !matches!(node.rule(), "for" | "loop") {
        return None;
    }
    let word = node.parts().position(|part| matches!(part.token(), "in" | "of" | ":"))?;
    let (left, right) = (node.part(word.checked_sub(1)?)?.range(), node.part(word + 1)?.range());
    let name = right.start..right.start;
    Some(Operation { form: Form::Iteration, whole: right.clone(), left, name, right, arguments: Vec::new() })
}

fn repetition(node: SyntaxNode) -> Option<Loop> {
    let (mut tests_last, mut is_counted) = (false, false);
    let test = match node.rule() {
        "while" => Test::While(without_parentheses(node.after("(").or(node.part(1))?)),
        "loop" if node.has("loop") => Test::None,
        "do" => {
            tests_last = true;
            Test::While(without_parentheses(node.after("(")?))
        }
        "repeat" => {
            tests_last = true;
            Test::Until(without_parentheses(node.last()?))
        }
        // Pascal's `for i := 1 to n` always ends.
        "for" if !node.has(":=") => {
            let test;
            (test, is_counted) = test_of_for(node)?;
            test
        }
        _ => return None,
    };
    Some(Loop { whole: node.range(), test, tests_last, is_counted, is_complete: true })
}

/// With whether the loop is counted.
fn test_of_for(node: SyntaxNode) -> Option<(Test, bool)> {
    if let Some(items) = iteration(node).map(|it| it.right).or_else(|| Some(node.find("range")?.last()?.range())) {
        return Some((Test::Over(items), true));
    }
    let head: Vec<SyntaxNode> = node.parts().take(node.parts().len() - 1).skip(1).collect();
    let ends_clause = |part: &SyntaxNode| part.text().ends_with(';');
    Some(match (head.iter().position(ends_clause), &head[..]) {
        (Some(start), _) => match head.get(start + 1).filter(|test| !ends_clause(test)) {
            Some(&test) => (Test::While(without_parentheses(test)), true),
            None => (Test::None, false),
        },
        // Go's `for n > 0` is a `while`.
        (None, &[test]) => (Test::While(without_parentheses(test)), false),
        (None, _) => (Test::None, false),
    })
}

/// Those that have a test. The grammars agree on calling that the `condition`.
fn loops_by_tree_sitter(tree: &tree_sitter::Tree, text: &str) -> Vec<Loop> {
    // The parser is given a line end after the text, which a node may take in.
    let range = |node: tree_sitter::Node| node.start_byte().min(text.len())..node.end_byte().min(text.len());
    let (mut loops, mut waiting) = (Vec::new(), vec![tree.root_node()]);
    while let Some(node) = waiting.pop() {
        waiting.extend(node.named_children(&mut node.walk()).collect::<Vec<_>>().into_iter().rev());
        let keyword = node.child(0).and_then(|first| text.get(range(first))).unwrap_or_default();
        let is_loop = matches!(keyword, "while" | "until" | "do" | "repeat" | "for");
        let Some(mut test) = node.child_by_field_name("condition").filter(|_| is_loop) else { continue };
        while test.kind().starts_with("parenthesized") && test.named_child_count() == 1 {
            test = test.named_child(0).unwrap_or(test);
        }
        let test = match keyword {
            // TypeScript's `for (;;)` has an empty statement there.
            _ if &text[range(test)] == ";" => Test::None,
            "until" | "repeat" => Test::Until(range(test)),
            _ => Test::While(range(test)),
        };
        let (tests_last, is_counted) = (matches!(keyword, "do" | "repeat"), keyword == "for");
        loops.push(Loop {
            whole: node.start_byte()..node.end_byte().min(text.len()),
            test,
            tests_last,
            is_counted,
            is_complete: false,
        });
    }
    loops
}

fn without_parentheses(mut node: SyntaxNode) -> Range<usize> {
    while node.parts().len() == 3
        && node.part(0).is_some_and(|first| first.token() == "(")
        && let Some(inner) = node.part(1)
    {
        node = inner;
    }
    node.range()
}

/// `None` if the node does not define a function, or if that has no name.
fn name_of_function<'t>(language: &str, node: SyntaxNode<'t>) -> Option<SyntaxNode<'t>> {
    if !FUNCTION_RULES.contains(&node.rule()) {
        return None;
    }
    // Where the result's type comes first, a `<` or `[` may be part of that.
    let has_type_first = matches!(language, "c" | "cpp" | "java");
    let ends_name = |next: &str| next == "(" || !has_type_first && matches!(next, "<" | "[" | ";" | ":");
    let tree = node.tree;
    node.tokens().take_while(|token| token.token() != "{").find(|token| {
        let is_name = tree.is_name(token.id) || token.token() == "main";
        is_name && ends_name(tree.text_beside(token.id, 1)) && tree.text_beside(token.id, -1) != "@"
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each as `Form left|name|right|arguments`.
    fn operations(language: &str, text: &str) -> Vec<String> {
        let written = |it: &Operation| {
            let parts = [&it.left, &it.name, &it.right].into_iter().chain(&it.arguments);
            let parts: Vec<&str> = parts.map(|part| &text[part.clone()]).collect();
            format!("{:?} {}", it.form, parts.join("|").trim_end_matches('|'))
        };
        Outline::of(language, text).operations.iter().map(written).collect()
    }

    #[test]
    fn one_statement_has_the_same_operations_in_every_language() {
        let wanted = [
            "Binary n|+=|a[i] + b.f(c, 2) / d",
            "Binary a[i]|+|b.f(c, 2) / d",
            "Subscript a|[|i",
            "Binary b.f(c, 2)|/|d",
            "Call b.f|f||c|2",
            "Member b|f",
        ];
        for (language, before, after) in [
            ("python", "def g(x):\n    ", "\n"),
            ("c", "int t[3], h(int); void g(int x[2]) { ", "; }"),
            ("cpp", "int t[3], h(int); void g(int x[2]) { ", "; }"),
            ("java", "class A { int[] t; void g(int x[]) { ", "; } }"),
            ("javascript", "function g(x) { ", " }"),
            ("go", "package a\nfunc g(x [2]int) { ", " }\n"),
            ("rust", "fn g(x: [u8; 2]) { println!(\"{}\", vec![", "]); }"),
            ("pascal", "var t: array[1..3] of real; begin ", " end."),
        ] {
            let mut found = operations(language, &format!("{before}n += a[i] + b.f(c, 2) / d{after}"));
            found.retain(|it| !it.starts_with("Call println"));
            assert_eq!(found, wanted, "{language}");
        }
    }

    #[test]
    fn a_chain_of_comparisons_has_no_left_or_right() {
        assert_eq!(operations("python", "a < b <= c\n"), ["Binary |<||a|b|c"]);
    }

    #[test]
    fn operations_are_found_after_a_macro_that_only_its_expansion_makes_valid() {
        let text = "#define EACH(i) for (i = 0; i < 9; i++)\nvoid f(int i) { EACH(i) p[0] = *a; }\n";
        assert_eq!(operations("c", text), ["Assignment p[0]|=|*a", "Subscript p|[|0", "Dereference |*|a"]);
    }

    #[test]
    fn loops_have_their_tests_and_functions_their_names() {
        for (language, text, wanted) in [
            ("python", "def f[T](x):\n  while (a): pass\n  for b in c: [d for d in e]\n", "f: while a, over c"),
            ("c", "int *f(void) { do {} while (a); for (;;) {} for (int i = 0; b; i++) {} }", "f: while a, -, while b"),
            ("cpp", "vector<int> A::f() { for (auto a : b) {} for (i = 0; ; i++) {} }", "f: over b, -"),
            ("java", "class A { @B(1) List<C> f() { for (int a : b) {} for (; c; ) {} } }", "f: over b, while c"),
            ("javascript", "function f() { for (const a of b) {} for (let i = 0; c; ) {} }", "f: over b, while c"),
            (
                "go",
                "package a\nfunc (r T) f() { for {}; for a {}; for range b {}; for ; c; {} }\n",
                "f: -, while a, over b, while c",
            ),
            ("rust", "fn f<T>() { loop {} while a {} for b in c {} }", "f: -, while a, over c"),
            ("pascal", "procedure f; begin repeat until a; for i := 1 to 2 do end; begin end.", "f: until a"),
            ("lua", "while (a) do repeat until b end do end if c then end", ": while a, until b"),
            ("ruby", "until a do end; while b do c end # d", ": until a, while b"),
            ("ruby", "<<A\nwhile b", ": "),
            ("typescript", "do {} while (a); for (;;) {} for (; b; ) {}", ": while a, -, while b"),
            ("php", "<?php while ($a) {} ?> while", ": while $a"),
            ("csharp", "while (a) {} for (; b; ) {}", ": while a, while b"),
            ("shell", "while a; do until b; do :; done; done", ": while a, until b"),
        ] {
            let outline = Outline::of(language, text);
            let tests = outline.loops.iter().map(|it| match it.test.clone() {
                Test::None => "-".to_owned(),
                Test::While(test) => format!("while {}", &text[test]),
                Test::Until(test) => format!("until {}", &text[test]),
                Test::Over(items) => format!("over {}", &text[items]),
            });
            let names: String = outline.functions.iter().map(|it| &text[it.name.clone()]).collect();
            assert_eq!(format!("{names}: {}", tests.collect::<Vec<_>>().join(", ")), wanted);
        }
    }
}
