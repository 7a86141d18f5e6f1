//! What to say of a member that its object lacks. To read one is legal, and code may add one at any time, so the
//! answer depends on the use, the object and the rest of the file.

use std::collections::HashSet;

use darn_engine::Edit;
use darn_engine::checker::check::{Finding, Model, Proposal, Severity, describe, insert};
use darn_engine::checker::hir::{Flags, Hir, Literal, Node, NodeId};
use darn_engine::checker::infer::{Fault, Report, Ty, Type};
use darn_engine::checker::resolve::{Kind, Meaning, ModuleId, Symbol};
use darn_engine::checker::spelling::Likeness;

use super::checks::is_certain;
use super::{CHAINED, OBJECT};

/// Where the object is unknown, a name that is nearly one of these is still a likely slip.
const EVERYDAY: &str = "length push slice splice split indexOf includes forEach filter reduce toUpperCase toLowerCase \
    toFixed toString getElementById getElementsByClassName getElementsByTagName querySelector querySelectorAll \
    addEventListener appendChild createElement classList preventDefault textContent";
/// The same where it is called.
const EVERYDAY_METHODS: &str = "charAt charCodeAt concat entries every findIndex hasOwnProperty join lastIndexOf \
    localeCompare padEnd padStart repeat replace replaceAll reverse shift sort startsWith endsWith substring trim unshift \
    values";
/// Methods that other languages have, each with what JavaScript has for it.
const FOREIGN: [(&str, &str); 6] = [
    ("append", "push"),
    ("contains", "includes"),
    ("lower", "toLowerCase"),
    ("upper", "toUpperCase"),
    ("strip", "trim"),
    ("size", "length"),
];

/// What the whole file shows of how its objects get their members.
#[derive(Default)]
pub struct Survey<'m> {
    /// The names of all members that it declares, and all its strings, which may be keys.
    keys: HashSet<&'m str>,
    /// Whether it gives objects members without naming them.
    is_reflective: bool,
    /// Whether other files can use what it declares.
    exports: bool,
    /// Whether it uses a page or a package, whose objects darn does not know.
    has_other_objects: bool,
    /// The variables whose object is handed on, so that other code may add to it.
    handed_on: HashSet<Symbol>,
}

impl<'m> Survey<'m> {
    pub fn of(model: &Model<'m>) -> Survey<'m> {
        let (hir, mut survey) = (model.hir, Survey::default());
        for node in model.module.nodes() {
            let parent = hir.parent(node).unwrap_or(node);
            match (hir[node], hir[parent]) {
                (Node::Literal(Literal::Text), _) => {
                    _ = survey.keys.insert(hir.text(node).trim_matches(['"', '\'', '`']))
                }
                (Node::Index { base, .. }, _) if hir.assignment_to(node).is_some() => {
                    survey.is_reflective |= model.library_class(model.type_of(base)) != "Array";
                }
                (Node::Other { tag: "export", .. }, _) => survey.exports = true,
                (Node::Import { .. }, _) => survey.has_other_objects = true,
                (Node::Name, _)
                    if matches!(
                        hir.text(node),
                        "require"
                            | "document"
                            | "$"
                            | "jQuery"
                            | "window"
                            | "classList"
                            | "FormData"
                            | "URLSearchParams"
                            | "URL"
                            | "Headers"
                    ) =>
                {
                    survey.has_other_objects = true
                }
                (Node::Name, _) if hir.text(node) == "exports" => survey.exports = true,
                (Node::Name, Node::Member { name, .. }) if name == node => {
                    let names =
                        ["assign", "defineProperty", "defineProperties", "setPrototypeOf", "prototype", "__proto__"];
                    survey.is_reflective |= names.contains(&hir.text(node));
                }
                (
                    Node::Name,
                    Node::Member { .. } | Node::Index { .. } | Node::Other { tag: "template" | "keys", .. },
                ) => {}
                (Node::Name, _) if model.library_call(parent) == "log" || model.module.is_declared_name(node) => {}
                (Node::Name, _) => survey.handed_on.extend(model.meaning(node).symbol()),
                _ => {}
            }
        }
        let members =
            model.module.classes().flat_map(|index| model.declared_in(Symbol { module: ModuleId::MAIN, index }));
        survey.keys.extend(members.map(|member| model.types.name(member)));
        survey
    }
}

/// Whether the line throws if this value is `undefined`.
fn is_needed(hir: &Hir, value: NodeId) -> bool {
    hir.parent(value).is_some_and(|parent| match hir[parent] {
        _ if hir.has(parent, CHAINED) => false,
        Node::Call { callee: first, .. } | Node::New { class: first, .. } | Node::Each { iterable: first, .. } => {
            first == value
        }
        Node::Member { receiver: first, .. } | Node::Index { base: first, .. } => first == value,
        _ => false,
    })
}

/// Whether the program asks if there is such a value.
fn is_tested(hir: &Hir, value: NodeId) -> bool {
    hir.parent(value).is_some_and(|parent| match hir[parent] {
        Node::Parentheses(_) => is_tested(hir, parent),
        Node::If { .. } | Node::Loop { .. } | Node::Not(_) | Node::And(..) | Node::Or(..) => true,
        Node::Conditional { test, .. } => test == value,
        Node::Unary { operator, .. } => matches!(hir.text(operator), "typeof" | "delete"),
        Node::Binary { left, operator, right } => {
            hir.text(operator) == "??" || [left, right].iter().any(|&it| matches!(hir.text(it), "undefined" | "null"))
        }
        _ => hir.has(parent, CHAINED),
    })
}

fn is_slip_for(written: &str, meant: &str) -> bool {
    written != meant && Likeness::of(written, meant).is_near(written.len().max(meant.len()))
}

/// The member of a type that a name is nearly spelt as.
fn nearest<'m>(model: &Model<'m>, receiver: Ty, name: &str) -> Option<&'m str> {
    let ancestry = model.ancestry(model.class(model.member_holder(receiver)?)?);
    let members = ancestry.classes.iter().flat_map(|&class| model.types.declared_in(class));
    members.map(|member| model.types.name(member)).find(|meant| is_slip_for(name, meant))
}

