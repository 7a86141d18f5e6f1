//! Finds the rule in `sentences.txt` that fits a failure, and fills in its sentence. That file's head has the format.

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use darn_engine::checker::spelling::Likeness;
use regex::{Captures, Regex, regex};

use super::calls::Call;
use super::fixes::Evidence;
use super::indexes::{self, Access, Bounds};
use super::outline::{Form, Operation, is_compound};
use super::phrases::{self, clipped, is_literal, listed, quoted};
use super::readers::Failure;
use super::site::Site;
use crate::wording::counted;

const LONGEST_MESSAGE: usize = 160;
const MOST_KEYS: usize = 4;
/// Those of Python's functions whose names are often given to variables.
const BUILTINS: &str = "sum min max len list str int float input print range type id dict set round abs sorted all";

pub struct Rule {
    runtimes: &'static str,
    pattern: &'static str,
    compiled: OnceLock<Regex>,
    /// The words after `at`.
    at: Vec<&'static str>,
    sentences: Vec<&'static str>,
}

pub static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let (mut rules, mut runtimes) = (Vec::<Rule>::new(), "");
    for line in include_str!("sentences.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        match (line.strip_prefix("== "), line.strip_prefix("    ").zip(rules.last_mut())) {
            (Some(names), _) => runtimes = names,
            (_, Some((line, rule))) if line.starts_with("at ") => rule.at = line.split(' ').skip(1).collect(),
            (_, Some((line, rule))) => rule.sentences.push(line),
            _ => rules.push(Rule {
                runtimes,
                pattern: line,
                compiled: OnceLock::new(),
                at: Vec::new(),
                sentences: Vec::new(),
            }),
        }
    }
    rules
});

impl Rule {
    pub fn regex(&self) -> &Regex {
        self.compiled.get_or_init(|| Regex::new(self.pattern).expect("a test compiles every pattern"))
    }
}

pub struct Explanation {
    pub sentence: String,
    /// Of the operation to blame.
    pub range: Option<Range<usize>>,
    pub evidence: Evidence,
}

pub fn explain(failure: &Failure, site: Option<&Site>, calls: &[Call], callee: Option<&str>) -> Explanation {
    let rules = RULES.iter().filter(|rule| rule.runtimes.split(' ').any(|name| name == failure.runtime));
    for (rule, found) in rules.filter_map(|rule| Some((rule, rule.regex().captures(&failure.message)?))) {
        let mut case = Case { failure, found, site, calls, callee, suspects: Vec::new() };
        if let Some((site, [form, names @ ..])) = site.zip(Some(&rule.at[..])) {
            case.suspects = site.suspects(|operation| case.fits(site, operation, form, names));
        }
        let Some(mut sentence) = rule.sentences.iter().find_map(|sentence| case.filled(sentence)) else { continue };
        if sentence.contains(" gives `None`") {
            sentence += " A function gives `None` if it ends without a `return`.";
        }
        if let Some(count) = case.group("group") {
            sentence += &format!(" This is the first of {count} exceptions in a group.");
        }
        return Explanation {
            sentence,
            range: case.only().map(|it| it.whole.clone()).or_else(|| case.unknown()),
            evidence: case.evidence(),
        };
    }
    Explanation { sentence: clipped(&failure.message, LONGEST_MESSAGE), range: None, evidence: Evidence::default() }
}

/// A failure, and a rule whose pattern matches it.
struct Case<'a> {
    failure: &'a Failure,
    found: Captures<'a>,
    site: Option<&'a Site<'a>>,
    calls: &'a [Call],
    /// The library's function that the site called, if the failure is in there. Empty if it has no name.
    callee: Option<&'a str>,
    suspects: Vec<&'a Operation>,
}

