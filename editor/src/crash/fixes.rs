//! Fixes for a crash: a name that was meant, and the checker's own fixes where the run has proved a type.
//!
//! The checker is told a type by a conversion put around the operand. For `age + 1` it is given `input(age) + 1`, and
//! proposes `int(input(age)) + 1`. With the conversion taken out again, that is `int(age) + 1`.

use std::ops::Range;

use darn_engine::{Analyzer, ChangeSet, Edit, Find, Options, Problem, Side};

use super::outline::{Form, Operation, is_compound};
use super::phrases::{is_literal, quoted};
use super::site::Site;
use crate::printable;

const MOST_TRIED: usize = 3;

/// What a run has shown. Its ranges count from the start of the line that crashed.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    language: String,
    line_start: usize,
    change: Option<Edit>,
    /// The edits that tell the checker the types, in order.
    conversions: Vec<Edit>,
    /// Where the checker's finding has to be.
    blamed: Option<Range<usize>>,
    /// The operands that are texts with a known value, each with that value.
    texts: Vec<(Range<usize>, String)>,
}

impl Evidence {
    pub fn new(language: &str, line_start: usize) -> Evidence {
        Evidence { language: language.to_owned(), line_start, ..Evidence::default() }
    }

    pub fn change(&mut self, range: Range<usize>, text: &str) {
        self.change = self.within_line(&range).map(|range| Edit::new(range, text));
    }

    /// For a name that the run has proved to be missing.
    pub fn blame(&mut self, range: &Range<usize>) {
        self.blamed = self.within_line(range);
    }

    /// `said` has the types that the runtime's message gives, for operands whose values may not be known.
    pub fn prove(&mut self, site: &Site, operation: &Operation, said: &[(Range<usize>, &str)]) {
        let Operation { form, left, name, right, arguments, whole } = operation;
        let Some(whole) = self.within_line(whole).filter(|_| whole.end <= site.line.end) else { return };
        self.blamed = Some(whole);
        let is_target = matches!(form, Form::Assignment | Form::Iteration);
        let operands = Some(left).filter(|_| !is_target).into_iter().chain([right]).chain(arguments);
        for operand in operands.filter(|operand| !operand.is_empty() && !is_literal(site.code(operand))) {
            let value = site.value(operand);
            let said = said.iter().find(|(range, _)| range == operand).map(|&(_, type_name)| type_name);
            let text = value.and_then(|value| value.text());
            let type_name = said.or(value.map(|value| value.type_name.as_str()));
            let Some((function, range)) =
                type_name.and_then(|name| conversion(name, text)).zip(self.within_line(operand))
            else {
                continue;
            };
            self.texts.extend(text.map(|text| (range.clone(), text.trim().to_owned())));
            let sign = site.code(name);
            if operand == left && is_compound(sign) {
                // No conversion can stand before `+=`.
                let spelt_out = format!("= {function}({}) {}", site.code(left), &sign[..sign.len() - 1]);
                self.conversions.extend(self.within_line(name).map(|name| Edit::new(name, spelt_out)));
            } else {
                self.conversions.push(Edit::new(range.start..range.start, format!("{function}(")));
                self.conversions.push(Edit::new(range.end..range.end, ")"));
            }
        }
    }

    fn within_line(&self, range: &Range<usize>) -> Option<Range<usize>> {
        Some(range.start.checked_sub(self.line_start)?..range.end - self.line_start)
    }

    /// `line` is the one that crashed, unchanged, wherever it now stands in `text`.
    pub fn fix(&self, text: &str, line: Range<usize>) -> Option<(String, Vec<Edit>)> {
        let placed = |edit: &Edit| Edit::new(line.start + edit.start..line.start + edit.end, &edit.text);
        let conversions = ChangeSet::new(self.conversions.iter().map(placed).collect::<Vec<_>>());
        let mut change =
            self.change.iter().filter(|change| change.end <= line.len()).map(|change| vec![placed(change)]);
        let change = change.next().map(|edits| (title(text, &edits), edits));
        change.or_else(|| self.of_the_checker(text, &conversions, line.start))
    }