/// For a report of [`Fault::UnknownMember`] on anything but a module or `undefined`.
pub fn missing(model: &Model, survey: &Survey, report: &Report, receiver: Ty) -> Option<Finding> {
    let severity = severity(model, survey, report, receiver)?;
    let finding = describe(model, report)?;
    Some(Finding {
        is_doubt: severity == Severity::Doubt || !is_certain(model, report),
        report: Some(*report),
        ..finding
    })
}

fn severity(model: &Model, survey: &Survey, report: &Report, receiver: Ty) -> Option<Severity> {
    let (hir, name, whole) = (model.hir, model.hir.text(report.node), model.hir.parent(report.node)?);
    let object = if let Node::Member { receiver, .. } = hir[whole] { Some(receiver) } else { None };
    let (throws, class) = (is_needed(hir, whole), model.class(model.member_holder(receiver)?)?);
    let doubt_if_near = || nearest(model, receiver, name).map(|_| Severity::Doubt);
    let is_keyed = survey.keys.contains(name);
    if model.is_library(class) {
        return match model.name(class) {
            // An element may be of a kind that darn does not know, and a function may be given members.
            "Element" => doubt_if_near(),
            "Function" => {
                let is_own = matches!(model.get(receiver), Type::Function(it, _) if !model.is_library(it));
                (throws && is_own && !is_keyed && !survey.is_reflective).then_some(Severity::Doubt)
            }
            "Document" if throws => doubt_if_near().map(|_| Severity::Error),
            "Document" => doubt_if_near(),
            _ if is_keyed && survey.is_reflective => None,
            _ if throws => Some(Severity::Error),
            _ if report.call.is_some() || is_tested(hir, whole) => doubt_if_near(),
            _ => Some(Severity::Doubt),
        };
    }
    let is_own = object.is_some_and(|it| matches!(hir[it], Node::This | Node::Super));
    let is_literal = model.flags(class).has(OBJECT);
    let is_kept = || {
        let variable = object.filter(|&it| hir[it] == Node::Name).and_then(|it| model.meaning(it).symbol());
        variable.is_some_and(|it| model.kind(it) == Kind::Variable && !survey.handed_on.contains(&it))
    };
    match () {
        // A subclass may have it, or the object that the method is lent to.
        () if is_own && is_keyed => None,
        () if survey.is_reflective || is_own && (survey.exports || is_literal) => doubt_if_near().filter(|_| !is_keyed),
        () if throws && (!is_literal || is_kept()) => Some(Severity::Error),
        () if throws || is_own && !is_tested(hir, whole) => Some(Severity::Doubt),
        () if is_keyed && report.call.is_some() => None,
        () => doubt_if_near(),
    }
}

