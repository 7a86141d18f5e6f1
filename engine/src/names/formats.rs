//! Formats in the notation of `printf` that do not fit their arguments.

use std::ops::Range;

use super::MOST_FINDINGS;
use super::finding::{Finding, Proposal, insert};
use super::program::{Call, Meaning, Program};
use super::tree::NodeId;
use super::unbound::Suspect;
use super::values::Value;
use crate::language::naming::labels::Label;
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
struct Formatted<'p> {
    style: FormatStyle,
    format: NodeId,
    conversions: Vec<Conversion>,
    arguments: &'p [NodeId],
}

pub fn find(program: &Program) -> Vec<Finding> {
    let calls = program.calls.iter().filter_map(|call| Formatted::of(program, call));
    let findings = calls.flat_map(|call| match call.miscounted(program) {
        Some(finding) => vec![finding],
        None => {
            call.pairs().filter_map(|(conversion, argument)| call.mismatched(program, conversion, argument)).collect()
        }
    });
    findings.take(MOST_FINDINGS).collect()
}

/// The first conversion that is given the name.
pub fn conversion_for(suspect: &Suspect) -> Option<Conversion> {
    let (program, tree) = (suspect.program, &suspect.program.tree);
    suspect.uses.iter().find_map(|place| {
        let argument = tree.outwards(place.whole).take(2).find(|&node| tree.is(node, Label::Argument))?;
        let before = program.calls.partition_point(|call| tree.start(call.node) <= tree.start(argument));
        let call = program.calls[..before].iter().rev().take(16).find(|call| call.arguments.contains(&argument))?;
        let call = Formatted::of(program, call)?;
        let is_whole = argument == place.whole || call.style == FormatStyle::Scans;
        call.pairs().find(|&(_, it)| it == argument && is_whole).map(|(conversion, _)| conversion.clone())
    })
}

/// The type that `%lf` reads into: the definition's second for real numbers.
pub fn long_real<'a>(program: &Program<'a>) -> Option<&'a str> {
    program.naming.types.iter().filter(|(_, sort)| *sort == Sort::Real).nth(1).map(|(name, _)| name.as_str())
}

impl<'p> Formatted<'p> {
    fn of(program: &Program, call: &'p Call) -> Option<Formatted<'p>> {
        let (tree, name) = (&program.tree, *program.tree.tokens(call.callee).last()?);
        let known = program.naming.formats.iter().find(|it| tree.spells(name, &it.function))?;
        let is_own = program.use_at(name).is_some_and(|place| matches!(place.meaning, Meaning::Declared(_)));
        let (&format, arguments) = call.arguments.get(known.position..)?.split_first()?;
        let is_plain = program.literal(format).is_some()
            && tree.text(format).starts_with('"')
            && !tree.text(format).starts_with("\"\"\"");
        if is_own || !is_plain || program.directives.macros.contains_key(tree.text(name)) {
            return None;
        }
        let conversions = conversions(tree.text, tree.range(format), known.style)?;
        Some(Formatted { style: known.style, format, conversions, arguments })
    }

    fn pairs(&self) -> impl Iterator<Item = (&Conversion, NodeId)> {
        self.conversions.iter().zip(self.arguments.iter().copied())
    }

    fn miscounted(&self, program: &Program) -> Option<Finding> {
        let (tree, wanted, given) = (&program.tree, self.conversions.len(), self.arguments.len());
        // A macro may stand for several arguments, and so may an array where arguments are objects.
        let may_be_several = |&argument: &NodeId| match self.style {
            FormatStyle::Converts => {
                given == 1 && program.value(argument).is_none_or(|it| it.levels > 0 || it.sort.is_none())
            }
            _ => tree
                .tokens(argument)
                .first()
                .is_some_and(|&it| program.use_at(it).is_some_and(|it| matches!(it.meaning, Meaning::Unseen))),
        };
        if wanted == given || given < wanted && self.arguments.iter().any(may_be_several) {
            return None;
        }
        let proposal = if given < wanted {
            Proposal::new(self.conversions[given..].iter().map(|it| Edit::new(it.whole.clone(), "")))
        } else {
            let inner = &tree.text[..tree.end(self.format) - 1];
            let end = inner.strip_suffix("\\n").unwrap_or(inner).len();
            let more = self.arguments[wanted..]
                .iter()
                .map(|&it| format!(" %{}", self.letters_for(program, self.value(program, it))));
            let more: String = more.collect();
            Proposal::new([insert(end, if inner[..end].ends_with([' ', '"']) { more.trim_start() } else { &more })])
        };
        let values = |count| match count {
            0 => "no value".to_owned(),
            1 => "1 value".to_owned(),
            _ => format!("{count} values"),
        };
        let message = format!("This format has a place for {}, but is given {}.", values(wanted), values(given));
        Some(Finding::doubt("format-count", tree.range(self.format), message).offering([proposal.guess()]))
    }

    /// What is printed, or what is read into.
    fn value(&self, program: &Program, argument: NodeId) -> Option<Value> {
        let parts = program.tree.parts(argument);
        let is_address = self.style == FormatStyle::Scans && parts.len() == 2 && program.tree.spells(parts.start, "&");
        match self.style {
            _ if is_address => program.value(parts.end - 1),
            FormatStyle::Scans => program.value(argument).filter(|it| it.levels > 0 && it.sort == Some(Sort::Letter)),
            _ => program.value(argument),
        }
    }

    fn letters_for(&self, program: &Program, value: Option<Value>) -> &'static str {
        let is_long = value.and_then(|it| it.typed).is_some_and(|it| Some(program.tree.text(it)) == long_real(program));
        match value.and_then(|value| Some((value.sort?, value.levels))) {
            Some((Sort::Real, _)) if is_long && self.style == FormatStyle::Scans => "lf",
            Some((Sort::Real, _)) => "f",
            Some((Sort::Letter, 0)) => "c",
            Some((Sort::Letter | Sort::Text | Sort::Truth, _)) => "s",
            None if self.style == FormatStyle::Converts => "s",
            _ => "d",
        }
    }