    /// The checker's best fix that suits the values, deletes no name or number, and leaves no error at that place.
    fn of_the_checker(&self, text: &str, conversions: &ChangeSet, line_start: usize) -> Option<(String, Vec<Edit>)> {
        let (blamed, language) = (self.blamed.as_ref()?, darn_grammars::load(&self.language)?);
        let mut options = Options::default();
        options.find = Find::All;
        let finding = |text: &str, changes: &ChangeSet, range: &Range<usize>| -> (Option<Problem>, Range<usize>) {
            let range = changes.forward(range.start, Side::Before)..changes.forward(range.end, Side::Beyond);
            let mut problems = Analyzer::once(language.clone(), &changes.apply(text), &options).problems.into_iter();
            (problems.find(|it| !it.is_doubt && (range.start..=range.end).contains(&it.at)), range)
        };
        let (problem, range) = finding(text, conversions, &(line_start + blamed.start..line_start + blamed.end));
        let converted = conversions.apply(text);
        let drops = |edit: &Edit| edit.text.is_empty() && text[edit.start..edit.end].contains(char::is_alphanumeric);
        problem?.fixes.iter().filter(|fix| fix.placeholder.is_none()).take(MOST_TRIED).find_map(|fix| {
            let edits = self.fitted_to_texts(without(conversions, &fix.edits)?, line_start)?;
            let is_cure = || finding(&converted, &ChangeSet::new(&fix.edits[..]), &range).0.is_none();
            // The checker's own title would quote the conversions.
            let title = if conversions.edits().is_empty() { fix.title.clone() } else { title(text, &edits) };
            (!edits.iter().any(drops) && is_cure()).then_some((title, edits))
        })
    }

    /// A conversion to a number has to work on the text that this run had.
    fn fitted_to_texts(&self, mut edits: Vec<Edit>, line_start: usize) -> Option<Vec<Edit>> {
        for edit in edits.iter_mut().filter(|edit| matches!(&*edit.text, "int(" | "float(" | "Number(")) {
            let Some((_, text)) = self.texts.iter().find(|(range, _)| line_start + range.start == edit.start) else {
                continue;
            };
            text.parse::<f64>().ok()?;
            if edit.text == "int(" && text.parse::<i128>().is_err() {
                "float(".clone_into(&mut edit.text);
            }
        }
        Some(edits)
    }
}

/// The function that gives a value of this type. To the checker, text from `input` is likely meant as a number.
fn conversion(type_name: &str, text: Option<&str>) -> Option<&'static str> {
    let own = ["str", "int", "float", "list", "tuple", "dict", "set"].into_iter().find(|own| *own == type_name);
    match type_name {
        "str" if text.is_some_and(|text| text.trim().parse::<f64>().is_ok()) => Some("input"),
        "string" => Some("String"),
        "number" => Some("Number"),
        "Array" => Some("Array.from"),
        "Set" => Some("new Set"),
        "Map" => Some("new Map"),
        _ => own,
    }
}

/// The edits of the converted text, as edits of the real one. `None` if they make no sense there.
fn without(conversions: &ChangeSet, edits: &[Edit]) -> Option<Vec<Edit>> {
    let mut real = Vec::new();
    for edit in edits {
        let range = conversions.backward(edit.start, Side::Before)..conversions.backward(edit.end, Side::Before);
        let touched = conversions.edits().iter().position(|conversion| {
            let start = conversions.forward(conversion.start, Side::Before);
            edit.start < start + conversion.text.len() && start < edit.end
        });
        match touched.map(|at| &conversions.edits()[at..]) {
            None => real.push(Edit::new(range, &edit.text)),
            // `float(x)` has become `int(x)`, so that conversion is the fix.
            Some([open, close, ..]) if edits.len() == 1 && open.text == "float(" && edit.text == "int" => {
                real.extend([Edit { text: "int(".to_owned(), ..open.clone() }, close.clone()]);
            }
            Some(_) => return None,
        }
    }
    Some(real).filter(|real| !real.is_empty() && real.windows(2).all(|pair| pair[0].end <= pair[1].start))
}

fn title(text: &str, edits: &[Edit]) -> String {
    let title = match edits {
        [edit] if edit.start == edit.end => format!("insert {}", quoted(edit.text.trim())),
        [edit] if edit.text.is_empty() => format!("delete {}", quoted(&text[edit.start..edit.end])),
        [edit] => format!("change {} to {}", quoted(&text[edit.start..edit.end]), quoted(&edit.text)),
        _ => {
            let (start, end) = (edits[0].start, edits[edits.len() - 1].end);
            let mended = ChangeSet::new(edits).apply(&text[..end]);
            format!("write {}", quoted(&mended[start..]))
        }
    };
    printable::text(&title).into_owned()
}
