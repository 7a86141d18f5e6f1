//! Formats in the notation of `printf` that do not fit their arguments.

use std::ops::Range;

use super::{Finding, Model, Proposal, insert};
use crate::checker::hir::{Flags, Literal, Node, NodeId};
use crate::checker::infer::{Ty, Type};
use crate::checker::resolve::Meaning;
use crate::language::naming::{FormatStyle, Sort};
use crate::text::Edit;

/// One `%d` or the like.
#[derive(Clone)]
pub struct Conversion {
    whole: Range<usize>,
    /// Its letters: `ld` of `%5ld`.
    letters: Range<usize>,
    /// What it takes, where that is plain.
    pub sort: Option<Sort>,
    pub is_long: bool,
}

/// A call with a format that can be read.
struct Formatted<'m> {
    model: &'m Model<'m>,
    style: FormatStyle,
    format: NodeId,
    conversions: Vec<Conversion>,
    arguments: &'m [NodeId],
}

pub fn at(model: &Model, call: NodeId) -> Vec<Finding> {
    let Some(call) = Formatted::of(model, call).filter(|_| !model.is_quiet(call)) else { return Vec::new() };
    match call.miscounted() {
        Some(finding) => vec![finding],
        None => call
            .conversions
            .iter()
            .zip(call.arguments)
            .filter_map(|(conversion, &argument)| call.mismatched(conversion, argument))
            .collect(),
    }
}

impl Model<'_> {
    /// The conversion that prints a node, or reads into it.
    pub(crate) fn conversion_for(&self, node: NodeId) -> Option<Conversion> {
        let hir = self.hir;
        let argument = hir.parent(node).filter(|&it| address_of(self, it).is_some()).unwrap_or(node);
        let call = Formatted::of(self, hir.parent(argument)?)?;
        call.conversions.get(call.arguments.iter().position(|&it| it == argument)?).cloned()
    }

    /// The type that `%lf` reads into: the definition's second for real numbers.
    pub(crate) fn long_real(&self) -> Option<&str> {
        self.naming.types.iter().filter(|(_, sort)| *sort == Sort::Real).nth(1).map(|(name, _)| name.as_str())
    }
}

fn address_of(model: &Model, node: NodeId) -> Option<NodeId> {
    let Node::Unary { operator, operand } = model.hir[node] else { return None };
    (model.hir.text(operator) == "&").then_some(operand)
}

