//! After Ctrl+C: the loop that may never end, and its test.

use std::ops::Range;

use regex::regex;
use tree_sitter::Node;

use super::phrases::{self, listed, quoted};
use super::site::{Form, Operation, Site, Source, is_compound, parts_of};

pub struct Loop {
    /// From its keyword to the end of that line, or its test if that comes last.
    pub head: Range<usize>,
    whole: Range<usize>,
    test: Test,
    /// It is a `for`, which usually counts its way to an end.
    is_counted: bool,
    /// The variables of its test, if no line in it sets any of them.
    unchanged: Vec<String>,
}

enum Test {
    None,
    While(Range<usize>),
    Until(Range<usize>),
    /// It goes through the items of this.
    Over(Range<usize>),
}

/// Those around a line, innermost first.
pub fn around(source: &Source, line: Range<usize>) -> Vec<Loop> {
    let mut loops: Vec<Loop> = source.nodes_in(line).into_iter().filter_map(|node| Loop::of(source, node)).collect();
    loops.reverse();
    loops
}

/// For a run that could not say where it was: the one loop of a file that could go on for ever, if there is just one.
pub fn only_suspect(source: &Source) -> Option<Loop> {
    let mut loops = around(source, 0..source.text.len());
    let best = loops.iter().map(Loop::rank).min().filter(|&rank| rank <= 1)?;
    loops.retain(|it| it.rank() == best);
    loops.pop().filter(|_| loops.is_empty())
}

/// For a stack that ran out with no list of calls: where the one function that calls itself does so, if there is just one.
pub fn only_recursion(source: &Source) -> Option<Operation> {
    let calls_itself = |node: Node| {
        let call = source.operation(node).filter(|it| it.form == Form::Call)?;
        let mut around = std::iter::successors(node.parent(), Node::parent);
        let name = around.find_map(name_of_function)?;
        // `Vec::new()` in a function called `new` is another function.
        let callee = source.code(&call.left).trim_start_matches("self.").trim_start_matches("Self::");
        source.code(&name.byte_range()).eq_ignore_ascii_case(callee).then_some((name.id(), call))
    };
    let mut calls = source.nodes_in(0..source.text.len()).into_iter().filter_map(calls_itself);
    let (function, first) = calls.next()?;
    calls.all(|(other, _)| other == function).then_some(first)
}

impl Loop {
    fn of(source: &Source, node: Node) -> Option<Loop> {
        let is_counted = match node.kind() {
            "while_statement" | "while_expression" | "while" | "do_statement" | "repeat" | "loop_expression" => false,
            "for_statement" | "for_in_statement" | "enhanced_for_statement" | "for_range_loop" | "for_expression" => {
                true
            }
            _ => return None,
        };
        // Go's `for` keeps its test in a clause, or has just that test, as a `while` does.
        let clause = parts_of(node).into_iter().next().filter(|part| source.language == "go" && part.kind() != "block");
        let bare = clause.filter(|clause| !clause.kind().ends_with("_clause"));
        let field = |name: &str| clause.unwrap_or(node).child_by_field_name(name).filter(|_| bare.is_none());
        let condition = bare.or(field("condition")).filter(|test| test.kind() != "empty_statement").map(unwrapped);
        let test = match (condition, field("right").or(field("value"))) {
            (Some(test), _) if node.kind() == "repeat" => Test::Until(test.byte_range()),
            (Some(test), _) => Test::While(test.byte_range()),
            (None, Some(items)) => Test::Over(items.byte_range()),
            (None, None) => Test::None,
        };
        let whole = node.byte_range();
        let head = source.code(&whole).lines().next()?.trim_end_matches([' ', '{']);
        let is_counted = is_counted && bare.is_none() && !matches!(test, Test::None);
        let unchanged = condition.and_then(|test| unchanged(source, node, test)).unwrap_or_default();
        let head = match condition {
            Some(test) if matches!(node.kind(), "do_statement" | "repeat") => test.byte_range(),
            _ => whole.start..whole.start + head.len(),
        };
        Some(Loop { head, whole, test, is_counted, unchanged })
    }

    /// The lower, the likelier it is the one that does not end.
    pub fn rank(&self) -> usize {
        match self.test {
            _ if !self.unchanged.is_empty() => 0,
            Test::Over(_) => 3,
            _ => 1 + usize::from(self.is_counted),
        }
    }

