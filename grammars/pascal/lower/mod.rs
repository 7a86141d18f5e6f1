//! Lowers a Pascal file and its statements, and hands the other rules to the modules beside this one.

mod declarations;
mod expressions;

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::{Lower, Lowering};

use super::{BORLAND, HELPED, OWN_JUMPS, Pascal};

impl Lower for Pascal {
    fn lower<'t>(&self, cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
        match node.rule() {
            "heading" => {
                let name = cx.word(node.part(1)?);
                Some(cx.tagged(node, "heading", &[name]))
            }
            "uses" => uses(cx, node),
            "compound" => Some(statements(cx, node, node.find("statements"))),
            "unit_end" => {
                let all: Vec<_> = node.all("statements").map(|it| statements(cx, it, Some(it))).collect();
                Some(cx.group(node, &all))
            }
            "statement" => {
                let (label, body) = (cx.word(node.part(0)?), node.last()?);
                let body = match node.find_token("goto") {
                    Some(goto) => {
                        let target = Some(cx.word(body));
                        cx.add(goto.range().start..node.range().end, Node::Goto(target))
                    }
                    None if matches!(body.token(), ":" | ")") => cx.group(body, &[]),
                    None => statement(cx, body),
                };
                Some(if node.has(":") { cx.add(node, Node::Labelled { label, body }) } else { body })
            }
            "if" => {
                let (test, then) = (cx.lower(node.part(1)?), body_after(cx, node, "then"));
                let otherwise = node.has("else").then(|| body_after(cx, node, "else"));
                Some(cx.add(node, Node::If { test, then, otherwise }))
            }
            "while" => {
                let (test, body) = (Some(cx.lower(node.part(1)?)), body_after(cx, node, "do"));
                Some(cx.add(node, Node::Loop { test, step: None, body, otherwise: None }))
            }
            "repeat" => {
                let (body, test) = (statements(cx, node, node.find("statements")), cx.lower(node.last()?));
                let test = Some(cx.add(node.last()?, Node::Not(test)));
                let whole = cx.add(node, Node::Loop { test, step: None, body, otherwise: None });
                Some(cx.flag(whole, Flags::TESTS_LAST))
            }
            "for" => for_loop(cx, node),
            "case" => case(cx, node),
            "with" => with(cx, node),
            "try" => attempt(cx, node),
            "raise" => {
                let parts = cx.lower_all(node.all("expression"));
                let thrown = Some(cx.add(node, Node::Other { tag: "", parts }));
                Some(cx.add(node, Node::Throw(thrown)))
            }
            "labels" | "assembly" => Some(cx.tagged(node, "", &[])),
            _ => declarations::lower(cx, node).or_else(|| expressions::lower(cx, node)),
        }
    }

    fn file<'t>(&self, cx: &mut Lowering<'t>, root: SyntaxNode<'t>) -> Vec<NodeId> {
        let whole = root.part(0).filter(|it| matches!(it.rule(), "unit" | "library")).unwrap_or(root);
        cx.file_flags |= survey(whole);
        let is_outline = cx.is_outline;
        let is_wanted = |part: &SyntaxNode| !is_outline || part.token() != "implementation";
        let parts = whole.parts().take_while(is_wanted).enumerate().filter_map(|(at, part)| match part.token() {
            _ if at == 1 && whole.id != root.id => {
                let name = cx.word(part);
                Some(cx.tagged(part, "heading", &[name]))
            }
            "" if !part.is("hint") => Some(cx.lower(part)),
            _ => None,
        });
        parts.collect()
    }
}

/// What the directives and a few words say of the whole file.
fn survey(file: SyntaxNode) -> Flags {
    let (text, mut flags) = (file.tree.text.to_ascii_lowercase(), Flags::NONE);
    let uses = file.find("uses").map_or(0..0, SyntaxNode::range);
    for (at, _) in text.match_indices("{$").chain(text.match_indices("*$")) {
        let starts = |words: &[&str]| words.iter().any(|word| text[at + 2..].starts_with(word));
        let mode = text[at + 2..].strip_prefix("mode ").unwrap_or_default().trim_start();
        if starts(&["if"]) && uses.contains(&at) {
            flags |= Flags::OPEN;
        } else if starts(&["if", "i ", "include ", "macro", "scopedenums"])
            || ["mac", "iso", "ext"].iter().any(|it| mode.starts_with(it))
        {
            // The compiler may see another text than darn does, or read it by other rules.
            flags |= Flags::OPEN | Flags::QUIET;
        }
        flags |=
            BORLAND.when(mode.starts_with("delphi") || mode.starts_with("tp") || starts(&["apptype", "modeswitch"]));
    }
    let declares =
        |name: &str| text.contains(&format!("procedure {name}")) || text.contains(&format!("function {name}"));
    flags
        | HELPED.when(text.contains("helper"))
        | OWN_JUMPS.when(["break", "continue", "exit"].into_iter().any(declares))
}

fn is_name(node: SyntaxNode) -> bool {
    node.tree.is_name(node.id)
}

fn uses(cx: &mut Lowering, node: SyntaxNode) -> Option<NodeId> {
    let mut all = Vec::new();
    for unit in node.all("dotted") {
        // `sysutils` has helpers for numbers and strings.
        cx.file_flags |= HELPED.when(!["crt", "math"].iter().any(|it| unit.text().eq_ignore_ascii_case(it)));
        let module = cx.word(unit);
        all.push(cx.add(unit, Node::Import { module, member: None, binding: None }));
    }
    Some(cx.group(node, &all))
}

