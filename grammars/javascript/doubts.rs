//! Code that is legal and seldom meant, where it takes types to tell. `doubts.darn` has what shapes can tell.

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal, insert};
use darn_engine::checker::hir::{Flags, Node, NodeId};
use darn_engine::checker::infer::Type;
use darn_engine::checker::resolve::{Kind, Symbol};

/// A statement that only works out a value.
pub fn wasted(model: &Model, value: NodeId) -> Option<Finding> {
    let hir = model.hir;
    match hir[value] {
        Node::Index { base, index } if matches!(model.get(model.type_of(base)), Type::Function(..)) => {
            let (opener, end) =
                (hir.end(base) + model.tree.text[hir.end(base)..hir.start(index)].find('[')?, hir.end(value));
            let fix = Proposal::new([Edit::new(opener..opener + 1, "("), Edit::new(end - 1..end, ")")]);
            Some(
                Finding::doubt("not-an-array", opener..opener + 1, "This is a function, so it takes `(` and `)`.")
                    .offering([fix]),
            )
        }
        Node::Member { name, .. } if matches!(model.get(model.type_of(value)), Type::Function(..)) => {
            let finding = Finding::doubt("not-called", hir.range(name), "Without `()`, this function is not called.");
            Some(finding.offering([Proposal::new([insert(hir.end(value), "()")])]))
        }
        Node::Call { callee, .. } => {
            let Node::Member { receiver, name } = hir[callee] else { return None };
            let changes_nothing = model.primitive_name(model.type_of(receiver)) == "string"
                && model.primitive_name(model.type_of(value)) == "string"
                && hir.arguments(value).iter().all(|&it| matches!(hir[it], Node::Literal(_)));
            (changes_nothing && hir[receiver] == Node::Name).then(|| {
                let message =
                    format!("{} gives new text and leaves {} as it is.", model.quote(name), model.quote(receiver));
                let fix = Proposal::new([insert(hir.start(value), format!("{} = ", hir.text(receiver)))]).guess();
                let is_constant = model.declaring_item(receiver).is_some_and(|it| hir.has(it, Flags::CONST));
                Finding::doubt("no-effect", hir.range(name), message).offering((!is_constant).then_some(fix))
            })
        }
        _ => None,
    }
}

/// A call that is legal for all that darn knows, and comes from another language.
pub fn odd_call(model: &Model, call: NodeId, callee: NodeId) -> Option<Finding> {
    let (hir, name) = (model.hir, model.hir.last_name(callee)?);
    let has_arguments = !hir.arguments(call).is_empty();
    if hir[callee] == Node::Name && has_arguments && model.library_call(call) == "print" {
        let message = "`print` sends the page to a printer; to show a value, write `console.log`.";
        let fix = Proposal::new([Edit::new(hir.range(name), "console.log")]).guess();
        return Some(Finding::doubt("unseen-name", hir.range(name), message).offering([fix]));
    } else if hir[callee] == Node::Name {
        return called_array(model, call, callee);
    } else if has_arguments || model.type_of(callee).is_known() {
        return None;
    }
    let message = match model.symbol(name) {
        Some(getter) if model.flags(getter).has(Flags::PROPERTY) && !returns_function(model, getter) => {
            "is a getter, so it is"
        }
        None if hir.text(name) == "length" => "of an array or a text is",
        _ => return None,
    };
    let finding = Finding::doubt(
        "not-a-function",
        hir.range(name),
        format!("{} {message} written without `()`.", model.quote(name)),
    );
    Some(finding.offering([Proposal::new([Edit::new(hir.end(callee)..hir.end(call), "")]).guess()]))
}

/// Whether a getter may give a function: it does not end by returning a sum, a template or a plain value.
fn returns_function(model: &Model, getter: Symbol) -> bool {
    let hir = model.hir_of(getter);
    let mut results = hir.descendants(model.declaration(getter).item).filter_map(|it| match hir[it] {
        Node::Return(value) => value,
        _ => None,
    });
    !results.any(|it| matches!(hir[it], Node::Binary { .. } | Node::Literal(_) | Node::Other { tag: "template", .. }))
}

/// `i <= items.length` in a loop whose first statement reads `items[i]`.
pub fn past_the_end(model: &Model, test: NodeId, body: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let Node::Binary { left: counter, operator, right } = hir[test] else { return None };
    let Node::Member { receiver, name } = hir[right] else { return None };
    if hir.text(operator) != "<=" || hir.text(name) != "length" {
        return None;
    }
    let first = if let Node::Block(all) = hir[body] { *hir.list(all).first()? } else { body };
    let is_read = |it: NodeId| matches!(hir[it], Node::Index { base, index } if hir.text(base) == hir.text(receiver) && hir.text(index) == hir.text(counter));
    let read = hir.descendants(first).find(|&it| is_read(it))?;
    // A loop that compares the item, or the counter, may mean to go one further.
    let is_compared = |it: NodeId| matches!(hir[it], Node::Binary { operator, .. } if hir.text(operator).contains("==") || hir.text(operator) == "!=");
    if hir
        .ancestors(read)
        .take_while(|&it| it != body)
        .any(|it| is_compared(it) || matches!(hir[it], Node::Or(..) | Node::Conditional { .. }))
    {
        return None;
    }
    let message = format!("The last item is at `{} - 1`, so with `<=` this loop goes one too far.", hir.text(right));
    let fix = Proposal::new([Edit::new(hir.range(operator), "<")]).guess();
    Some(Finding::doubt("past-the-end", hir.range(operator), message).offering([fix]))
}

/// `letters(i)`, where other lines take `letters` for an array or a text.
fn called_array(model: &Model, call: NodeId, name: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let symbol = model
        .meaning(name)
        .symbol()
        .filter(|&it| model.kind(it) == Kind::Parameter || model.kind(it) == Kind::Variable)?;
    let is_of_array = |&other: &NodeId| match hir.parent(other).map(|it| hir[it]) {
        Some(Node::Index { base, index }) => base == other && model.primitive_name(model.type_of(index)) == "number",
        Some(Node::Member { name, .. }) => {
            matches!(hir.text(name), "push" | "split" | "slice" | "includes" | "indexOf" | "join")
        }
        _ => false,
    };
    let is_bound = |&other: &NodeId| model.text_beside(other, -1) == "<" && model.text_beside(other, 2) == "length";
    let (&[_], uses) = (hir.arguments(call), model.uses_of(symbol)) else { return None };
    let is_tested = |&other: &NodeId| model.text_beside(other, -1) == "typeof" || hir.assignment_to(other).is_some();
    if model.type_of(name).is_known()
        || uses.len() > 32
        || !uses.iter().any(|it| is_of_array(it) || is_bound(it))
        || uses.iter().any(is_tested)
    {
        return None;
    }
    let opener =
        model.tree.range(model.tree.beside_range(hir.range(name), 1).filter(|&it| model.tree.text(it) == "(")?);
    let fix = Proposal::new([Edit::new(opener, "["), Edit::new(hir.end(call) - 1..hir.end(call), "]")]).guess();
    let message = format!("{} is used as an array or a text elsewhere, and that takes `[` and `]`.", model.quote(name));
    Some(Finding::doubt("not-a-function", hir.range(name), message).offering([fix]))
}