    pub fn sentence(&self, site: &Site) -> String {
        let mut sentence = match &self.test {
            Test::None => "This loop may never end: it has no test".to_owned(),
            Test::While(test) if regex!(r"^(?i:true|1)$").is_match(site.code(test)) => {
                format!("This loop may never end: its test, {}, is always true", quoted(site.code(test)))
            }
            Test::While(test) => format!("This loop may never end: it goes on while {}", quoted(site.code(test))),
            Test::Until(test) => format!("This loop may never end: it goes on until {}", quoted(site.code(test))),
            Test::Over(items) => {
                format!("This loop over {} may never end, or may just be long", quoted(site.code(items)))
            }
        };
        if let Some(names) = listed(&self.unchanged) {
            sentence += &format!(", and no line in it sets {}", names.replace(" and ", " or "));
        }
        if let Test::While(test) = &self.test
            && let Some(values) = phrases::values_in(site, test)
        {
            sentence += &format!(" ({values})");
        }
        let code = site.code(&self.whole);
        let reader = regex!(r#"\b(scanf)\s*\(\s*" ?%l*[dfiu]|\b(cin)\s*>>|\.(next(?:Int|Double))\("#).captures(code);
        let skips_word = regex!(r"\b(?:getchar|clear|next|nextLine)\(|%\*").is_match(code);
        match reader.filter(|_| !skips_word).and_then(|found| found.iter().skip(1).flatten().next()) {
            Some(reader) => format!(
                "{sentence}. A `{}` that meets a word where it wants a number fails every time after.",
                reader.as_str()
            ),
            None => sentence + ".",
        }
    }
}

fn unwrapped(mut test: Node<'_>) -> Node<'_> {
    while matches!(test.kind(), "parenthesized_expression" | "condition_clause" | "expression_statement" | "exprParens")
        && let [inner] = parts_of(test)[..]
    {
        test = inner;
    }
    test
}

/// The variables of a test that only compares variables and literals, if the loop does nothing but read them.
fn unchanged(source: &Source, whole: Node, test: Node) -> Option<Vec<String>> {
    let within = |range: Range<usize>| {
        let nodes = source.nodes_in(range.clone()).into_iter();
        nodes.filter(move |node| range.start <= node.start_byte() && node.end_byte() <= range.end)
    };
    let name_of = |node: &Node| source.code(&node.byte_range());
    let is_plain = regex!(r"^(?:[\w\s<>!&|()*/%]|[<>!=]=| [-+] | = |[0-9]\.[0-9])+$").is_match(name_of(&test));
    let is_compared = source.operation(test).is_some() || test.kind() == "boolean_operator";
    let is_computed = |node: Node| source.operation(node).is_some_and(|it| it.form != Form::Binary);
    if !is_plain || !is_compared || name_of(&test).contains(">>") || within(test.byte_range()).any(is_computed) {
        return None;
    }
    let mut names: Vec<&str> = Vec::new();
    for node in within(test.byte_range()).filter(|node| node.kind() == "identifier") {
        if !names.contains(&name_of(&node)) {
            names.push(name_of(&node));
        }
    }
    // The start of a `for` is run only once.
    let start = if matches!(whole.kind(), "for_statement") { test.start_byte() } else { whole.start_byte() };
    let mut mentions = within(start..whole.end_byte()).filter(|node| node.kind() == "identifier");
    let is_set =
        |node: Node| names.iter().any(|name| name.eq_ignore_ascii_case(name_of(&node))) && !is_only_read(source, node);
    if mentions.any(is_set) {
        return None;
    }
    // A function of the program's own may set a global variable, by itself or through others.
    let functions = || within(0..source.text.len()).filter(|node| name_of_function(*node).is_some());
    let is_own = |call: &Operation| {
        functions()
            .filter_map(name_of_function)
            .any(|name| name_of(&name).eq_ignore_ascii_case(source.code(&call.name)))
    };
    let mut calls = within(whole.byte_range()).filter_map(|node| source.operation(node));
    let mut others = functions().filter(|function| !function.byte_range().contains(&whole.start_byte()));
    if calls.any(|it| it.form == Form::Call && is_own(&it)) && others.any(|it| within(it.byte_range()).any(is_set)) {
        return None;
    }
    Some(names.into_iter().map(quoted).collect())
}

/// `None` if the node does not define one.
fn name_of_function(node: Node<'_>) -> Option<Node<'_>> {
    let is_function = regex!(r"^(?:function|method)_(?:definition|declaration|item)$|^defProc$").is_match(node.kind());
    let inner = |node: &Node<'_>| {
        ["header", "declarator", "name"].into_iter().find(|it| node.child_by_field_name(it).is_some())
    };
    let steps =
        std::iter::successors(Some(node).filter(|_| is_function), |node| node.child_by_field_name(inner(node)?));
    steps.skip(1).last()
}

fn is_only_read(source: &Source, name: Node) -> bool {
    let Some(mut parent) = name.parent() else { return false };
    if matches!(parent.kind(), "argument_list" | "arguments" | "exprArgs") {
        parent = parent.parent().unwrap_or(parent);
    }
    let Some(operation) = source.operation(parent) else {
        return matches!(parent.kind(), "interpolation" | "template_substitution" | "subscript_argument_list");
    };
    let (sign, is_right) = (source.code(&operation.name), name.start_byte() >= operation.name.end);
    match operation.form {
        Form::Binary if is_right => sign != ">>",
        Form::Binary => !is_compound(sign),
        Form::Subscript | Form::Assignment => is_right,
        // These two languages pass variables themselves.
        Form::Call if matches!(&*source.language, "cpp" | "pascal") => {
            is_right && regex!(r"^(?i:write|print)").is_match(sign)
        }
        Form::Call => is_right,
        _ => false,
    }
}