/// A member that inference lets pass, because it is assigned or its object is unknown. `survey` is asked last.
pub fn unchecked<'s>(model: &Model, survey: impl Fn() -> &'s Survey<'s>, member: NodeId) -> Option<Finding> {
    let hir = model.hir;
    let Node::Member { receiver, name } = hir[member] else { return None };
    let (written, ty, call) = (hir.text(name), model.type_of(receiver), hir.call_of(member));
    if model.meaning(name) != Meaning::Unseen || hir.has(member, Flags::BINDS) {
        return None;
    }
    let doubt = |kind: &str, message: String, edit: Edit| {
        let finding = Finding::doubt(kind, hir.range(name), message).offering([Proposal::new([edit]).guess()]);
        Some(finding).filter(|_| !survey().keys.contains(written))
    };
    let meant = match hir.assignment_to(member).map(|it| hir[it]) {
        None if ty.is_known() || model.module.assigns_member(written) => return None,
        None if is_left_uncalled(hir, member, written) => {
            return doubt(
                "not-called",
                "Without `()`, this function is not called.".to_owned(),
                insert(hir.end(name), "()"),
            );
        }
        None if let Some((call, &(_, meant))) = call.zip(FOREIGN.iter().find(|(foreign, _)| *foreign == written)) => {
            // A page's objects have some of these, and so may those of any package.
            let takes = usize::from(matches!(meant, "push" | "includes"));
            if hir.arguments(call).len() != takes || survey().has_other_objects {
                return None;
            }
            let end = hir.end(if meant == "length" { call } else { name });
            let message = format!("An array or a text has no `{written}`; JavaScript calls that `{meant}`.");
            return doubt("unseen-name", message, Edit::new(hir.start(name)..end, meant));
        }
        None => {
            let methods = EVERYDAY_METHODS.split(' ').filter(|_| call.is_some());
            let mut all = EVERYDAY.split(' ').chain(methods);
            all.clone()
                .find(|&meant| is_everyday_slip(written, meant, call.is_some()))
                .filter(|_| all.all(|it| it != written))?
        }
        // A plain assignment makes a member, which is fine unless the object is the page's.
        Some(Node::Assign { operator: None, .. }) if model.library_class(ty) != "Element" => return None,
        Some(_) if matches!(model.get(ty), Type::Instance(..)) => nearest(model, ty, written)?,
        Some(_) => return None,
    };
    doubt("unseen-name", format!("`{written}` looks like a slip for `{meant}`."), Edit::new(hir.range(name), meant))
}

/// `letters.reverse.join("")`
fn is_left_uncalled(hir: &Hir, member: NodeId, name: &str) -> bool {
    let next = hir.parent(member).filter(|&it| matches!(hir[it], Node::Member { receiver, .. } if receiver == member));
    matches!(name, "reverse" | "sort" | "shift" | "pop" | "trim" | "toUpperCase" | "toLowerCase" | "toString")
        && next
            .and_then(|it| hir.last_name(it))
            .is_some_and(|it| EVERYDAY.split(' ').chain(EVERYDAY_METHODS.split(' ')).any(|known| known == hir.text(it)))
}

/// Many real words are one letter from a short name: `filters` and `reducer` are not typos.
fn is_everyday_slip(written: &str, meant: &str, is_called: bool) -> bool {
    let initial = |name: &str| name.bytes().next().map(|it| it.to_ascii_lowercase());
    if written.len().abs_diff(meant.len()) > 1 || initial(written) != initial(meant) || written.starts_with(meant) {
        return false;
    }
    match Likeness::of(written, meant) {
        Likeness::Case => !written.contains('_') && (is_called || !written.starts_with(char::is_uppercase)),
        Likeness::Swapped => true,
        Likeness::OneSlip if meant.len() > 7 || meant == "length" => !meant.starts_with(written),
        // A letter is left out from the middle.
        Likeness::OneSlip => {
            is_called && written.len() > 3 && written.len() < meant.len() && !meant.starts_with(written)
        }
        _ => false,
    }
}

/// Whether a report is for [`missing`] to judge, and on what type.
pub fn receiver_of(model: &Model, report: &Report) -> Option<Ty> {
    let Fault::UnknownMember { receiver } = report.fault else { return None };
    Some(receiver).filter(|&it| !report.is_partial && it != Ty::NULL && !matches!(model.get(it), Type::Module(_)))
}