    fn mismatched(&self, program: &Program, conversion: &Conversion, argument: NodeId) -> Option<Finding> {
        let (tree, is_scan) = (&program.tree, self.style == FormatStyle::Scans);
        let written = &tree.text[conversion.whole.clone()];
        if is_scan
            && program.value(argument).is_some_and(|it| it.levels == 0 && it.sort.is_some() && it.typed.is_some())
        {
            let message = format!("To read into `{}`, pass its address: it needs a `&`.", tree.text(argument));
            let proposal = Proposal::new([insert(tree.start(argument), "&")]);
            return Some(Finding::doubt("missing-address", tree.range(argument), message).offering([proposal]));
        }
        let parts = tree.parts(argument);
        let is_address = parts.len() == 2 && tree.spells(parts.start, "&");
        let is_meant = |sort| Some(sort) == conversion.sort && sort != Sort::Text;
        if !is_scan && is_address && program.sort_of(parts.end - 1).is_some_and(is_meant) {
            let message = format!("This prints where `{}` is, and not its value.", tree.text(parts.end - 1));
            let proposal = Proposal::new([Edit::new(tree.start(argument)..tree.start(parts.end - 1), "")]);
            return Some(Finding::doubt("format-type", tree.range(parts.start), message).offering([proposal]));
        }
        let value = self.value(program, argument)?;
        let right = self.letters_for(program, Some(value));
        let is_single = value.typed.is_none_or(|typed| tree.tokens(typed).len() == 1);
        let (sort, what) = match (value.sort?, value.levels) {
            (Sort::Letter, 1) if self.style != FormatStyle::Converts => (Sort::Text, "text"),
            (Sort::Text, 0) => (Sort::Text, "text"),
            (Sort::Whole, 0) => (Sort::Whole, "a whole number"),
            (Sort::Real, 0) if is_single => (Sort::Real, "a floating-point number"),
            (Sort::Letter, 0) => (Sort::Letter, "a character"),
            _ => return None,
        };
        let is_fit = match (conversion.sort?, sort) {
            (Sort::Real, Sort::Real) if is_scan => conversion.is_long == (right == "lf"),
            (Sort::Whole, Sort::Letter) => !is_scan || tree.text[conversion.letters.clone()].starts_with("hh"),
            (Sort::Letter, Sort::Whole) => !is_scan,
            (Sort::Letter, Sort::Text) => is_scan,
            // `&line[0]`
            (Sort::Text, Sort::Letter) => is_scan && tree.tokens(argument).len() > 2,
            (wanted, sort) => wanted == sort,
        };
        let what = value
            .typed
            .filter(|_| conversion.sort == Some(sort))
            .map_or(what.to_owned(), |it| format!("a `{}`", tree.text(it)));
        let name = tree.text(argument).trim_start_matches('&');
        let message = format!("`{written}` does not fit `{name}`, which is {what}.");
        let proposal =
            Proposal::new([Edit::new(conversion.letters.clone(), right)]).titled(format!("change it to `%{right}`"));
        (!is_fit).then(|| Finding::doubt("format-type", conversion.whole.clone(), message).offering([proposal]))
    }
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