impl<'a> Case<'a> {
    /// One of the pattern's groups, or of the reader's facts.
    fn group(&self, name: &str) -> Option<&'a str> {
        let fact = || self.failure.facts.iter().find(|(own, _)| *own == name).map(|(_, fact)| fact.as_str());
        self.found.name(name).map(|group| group.as_str()).or_else(fact)
    }

    fn only(&self) -> Option<&'a Operation> {
        if let [only] = self.suspects[..] { Some(only) } else { None }
    }

    /// Where the name stands that the message says is missing.
    fn unknown(&self) -> Option<Range<usize>> {
        let (site, name) = (self.site?, self.group("unknown")?);
        let mut names = site.source.outline.names_in(&site.mark()).iter().map(|it| it.range.clone());
        names.find(|range| site.code(range) == name)
    }

    fn bounds(&self) -> Bounds {
        Bounds {
            index: self.group("index").and_then(|index| index.parse().ok()),
            length: self.group("length").and_then(|length| length.parse().ok()),
            is_text: self.group("characters").is_some(),
        }
    }

    /// Whether an operation is of the form that the rule names, and could have failed with the values that are known.
    fn fits(&self, site: &Site, operation: &Operation, form: &str, names: &[&str]) -> bool {
        let name = site.code(&operation.name);
        let is_named = |wanted: &&str| match wanted.strip_prefix('$') {
            Some(group) => self.group(group).is_some_and(|own| own == name || name.strip_suffix('=') == Some(own)),
            None => wanted.eq_ignore_ascii_case(name),
        };
        let agrees = |part: &str, range: &Range<usize>| {
            self.group(part).zip(site.value(range)).is_none_or(|(type_name, value)| type_name == value.type_name)
        };
        let is_callee = self.callee.is_some_and(|callee| callee.rsplit(['.', ':']).next() == Some(name));
        let is_fit = match (form, operation.form) {
            ("index", Form::Subscript) | ("index", Form::Call) => {
                let is_subscript =
                    self.callee.is_none_or(|callee| regex!(r"operator\[\]|^index|^runtime").is_match(callee));
                let is_sound = |access: Access| {
                    let is_other =
                        site.integer(&access.index).zip(self.bounds().index).is_some_and(|(own, said)| own != said);
                    !is_other && access.bounds(site, self.bounds()).is_outside(&site.source.language) != Some(false)
                };
                let is_culprit = if operation.form == Form::Call { is_callee } else { is_subscript };
                is_culprit && Access::of(site, operation).is_some_and(is_sound)
            }
            ("division", Form::Binary) => {
                let divisor = site.value(&operation.right).map_or(site.code(&operation.right), |value| &value.shown);
                let is_division = regex!(r"^(?i:(?://?|%)=?|div|mod)$").is_match(name);
                is_division && self.callee.is_none() && divisor.parse::<f64>().ok().is_none_or(|divisor| divisor == 0.0)
            }
            // A compiler turns `strcpy` of a literal into `memcpy`.
            ("callee", Form::Call) => is_callee || name.starts_with("str") && self.callee == Some("memcpy"),
            // With no marks from Python to tell them apart, a `+` on the line may be what failed.
            ("sum", Form::Call) => {
                let is_sum = |it: &Operation| it.form == Form::Binary && site.code(&it.name).starts_with('+');
                name == "sum" && (site.mark() == operation.whole || !site.operations().iter().any(is_sum))
            }
            ("input", Form::Call) => is_callee && self.callee.is_some_and(|callee| callee.starts_with("Scanner.")),
            ("pointer" | "memory", Form::Member) => {
                let is_package = || site.source.text.contains(&format!("{}\"", site.code(&operation.left)));
                let is_arrow = site.code(&(operation.left.end..operation.name.start)).trim() != ".";
                is_arrow || site.source.language == "go" && !is_package()
            }
            ("pointer", Form::Subscript) => !matches!(&*site.source.language, "go" | "pascal"),
            ("pointer" | "memory", Form::Dereference) | ("memory", Form::Subscript) => true,
            ("change", Form::Assignment | Form::Binary) => operation.form == Form::Assignment || is_compound(name),
            ("throw", Form::Throw) => {
                let thrown = site.code(&operation.right);
                let is_direct = self.callee.is_none_or(|callee| callee.starts_with("__cxa_") || callee.is_empty());
                is_direct && self.group("class").is_none_or(|class| thrown.contains(class))
            }
            ("subscript" | "access", Form::Subscript)
            | ("member" | "access", Form::Member)
            | ("binary", Form::Binary)
            | ("call", Form::Call)
            | ("assert", Form::Assertion)
            | ("assignment" | "unpacking", Form::Assignment)
            | ("loop" | "unpacking", Form::Iteration) => true,
            _ => false,
        };
        let is_other_member = form == "access" && operation.form == Form::Member && self.group("member") != Some(name);
        let has_argument =
            self.group("argument").is_none() || operation.arguments.iter().any(|it| agrees("argument", it));
        is_fit
            && !is_other_member
            && (names.is_empty() || names.iter().any(is_named))
            && agrees("left", &operation.left)
            && agrees("right", &operation.right)
            && has_argument
    }

    fn part(&self, name: &str) -> Option<Range<usize>> {
        Self::part_of(self.site?, self.only()?, name, self.group("argument"))
    }

    /// `type_name` is that of the argument to blame, if the message gives it.
    fn part_of(site: &Site, operation: &Operation, name: &str, type_name: Option<&str>) -> Option<Range<usize>> {
        let range = match name {
            "whole" => &operation.whole,
            "name" => &operation.name,
            "left" => &operation.left,
            "right" => &operation.right,
            "pointer" if operation.form == Form::Dereference => &operation.right,
            "pointer" => &operation.left,
            "argument" => {
                let may_be = |it: &&Range<usize>| {
                    site.value(it).is_none_or(|value| type_name.is_none_or(|own| own == value.type_name))
                };
                let mut arguments = operation.arguments.iter().filter(may_be);
                let first = arguments.next()?;
                // Arguments are checked from the left, so the first that is known to be wrong is the one.
                Some(first)
                    .filter(|_| type_name.is_some() && site.value(first).is_some() || arguments.next().is_none())?
            }
            _ => return None,
        };
        Some(range.clone()).filter(|range| !range.is_empty())
    }

    /// `None` if something that the sentence mentions is not known.
    fn filled(&self, sentence: &str) -> Option<String> {
        let mut is_whole = true;
        let filled = regex!(r"\{(\w+)(?: (\w+))?\}").replace_all(sentence, |hole: &Captures| {
            let phrase = self.phrase(&hole[1], hole.get(2).map_or("", |it| it.as_str()));
            is_whole &= phrase.is_some();
            phrase.unwrap_or_default()
        });
        // A message may bring its own full stop.
        is_whole.then(|| regex!(r"([.?!…])\.$").replace(&filled, "$1").into_owned())
    }

    fn phrase(&self, name: &str, manner: &str) -> Option<String> {
        let code = || Some(self.site?.code(&self.part(name)?));
        let value = || self.site?.value(&self.part(name)?);
        match (name, manner) {
            ("range", "") => {
                let accesses: Vec<Access> = self.suspects.iter().filter_map(|it| Access::of(self.site?, it)).collect();
                indexes::sentence(self.site, &accesses, self.bounds())
            }
            ("recursion", "") => self.recursion(),
            ("values", "") => phrases::values_in(self.site?, &self.site?.mark()),
            ("meant", "") => self.meant().map(|(_, meant)| quoted(&meant)),
            ("callee", "") => self.callee.filter(|callee| callee.starts_with(char::is_alphabetic)).map(quoted),
            ("scalars", "") => {
                let (site, all) = (self.site?, self.site?.operations());
                let is_nested = |it: &Operation| it.form == Form::Subscript && site.code(&it.left).ends_with(']');
                (!all.iter().any(|it| it.form == Form::Member || is_nested(it))).then(String::new)
            }
            ("untrimmed", "") => {
                (!regex!(r"\.(?:trim|split|lines)").is_match(&self.site?.source.text)).then(String::new)
            }
            ("leftover", "") => {
                let before = &self.site?.source.text[..self.site?.line.end];
                let found = regex!(r"(?s).*\.(next(?:Int|Long|Double|Float)?)\(\).*\.nextLine\(").captures(before)?;
                Some(format!("a `nextLine` after `{}` gives what is left of that line", &found[1]))
            }
            ("twin", "") => self.twin().map(|(twin, _)| twin),
            ("entry", "") => self.entry().map(|(_, entry)| quoted(&entry)),
            ("holder", "") => Some(quoted(self.site?.code(&self.undefined_member()?.left))),
            ("absent", "") => Some(quoted(self.site?.code(&self.undefined_member()?.name))),
            (_, "any") => {
                let site = self.site?;
                let parts = self.suspects.iter().filter_map(|it| Self::part_of(site, it, name, None));
                phrases::alternatives(parts.map(|part| site.code(&part)))
            }
            (_, "dict") => value().filter(|value| value.type_name == "dict").map(|value| quoted(&value.code)),
            (_, "defined") => {
                value().filter(|value| value.type_name != "undefined").and_then(|_| self.phrase(name, "typed"))
            }
            (_, "builtin") => code().filter(|code| BUILTINS.split(' ').any(|name| name == *code)).map(quoted),
            (_, "") => self.group(name).map(|text| clipped(text, LONGEST_MESSAGE)),
            (_, "if") => (self.group(name).is_some() || self.part(name).is_some()).then(String::new),
            (_, "type") => self.group(name).map(phrases::a_value_of),
            (_, "whole" | "number") => Some(phrases::why_no_number(self.group(name)?, manner == "whole")),
            (_, "items" | "values" | "bytes" | "arguments") if self.group(name).is_some() => {
                Some(counted(self.group(name)?.parse().ok()?, &manner[..manner.len() - 1], manner))
            }
            (_, "code") => code().map(quoted),
            (_, "named") => code().filter(|code| !is_literal(code)).map(quoted),
            (_, "typed") => phrases::typed(self.site?, &self.part(name)?, self.group(name)),
            (_, "variables") => phrases::values_in(self.site?, &self.part(name)?),
            (_, "read") => code().filter(|code| regex!(r"^input ?\(").is_match(code)).map(|_| String::new()),
            (_, "empty") => value().filter(|value| value.length == Some(0)).map(|value| quoted(&value.code)),
            (_, "keys") => {
                let value = value().filter(|it| it.length == Some(it.names.len()) && it.names.len() <= MOST_KEYS)?;
                listed(&value.names)
            }
            (_, "outside") => {
                let (site, range) = (self.site?, self.part(name)?);
                let inner = site.operations().iter().find(|it| it.whole == range && it.form == Form::Subscript)?;
                let access = Access::of(site, inner)?;
                access.bounds(site, Bounds::default()).is_outside(&site.source.language).filter(|&is| is)?;
                let sentence = indexes::sentence(self.site, &[access], Bounds::default())?;
                Some(sentence.replacen("The ", "the ", 1))
            }
            _ => None,
        }
    }

    /// "`f` kept calling itself", if the calls repeat.
    fn recursion(&self) -> Option<String> {
        let mut names: Vec<String> = Vec::new();
        for call in self.calls.iter().filter(|call| call.times > 1 && !call.function.is_empty()) {
            let name = quoted(call.function.rsplit('.').next()?);
            if !names.contains(&name) {
                names.push(name);
            }
        }
        Some(format!("{} kept calling {}", listed(&names)?, if names.len() == 1 { "itself" } else { "each other" }))
    }

    /// `left.name` where `left` is a dictionary with that key: its range, and the code that was meant.
    fn entry(&self) -> Option<(Range<usize>, String)> {
        let (site, member) = (self.site?, self.only().filter(|it| it.form == Form::Member)?);
        let (holder, key) = (site.value(&member.left)?, site.code(&member.name));
        let has_key = holder.type_name == "dict" && holder.names.contains(&format!("'{key}'"));
        has_key.then(|| (member.whole.clone(), format!("{}['{key}']", holder.code)))
    }

    /// The key that a dictionary has in place of the missing one, as 3 for '3', and the function that makes it.
    fn twin(&self) -> Option<(String, &'static str)> {
        let (key, keys) = (self.group("key")?, &self.site?.value(&self.part("left")?)?.names);
        let (twin, kind, function) = match key.strip_prefix('\'').and_then(|key| key.strip_suffix('\'')) {
            Some(bare) => (bare.to_owned(), "number", "int"),
            None => (format!("'{key}'"), "text", "str"),
        };
        keys.contains(&twin).then(|| (format!("the {kind} {twin}"), function))
    }

    /// The `a.b` of `a.b.c`, where JavaScript has let a missing `b` pass.
    fn undefined_member(&self) -> Option<&'a Operation> {
        let left = self.part("left").filter(|_| self.group("left") == Some("undefined"))?;
        self.site?.operations().iter().find(|it| it.whole == left && it.form == Form::Member)
    }

    /// The name that is missing, and the one that the runtime suggests or that the value has.
    fn meant(&self) -> Option<(&'a str, String)> {
        let inner = self.undefined_member().zip(self.site).map(|(member, site)| site.code(&member.name));
        let written = inner.or(self.group("member")).or(self.group("unknown"))?;
        let is_near = |name: &str| Likeness::of(written, name).is_near(written.len().max(name.len()));
        let suggestion = regex!(r"Did you mean:? '\.?([\w.]+)'( instead of '.+')?\?").captures(&self.failure.message);
        let meant = match suggestion {
            // Python 3.15 also knows other languages' methods: for `push` it asks "Did you mean '.append'?".
            Some(found)
                if is_near(&found[1])
                    || found[1].contains('.')
                    || found[0].contains("'.") && found.get(2).is_none() =>
            {
                found[1].to_owned()
            }
            _ => {
                let access = self.undefined_member().or(self.only()).filter(|it| it.form != Form::Call)?;
                let holder = self.site?.value(&access.left)?;
                let names = holder.names.iter().map(|name| name.trim_matches('\''));
                let is_keyed = holder.type_name == "dict";
                let near: Vec<&str> = names.filter(|name| *name == written || is_near(name)).collect();
                let [only] = near[..] else { return None };
                (only != written && is_keyed == self.group("key").is_some()).then(|| only.to_owned())?
            }
        };
        Some((written, meant))
    }

    fn evidence(&self) -> Evidence {
        let Some(site) = self.site else { return Evidence::default() };
        let mut evidence = Evidence::new(&site.source.language, site.line.start);
        if let Some((written, meant)) = self.meant() {
            let within = self.undefined_member().or(self.only()).map_or(site.mark(), |it| it.left.end..it.whole.end);
            let is_whole = |it: &regex::Match| it.as_str() == written;
            let places: Vec<_> = regex!(r"[\w$]+").find_iter(site.code(&within)).filter(is_whole).collect();
            if let [place] = places[..] {
                evidence.change(within.start + place.start()..within.start + place.end(), &meant);
            }
        }
        if let Some((range, entry)) = self.entry() {
            evidence.change(range, &entry);
        }
        if let Some(((_, function), key)) = self.twin().zip(self.part("right")) {
            evidence.change(key.clone(), &format!("{function}({})", site.code(&key)));
        }
        if let Some(name) = self.unknown() {
            evidence.blame(&name);
        }
        // The cure for a variable that hides a function is another name, which only the user can choose.
        let is_hidden = self.failure.message.ends_with("not callable") && self.phrase("left", "builtin").is_some();
        // Nor can a fix know what a variable with no value should have held.
        let is_unset = matches!(self.group("left"), Some("undefined" | "null"));
        let Some(operation) = self.only().filter(|_| !is_hidden && !is_unset) else { return evidence };
        let is_decimal = self.group("text").is_some_and(|text| phrases::why_no_number(text, true).ends_with("point"));
        if is_decimal && site.code(&operation.left) == "int" && operation.arguments.len() == 1 {
            evidence.change(operation.left.clone(), "float");
        } else if regex!(r"^(?:Type|Attribute)Error").is_match(&self.failure.message) && operation.form != Form::Throw {
            let said = ["left", "right", "argument"].map(|name| self.part(name).zip(self.group(name)));
            evidence.prove(site, operation, &said.into_iter().flatten().collect::<Vec<_>>());
        }
        evidence
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rule_has_a_valid_pattern_and_a_sentence() {
        for rule in RULES.iter() {
            assert!(Regex::new(rule.pattern).is_ok() && !rule.sentences.is_empty(), "{}", rule.pattern);
        }
    }
}
