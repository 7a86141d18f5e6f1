//! The phrases for code, types and values that sentences are made of.

use std::cmp::Reverse;
use std::ops::Range;

use regex::regex;

use super::outline::Form;
use super::site::Site;
use super::values::Value;

const LONGEST_CODE: usize = 48;
const MOST_LISTED: usize = 3;

/// On one line, and at most so many characters.
pub fn clipped(text: &str, room: usize) -> String {
    let text = regex!(r"\s*\n\s*|\t").replace_all(text, " ");
    match text.char_indices().nth(room) {
        Some((at, _)) => format!("{}…", text[..at].trim_end()),
        None => text.into_owned(),
    }
}

pub fn quoted(code: &str) -> String {
    format!("`{}`", clipped(code, LONGEST_CODE))
}

/// `a`, `a and b`, `a, b and c`.
pub fn listed(items: &[String]) -> Option<String> {
    let (last, others) = items.split_last()?;
    Some(if others.is_empty() { last.clone() } else { format!("{} and {last}", others.join(", ")) })
}

/// "`a` or `b`". `None` if there are none, or too many to help.
pub fn alternatives<'a>(codes: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut all: Vec<String> = Vec::new();
    for code in codes.map(quoted) {
        if !all.contains(&code) {
            all.push(code);
        }
    }
    all.sort_by_key(String::len);
    (1..=MOST_LISTED).contains(&all.len()).then(|| all.join(" or "))
}

pub fn is_literal(code: &str) -> bool {
    regex!(r#"^(?:-?[0-9][0-9_.]*|"[^"]*"|'[^']*'|None|True|False|null|undefined|true|false)$"#).is_match(code)
}

/// What a runtime's name for a type is to a beginner.
pub fn a_value_of(type_name: &str) -> String {
    let words = match type_name {
        "str" | "string" => "text",
        "int" => "a whole number",
        "float" => "a decimal number",
        "number" => "a number",
        "complex" => "a complex number",
        "bool" | "boolean" => "a truth value",
        "NoneType" => "`None`",
        "undefined" => "`undefined`",
        "null" => "`null`",
        "list" => "a list",
        "tuple" => "a tuple",
        "dict" => "a dictionary",
        "set" => "a set",
        "range" => "a range",
        "bytes" => "bytes",
        "Array" => "an array",
        "Object" => "an object",
        "Promise" => "a promise that has not been awaited",
        "Set" => "a `Set`",
        "Map" => "a `Map`",
        "TextIOWrapper" | "_io.TextIOWrapper" => "a file",
        "type" => "a class",
        "module" => "a module",
        "function" | "builtin_function_or_method" => "a function",
        "method" => "a method",
        _ => return format!("a value of type `{type_name}`"),
    };
    words.to_owned()
}

/// "`age` is the text '12'". `type_name` is the runtime's, which wins over a value that has changed since.
pub fn typed(site: &Site, range: &Range<usize>, type_name: Option<&str>) -> Option<String> {
    let code = site.code(range);
    let value = site.value(range).filter(|value| type_name.is_none_or(|name| name == value.type_name));
    // "`Math` is a value of type `Math`" says nothing, and nor does "`None` is `None`".
    let type_name =
        type_name.or(value.map(|value| value.type_name.as_str())).filter(|name| *name != code && code != "None")?;
    let what = match (type_name, value.filter(|_| !is_literal(code))) {
        ("str" | "string", Some(value)) => format!("the text {}", value.shown),
        ("int" | "number", Some(value)) => format!("the number {}", value.shown),
        ("float", Some(value)) => format!("the decimal number {}", value.shown),
        ("tuple", Some(value)) => format!("the tuple {}", value.shown),
        ("bool" | "boolean", Some(value)) => format!("`{}`", value.shown),
        ("NoneType", None) if code.ends_with(')') => return Some(format!("{} gives `None`", quoted(code))),
        _ => a_value_of(type_name),
    };
    Some(format!("{} is {what}", quoted(code)))
}

/// "`low` is 3 and `high` is 4", for the variables within `range`.
pub fn values_in(site: &Site, range: &Range<usize>) -> Option<String> {
    let is_worth_showing = |value: &Value| {
        let is_data =
            value.length.is_some() || matches!(&*value.type_name, "int" | "float" | "bool" | "NoneType" | "number");
        is_data && !is_literal(&value.code)
    };
    let outline = &site.source.outline;
    let names = outline.names_in(range).iter().map(|it| &it.range);
    let accesses = outline.operations_in(range).iter();
    let accesses = accesses.filter(|it| matches!(it.form, Form::Member | Form::Subscript | Form::Call));
    let is_member = |name: &Range<usize>| site.source.text[..name.start].ends_with('.');
    let mut parts: Vec<_> = names.filter(|name| !is_member(name)).chain(accesses.map(|it| &it.whole)).collect();
    parts.sort_by_key(|part| (part.start, Reverse(part.end)));
    let (mut phrases, mut reached) = (Vec::new(), range.start);
    for part in parts {
        let value = site.value(part).filter(|value| is_worth_showing(value));
        if let Some(value) = value.filter(|_| part.start >= reached && part.end <= range.end) {
            reached = part.end;
            let phrase = format!("{} is {}", quoted(&value.code), value.shown);
            if !phrases.contains(&phrase) && phrases.len() < MOST_LISTED {
                phrases.push(phrase);
            }
        }
    }
    listed(&phrases)
}

/// Why a text is not a number, to follow it: "'2.5', which has a decimal point". `shown` has its quotes.
pub fn why_no_number(shown: &str, must_be_whole: bool) -> String {
    let text = shown.trim_matches(['\'', '"']).trim_end_matches(r"\n");
    let is = |pattern: &regex::Regex| pattern.is_match(text.trim());
    let why = if text.trim().is_empty() {
        return "empty text".to_owned();
    } else if must_be_whole && is(regex!(r"^[-+]?(?:[0-9]+\.[0-9]*|\.[0-9]+)$")) {
        ", which has a decimal point"
    } else if is(regex!(r"^[-+]?[0-9]+,[0-9]+$")) {
        ", which has a comma"
    } else if is(regex!(r"^[-+]?[0-9.]+(?:,? +[-+]?[0-9.]+)+$")) {
        ", which is several numbers"
    } else if is(regex!(r"^[-+]?[0-9]+$")) && text != text.trim() {
        ", which has a space"
    } else if must_be_whole && is(regex!(r"^[-+]?[0-9]{10,}$")) {
        ", which is too large for it"
    } else {
        ""
    };
    format!("the text {}{why}", clipped(shown, LONGEST_CODE))
}
