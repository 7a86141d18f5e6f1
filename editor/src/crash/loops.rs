//! After Ctrl+C: the loop that may never end, and its test.

use std::ops::Range;

use regex::regex;

use super::outline::{Form, Function, Loop, Name, Operation, Test};
use super::phrases::{self, listed, quoted};
use super::site::{Site, Source};

/// A loop that may be the one that does not end.
pub struct Suspect {
    /// From its keyword to the end of that line, or its test if that comes last.
    pub head: Range<usize>,
    whole: Range<usize>,
    test: Test,
    is_counted: bool,
    /// The variables of its test, if no line in it sets any of them.
    unchanged: Vec<String>,
}

/// The loops that overlap a range, innermost first.
pub fn around(source: &Source, range: Range<usize>) -> Vec<Suspect> {
    let loops = source.outline.loops.iter().rev().filter(|it| it.whole.start < range.end && range.start < it.whole.end);
    loops.map(|found| Suspect::of(source, found)).collect()
}

/// For a run that could not say where it was: the one loop of a file that could go on for ever, if there is just one.
pub fn only_suspect(source: &Source) -> Option<Suspect> {
    let mut loops = around(source, 0..source.text.len());
    let best = loops.iter().map(Suspect::rank).min().filter(|&rank| rank <= 1)?;
    loops.retain(|it| it.rank() == best);
    loops.pop().filter(|_| loops.is_empty())
}

/// For a stack that ran out with no list of calls: where the one function that calls itself does so, if there is just one.
pub fn only_recursion(source: &Source) -> Option<&Operation> {
    let mut calls = source.outline.operations.iter().filter(|it| it.form == Form::Call).filter_map(|call| {
        let Function { name, .. } = source.outline.function_around(call.whole.start)?;
        // `Vec::new()` in a function called `new` is another function.
        let callee = source.code(&call.left).trim_start_matches("self.").trim_start_matches("Self::");
        source.code(name).eq_ignore_ascii_case(callee).then_some((name, call))
    });
    let (function, first) = calls.next()?;
    calls.all(|(other, _)| other == function).then_some(first)
}

impl Suspect {
    fn of(source: &Source, found: &Loop) -> Suspect {
        let whole = found.whole.clone();
        let condition = if let Test::While(test) | Test::Until(test) = &found.test { Some(test) } else { None };
        let first_line = source.code(&whole).lines().next().unwrap_or_default().trim_end_matches([' ', '{']);
        let head =
            condition.filter(|_| found.tests_last).cloned().unwrap_or(whole.start..whole.start + first_line.len());
        let unchanged = condition.and_then(|test| unchanged(source, found, test)).unwrap_or_default();
        Suspect { head, whole, test: found.test.clone(), is_counted: found.is_counted, unchanged }
    }

    /// The lower this is, the likelier that the loop never ends.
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

/// The variables of a test that only compares variables and literals, if the loop does nothing but read them.
fn unchanged(source: &Source, found: &Loop, test: &Range<usize>) -> Option<Vec<String>> {
    let (outline, code) = (&source.outline, source.code(test));
    let is_simple = regex!(r"^(?:[\w\s<>!&|()*/%]|[<>!=]=| [-+] | = |[0-9]\.[0-9])+$").is_match(code);
    let operations = outline.operations_in(test);
    let only_compares =
        operations.first().is_some_and(|it| it.whole == *test) && operations.iter().all(|it| it.form == Form::Binary);
    if !found.is_complete || !is_simple || !only_compares || code.contains(">>") {
        return None;
    }
    let mut variables: Vec<&str> = Vec::new();
    for name in outline.names_in(test).iter().map(|name| source.code(&name.range)) {
        if !variables.contains(&name) && !regex!(r"^(?i:true|false|nil|null|undefined)$").is_match(name) {
            variables.push(name);
        }
    }
    let is_set = |name: &Name| {
        !name.is_only_read && variables.iter().any(|it| it.eq_ignore_ascii_case(source.code(&name.range)))
    };
    let sets_any = |range: &Range<usize>| outline.names_in(range).iter().any(is_set);
    // What comes before the test of a `for` is run only once.
    let start = if found.tests_last { found.whole.start } else { test.start };
    if sets_any(&(start..found.whole.end)) {
        return None;
    }
    // A function of the program's own may set a global variable, by itself or through others.
    let is_own = |call: &Operation| {
        outline.functions.iter().any(|it| source.code(&it.name).eq_ignore_ascii_case(source.code(&call.name)))
    };
    let calls_own = outline.operations_in(&found.whole).iter().any(|it| it.form == Form::Call && is_own(it));
    let mut others = outline.functions.iter().filter(|it| !it.whole.contains(&found.whole.start));
    if calls_own && others.any(|it| sets_any(&it.whole)) {
        return None;
    }
    Some(variables.into_iter().map(quoted).collect())
}