impl<'m> Formatted<'m> {
    fn of(model: &'m Model<'m>, call: NodeId) -> Option<Formatted<'m>> {
        let (hir, Node::Call { callee, .. }) = (model.hir, model.hir[call]) else { return None };
        let name = hir.last_name(callee)?;
        let known = model.naming.formats.iter().find(|it| it.function == hir.text(name))?;
        let (&format, arguments) = hir.arguments(call).get(known.position..)?.split_first()?;
        let is_literal = hir[format] == Node::Literal(Literal::Text)
            && hir.text(format).starts_with('"')
            && !hir.text(format).starts_with("\"\"\"")
            && model.tree.tokens_in(hir.range(format)).len() == 1;
        // Another class may have a `format` of its own.
        let is_library = model.symbol(name).map_or(hir[callee] == Node::Name, |it| model.is_library(it));
        let is_known = model
            .symbol(name)
            .and_then(|it| model.owner(it))
            .is_none_or(|it| matches!(model.name(it), "String" | "PrintStream" | "PrintWriter" | "std"));
        let conversions = conversions(model.tree.text, hir.range(format), known.style)
            .filter(|_| is_literal && is_library && is_known)?;
        Some(Formatted { model, style: known.style, format, conversions, arguments })
    }

    fn miscounted(&self) -> Option<Finding> {
        let (model, wanted, given) = (self.model, self.conversions.len(), self.arguments.len());
        // A macro may stand for several arguments, and so may an array where arguments are objects.
        let may_be_several = |&argument: &NodeId| match (self.style, model.hir[argument]) {
            (FormatStyle::Converts, _) => given == 1 && model.sort(model.type_of(argument)).is_none(),
            (_, Node::Spread(_)) => true,
            (_, Node::Call { callee: name, .. }) => may_be_macro(model, name),
            _ => may_be_macro(model, argument),
        };
        if wanted == given || given < wanted && self.arguments.iter().any(may_be_several) {
            return None;
        }
        let proposal = if given < wanted {
            Proposal::new(self.conversions[given..].iter().map(|it| Edit::new(it.whole.clone(), "")))
        } else {
            let inner = &model.tree.text[..model.hir.end(self.format) - 1];
            let end = inner.strip_suffix("\\n").unwrap_or(inner).len();
            let more: String =
                self.arguments[wanted..].iter().map(|&it| format!(" %{}", self.letters_for(self.value(it)))).collect();
            Proposal::new([insert(end, if inner[..end].ends_with([' ', '"']) { more.trim_start() } else { &more })])
        };
        let values = |count| match count {
            0 => "no value".to_owned(),
            1 => "1 value".to_owned(),
            _ => format!("{count} values"),
        };
        let message = format!("This format has a place for {}, but is given {}.", values(wanted), values(given));
        Some(Finding::doubt("format-count", model.hir.range(self.format), message).offering([proposal.guess()]))
    }

    /// The type of what is printed, or of what is read into.
    fn value(&self, argument: NodeId) -> Ty {
        let (model, ty) = (self.model, self.model.type_of(argument));
        match address_of(model, argument) {
            Some(inner) if self.style == FormatStyle::Scans => model.type_of(inner),
            _ if self.style == FormatStyle::Scans && self.sort(ty) != Some(Sort::Text) => model.argument(ty, 0),
            _ => ty,
        }
    }

    fn sort(&self, ty: Ty) -> Option<Sort> {
        match self.model.get(ty) {
            Type::Array(inner) | Type::Pointer(inner) => (self.model.sort(inner) == Some(Sort::Letter)
                && self.style != FormatStyle::Converts)
                .then_some(Sort::Text),
            _ => self.model.sort(ty),
        }
    }

    fn letters_for(&self, ty: Ty) -> &'static str {
        match self.sort(ty) {
            Some(Sort::Real)
                if self.style == FormatStyle::Scans
                    && Some(self.model.primitive_name(ty)) == self.model.long_real() =>
            {
                "lf"
            }
            Some(Sort::Real) => "f",
            Some(Sort::Letter) => "c",
            Some(Sort::Text) => "s",
            Some(Sort::Truth) | None if self.style == FormatStyle::Converts => "s",
            _ => "d",
        }
    }

    fn mismatched(&self, conversion: &Conversion, argument: NodeId) -> Option<Finding> {
        let (model, hir, is_scan) = (self.model, self.model.hir, self.style == FormatStyle::Scans);
        let is_variable = matches!(hir[argument], Node::Name | Node::Index { .. } | Node::Member { .. });
        if is_scan && is_variable && !model.primitive_name(model.type_of(argument)).is_empty() {
            let message = format!("To read into {}, pass its address: it needs a `&`.", model.quote(argument));
            return Some(
                Finding::doubt("missing-address", hir.range(argument), message)
                    .offering([Proposal::new([insert(hir.start(argument), "&")])]),
            );
        }
        let is_meant = |&inner: &NodeId| {
            !is_scan
                && conversion.sort.is_some_and(|it| it != Sort::Text && Some(it) == self.sort(model.type_of(inner)))
        };
        if let Some(inner) = address_of(model, argument).filter(is_meant) {
            let (sign, message) = (
                hir.start(argument)..hir.start(inner),
                format!("This prints where {} is, and not its value.", model.quote(inner)),
            );
            return Some(
                Finding::doubt("format-type", sign.clone(), message).offering([Proposal::new([Edit::new(sign, "")])]),
            );
        }
        let ty = self.value(argument);
        let (sort, right) = (self.sort(ty)?, self.letters_for(ty));
        let is_fit = match (conversion.sort?, sort) {
            (Sort::Real, Sort::Real) if is_scan => {
                conversion.is_long == (right == "lf") || model.primitive_name(ty).contains(' ')
            }
            (Sort::Whole, Sort::Letter) if self.style == FormatStyle::Converts => false,
            (Sort::Whole, Sort::Letter) => !is_scan || model.tree.text[conversion.letters.clone()].starts_with("hh"),
            (Sort::Letter, Sort::Whole) => !is_scan,
            (Sort::Whole, Sort::Truth) => self.style == FormatStyle::Prints,
            (Sort::Letter, Sort::Text) => is_scan,
            // `&line[0]`
            (Sort::Text, Sort::Letter) => {
                is_scan && address_of(model, argument).is_some_and(|it| hir[it] != Node::Name)
            }
            (wanted, sort) => wanted == sort,
        };
        let what = if sort == Sort::Text { "text".to_owned() } else { model.noun(ty) };
        let (written, name) =
            (&model.tree.text[conversion.whole.clone()], address_of(model, argument).unwrap_or(argument));
        let message = format!("`{written}` does not fit {}, which is {what}.", model.quote(name));
        let proposal =
            Proposal::new([Edit::new(conversion.letters.clone(), right)]).titled(format!("change it to `%{right}`"));
        (!is_fit).then(|| Finding::doubt("format-type", conversion.whole.clone(), message).offering([proposal]))
    }
}

fn may_be_macro(model: &Model, name: NodeId) -> bool {
    let meaning = model.meaning(name);
    model.hir[name] == Node::Name
        && meaning.symbol().map_or(meaning == Meaning::Unseen, |it| {
            model.flags(it).has(Flags::MACRO) && !model.type_of(name).is_known()
        })
}

/// `None` if the format has anything unusual in it.
fn conversions(text: &str, format: Range<usize>, style: FormatStyle) -> Option<Vec<Conversion>> {
    let (mut conversions, mut at) = (Vec::new(), format.start);
    let skip = |at: usize, set: &str| {
        at + text[at..format.end].bytes().take_while(|byte| set.as_bytes().contains(byte)).count()
    };
    while let Some(start) = text[at..format.end].find('%').map(|found| at + found) {
        let letters = skip(start + 1, "-+#0123456789.,");
        let last = skip(letters, "hlLzjt");
        let sort = match (*text.as_bytes()[..format.end].get(last)?, style) {
            (b'%', _) | (b'n', FormatStyle::Converts) => {
                at = last + 1;
                continue;
            }
            (b'd' | b'i' | b'u' | b'x' | b'X' | b'o', _) => Some(Sort::Whole),
            (b'f' | b'e' | b'g' | b'E' | b'G', _) => Some(Sort::Real),
            (b'c', _) => Some(Sort::Letter),
            (b's' | b'b', FormatStyle::Converts) | (b'p', _) => None,
            (b's', _) => Some(Sort::Text),
            _ => return None,
        };
        at = last + 1;
        conversions.push(Conversion { whole: start..at, letters: letters..at, sort, is_long: last > letters });
    }
    Some(conversions)
}
