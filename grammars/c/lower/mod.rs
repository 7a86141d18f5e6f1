//! Lowers C. The grammar has no table of names, so what each name is gets noted here as it is declared.

pub mod declarations;
pub mod declarators;
pub mod expressions;
mod macros;
pub mod records;
pub mod specifiers;
pub mod statements;

use darn_engine::checker::SyntaxNode;
use darn_engine::checker::hir::{Flags, MOST_HEIGHT, NodeId};
use darn_engine::checker::lower::preprocessor::Directives;
use darn_engine::checker::lower::{Lower, Lowering};

use super::C;

impl Lower for C {
    fn lower<'t>(&self, cx: &mut Lowering<'t>, node: SyntaxNode<'t>) -> Option<NodeId> {
        match node.rule() {
            "declaration" | "local" | "external" | "member" => {
                declarations::declaration(cx, node, declarations::c_item)
            }
            "function" | "local_function" => declarations::function(cx, node, declarations::c_item),
            "structure" => records::structure(cx, node),
            "enumeration" | "enumeration_ahead" => records::enumeration(cx, node),
            "attributes" | "item" => Some(cx.group(node, &[])),
            _ => statements::lower(cx, node).or_else(|| expressions::lower(cx, node)),
        }
    }

    fn file<'t>(&self, cx: &mut Lowering<'t>, root: SyntaxNode<'t>) -> Vec<NodeId> {
        let directives = Directives::read(cx.tree);
        macros::note(cx, &directives);
        let code: Vec<NodeId> = root.parts_as("file").map(|part| cx.lower(part)).collect();
        // A header, or a piece of a file, may use whatever stands above the line that includes it.
        let is_fragment = directives.is_guarded || directives.headers.is_empty();
        let has_main = cx.is_noted("main", VALUE, 0);
        cx.file_flags |= Flags::OPEN.when(is_fragment && !has_main && !cx.is_outline);
        let mut items = macros::lower(cx, &directives);
        items.extend(code);
        items
    }
}

const TYPE: &str = "type";
const VALUE: &str = "value";

/// Notes a declared name until the end of its scope.
pub fn declare<'t>(cx: &mut Lowering<'t>, name: SyntaxNode<'t>, is_type: bool) {
    let is_scope = |it: &SyntaxNode| {
        let is_own_name =
            it.rule() == "function" && it.find("suffix").is_some_and(|it| name.range().end <= it.range().start);
        matches!(it.rule(), "block" | "for" | "function" | "lambda") && !is_own_name
            || it.rule() == "structure" && !is_type
    };
    let mut around = std::iter::successors(name.parent(), |it| it.parent()).take(MOST_HEIGHT.into());
    let until = around.find(is_scope).map_or(usize::MAX, |scope| scope.range().end);
    cx.note(name.text(), if is_type { TYPE } else { VALUE }, until);
}

/// Whether a name is a type's; `None` if neither the text above nor the library says.
pub fn is_type(cx: &Lowering, name: SyntaxNode) -> Option<bool> {
    let is = |what| cx.is_noted(name.text(), what, name.range().start);
    match (is(TYPE), is(VALUE)) {
        (true, true) => None,
        (false, false) => {
            let export = cx.tree.language.exports_named(name.text()).iter().find(|it| it.keyword != "module")?;
            Some(matches!(export.keyword, "class" | "alias")).filter(|_| !export.flags.has(Flags::RARE | Flags::TAG))
        }
        (is_type, _) => Some(is_type),
    }
}