fn statements<'t>(cx: &mut Lowering<'t>, whole: SyntaxNode<'t>, list: Option<SyntaxNode<'t>>) -> NodeId {
    let parts = list.into_iter().flat_map(|it| it.parts_as("statements")).filter(|it| it.token() != ";");
    let all: Vec<_> = parts.map(|it| statement(cx, it)).collect();
    cx.group(whole, &all)
}

/// The statement after a keyword. An empty one has no node in the parse tree.
fn body_after<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>, keyword: &str) -> NodeId {
    match node.after(keyword).filter(|it| it.is("statement")) {
        Some(body) => statement(cx, body),
        None => cx.group(node.range().end..node.range().end, &[]),
    }
}

fn statement<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> NodeId {
    if !node.is("variable") {
        return cx.lower(node);
    }
    let (first, arguments) = (node.part(0).unwrap_or(node), node.part(1));
    let is_jump = |word: &str| first.text().eq_ignore_ascii_case(word) && !cx.file_flags.has(OWN_JUMPS);
    let lowered = match arguments {
        None if is_jump("break") => Node::Break(None),
        None if is_jump("continue") => Node::Continue(None),
        _ if is_jump("exit") && arguments.is_none_or(|it| it.rule() == "arguments" && it.parts().len() <= 3) => {
            Node::Return(arguments.and_then(|it| it.find("argument")).map(|it| cx.lower(it)))
        }
        _ => Node::Statement(cx.lower(node)),
    };
    cx.add(node, lowered)
}

fn for_loop<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let counter: Vec<_> = node.parts().skip(1).take_while(|it| !matches!(it.token(), ":=" | "in")).collect();
    let mut target = cx.name(*counter.first()?);
    if let [first, .., last] = counter[..] {
        let mut parts = vec![target];
        parts.extend(counter[1..].iter().filter(|&&it| is_name(it) || it.token().is_empty()).map(|&it| cx.lower(it)));
        target = cx.tagged(first.range().start..last.range().end, "", &parts);
        cx.flag(target, Flags::QUIET);
    }
    let bounds: Vec<_> = node.all("expression").map(|it| cx.lower(it)).collect();
    let iterable = match bounds[..] {
        [first, last] => {
            let range = cx.start(first)..cx.end(last);
            cx.tagged(range, "bounds", &bounds)
        }
        _ => *bounds.first()?,
    };
    let body = body_after(cx, node, "do");
    Some(cx.add(node, Node::Each { target, iterable, body, otherwise: None }))
}

fn case<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let (subject, mut cases) = (cx.lower(node.part(1)?), Vec::new());
    for arm in node.all("arm") {
        let (labels, body) = (expressions::ranges(cx, arm.part(0)), body_after(cx, arm, ":"));
        cases.push(cx.add(arm, Node::Case { labels, body }));
    }
    if let Some(rest) = node.find("statements") {
        let body = statements(cx, rest, Some(rest));
        let default = cx.add(rest, Node::Case { labels: List::EMPTY, body });
        cases.push(cx.flag(default, Flags::DEFAULT));
    }
    let cases = cx.add_list(&cases);
    Some(cx.add(node, Node::Switch { subject, cases }))
}

/// `with a, b do` is one `with` inside another. Each has its record and then its body.
fn with<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let heading: Vec<_> = node.parts().skip(1).take_while(|it| it.token() != "do").collect();
    let mut records = Vec::new();
    for record in heading.split(|it| it.token() == ",") {
        records.push(match *record {
            [value, word, class] if word.token() == "as" => {
                let (value, to) = (cx.lower(value), declarations::written(cx, class));
                cx.add(record[0].range().start..class.range().end, Node::Cast { to, value })
            }
            [only] | [_, only, _] => cx.lower(only),
            _ => return None,
        });
    }
    let body = body_after(cx, node, "do");
    Some(records.into_iter().rev().fold(body, |body, record| cx.tagged(node, "with", &[record, body])))
}

fn attempt<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let body = statements(cx, node.part(1)?, node.part(1).filter(|it| it.is("statements")));
    let mut rest = Vec::new();
    for part in node.parts().skip(2) {
        if part.rule() == "handler" {
            let typed = declarations::written(cx, part.find("type_name")?);
            let name = part.part(1).filter(|_| part.has(":")).map(|it| cx.name(it));
            let caught = cx.add(part.part(1)?, Node::Variable { name, typed: Some(typed), value: None });
            let parts = [cx.flag(caught, Flags::INITIALISED), body_after(cx, part, "do")];
            rest.push(cx.block(part, &parts));
        } else if part.is("statements") {
            rest.push(statements(cx, part, Some(part)));
        }
    }
    let (handlers, finally) = if node.has("finally") { (List::EMPTY, rest.pop()) } else { (cx.add_list(&rest), None) };
    // With nothing after `except`, the run goes on from wherever it was stopped.
    let handlers = if node.has("except") && rest.is_empty() {
        let empty = cx.group(node.last()?, &[]);
        cx.add_list(&[empty])
    } else {
        handlers
    };
    Some(cx.add(node, Node::Try { body, handlers, otherwise: None, finally }))
}
