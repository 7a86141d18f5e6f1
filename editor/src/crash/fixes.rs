//! Fixes for a crash: a name that was meant, and the checker's own fixes where the run has proved a type.
//!
//! The checker is told a type by a conversion put around the operand. For `age + 1` it is given `input(age) + 1`, and
//! proposes `int(input(age)) + 1`. With the conversion taken out again, that is `int(age) + 1`.

use std::ops::Range;

use darn_engine::{Analyzer, ChangeSet, Edit, Find, Fix, Options, Side};

use super::phrases::{is_literal, quoted};
use super::site::{Form, Operation, Site};
use crate::printable;

const MOST_FIXES: usize = 3;

/// What a run has shown. Its ranges count from the start of the line that crashed.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    language: String,
    line_start: usize,
    change: Option<Edit>,
    /// The edits that tell the checker the types, in order.
    conversions: Vec<Edit>,
    operation: Range<usize>,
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

    /// `said` has the types that the runtime's message gives, for operands whose values may not be known.
    pub fn prove(&mut self, site: &Site, operation: &Operation, said: &[(Range<usize>, &str)]) {
        let Operation { form, left, name, right, arguments, whole } = operation;
        let Some(whole) = self.within_line(whole).filter(|_| whole.end <= site.line.end) else { return };
        self.operation = whole;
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
            if *form == Form::Binary
                && operand == left
                && sign.ends_with('=')
                && !sign.starts_with(['<', '>', '=', '!'])
            {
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
    pub fn fixes(&self, text: &str, line: Range<usize>) -> Vec<(String, Vec<Edit>)> {
        let placed = |edit: &Edit| Edit::new(line.start + edit.start..line.start + edit.end, &edit.text);
        let change = self.change.iter().filter(|change| change.end <= line.len()).map(|change| vec![placed(change)]);
        let mut all: Vec<Vec<Edit>> = change.collect();
        let conversions: Vec<Edit> = self.conversions.iter().map(placed).collect();
        let conversions = ChangeSet::new(conversions);
        for fix in self.of_the_checker(text, &conversions, line.start) {
            let edits = without(&conversions, &fix.edits).and_then(|edits| self.fitted_to_texts(edits, line.start));
            all.extend(edits.filter(|edits| !all.contains(edits)));
        }
        all.into_iter().take(MOST_FIXES).map(|edits| (title(text, &edits), edits)).collect()
    }

    fn of_the_checker(&self, text: &str, conversions: &ChangeSet, line_start: usize) -> Vec<Fix> {
        let language = darn_grammars::load(&self.language).filter(|_| !conversions.edits().is_empty());
        let Some(language) = language else { return Vec::new() };
        let mut options = Options::default();
        options.find = Find::All;
        let start = conversions.forward(line_start + self.operation.start, Side::Before);
        let end = conversions.forward(line_start + self.operation.end, Side::Beyond);
        let mut problems = Analyzer::once(language, &conversions.apply(text), &options).problems.into_iter();
        let problem = problems.find(|it| !it.is_syntax && !it.is_doubt && (start..=end).contains(&it.at));
        problem.map(|it| it.fixes).unwrap_or_default().into_iter().filter(|fix| fix.placeholder.is_none()).collect()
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
