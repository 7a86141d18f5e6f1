//! Turns Java's parse tree into the checker's: the file, with its package and imports.

mod expressions;
mod items;
mod statements;
mod types;

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, List, Node, NodeId};
use darn_engine::checker::lower::{Lower, Lowering};

use super::{Java, tag};

impl Lower for Java {
    fn lower<'t>(&self, cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
        match node.rule() {
            "" => expressions::token(cx, node),
            "package" => package(cx, node),
            "import" => import(cx, node),
            "module" => Some(cx.group(node, &[])),
            "annotation" => items::annotation(cx, node),
            "generic" | "inner" | "array_type" | "annotated_type" => Some(types::lower(cx, node)),
            "block" | "local" | "simple" | "statement" | "if" | "while" | "do" | "for" | "synchronized" | "try" => {
                statements::lower(cx, node)
            }
            "type_declaration" | "local_type" | "class" | "interface" | "enum" | "record" | "annotation_type" => {
                items::class(cx, node)
            }
            _ => expressions::lower(cx, node),
        }
    }

    fn file<'t>(&self, cx: &mut Lowering<'t>, root: SyntaxNode<'t>) -> Vec<NodeId> {
        let (mut waiting, mut all, mut members) = (vec![root], Vec::new(), Vec::new());
        let mut is_compact = false;
        while let Some(node) = waiting.pop() {
            match node.rule() {
                "package" | "import" | "module" => all.push(cx.lower(node)),
                "file" | "imports" | "compact" => waiting.extend(node.parts().rev()),
                "" if node.token().is_empty() => waiting.extend(node.parts().rev()),
                rule => {
                    is_compact |= rule == "main";
                    items::member(cx, node, items::Owner::default(), &mut members);
                }
            }
        }
        // Methods that stand in no class belong to one that has no name, and see all of java.base.
        if is_compact {
            let module = cx.add_spelt(0..0, Node::Word, "java.base");
            all.push(cx.tagged(0..0, tag::IMPORT, &[module]));
            let (list, start) = (cx.add_list(&members), members.first().map_or(0, |&first| cx.start(first)));
            let class = Node::Class { name: None, generics: List::EMPTY, bases: List::EMPTY, members: list };
            members = vec![cx.add(start..root.range().end, class)];
        }
        all.extend(members);
        all
    }
}

/// A dotted name as one word, without any blanks in it.
fn dotted(cx: &mut Lowering, name: SyntaxNode) -> NodeId {
    cx.add_spelt(name, Node::Word, &name.tokens().map(SyntaxNode::text).collect::<String>())
}

fn package<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let name = dotted(cx, node.after("package")?);
    // The JDK's own sources declare a second copy of the library's classes, which would clash with the table's.
    cx.file_flags |= (Flags::QUIET | Flags::OPEN).when(cx.text(name).starts_with("java."));
    Some(cx.tagged(node, tag::PACKAGE, &[name]))
}

fn import<'t>(cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
    let path = match node.has(".") {
        false => dotted(cx, node.part(2)?),
        true => {
            let mut names = node.tokens().skip(1).filter(|it| !matches!(it.text(), "static" | "." | "*" | ";"));
            let first = cx.name(names.next()?);
            names.fold(first, |receiver, name| expressions::member(cx, receiver, name))
        }
    };
    let import = cx.tagged(node, tag::IMPORT, &[path]);
    Some(cx.flag(import, Flags::STATIC.when(node.has("static")) | Flags::REST.when(node.has("*"))))
}
