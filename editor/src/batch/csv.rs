//! `--format csv`, for a spreadsheet: nothing that a student wrote may turn into a formula, a number or a date.

use super::summary::{Finding, Kind};

const FINDING_HEADINGS: &str = "path,line,column,message,fix,source";

/// A row for each problem.
pub fn findings<'a>(findings: impl Iterator<Item = &'a Finding>) -> String {
    let rows = findings.map(|finding| format!("{},{}", cell(&finding.kind), finding_cells(finding)));
    sheet(format!("kind,{FINDING_HEADINGS}"), rows)
}

/// A row for each kind of problem, with an example.
pub fn kinds(kinds: &[Kind]) -> String {
    let rows = kinds.iter().map(|Kind { problems, files, example }| {
        format!("{},{problems},{files},{}", cell(&example.kind), finding_cells(example))
    });
    sheet(format!("kind,problems,files,{FINDING_HEADINGS}"), rows)
}

fn finding_cells(Finding { path, line, column, message, fix, source, .. }: &Finding) -> String {
    format!("{},{line},{column},{},{},{}", cell(path), cell(message), cell(fix), cell(source))
}

pub fn sheet(headings: String, rows: impl Iterator<Item = String>) -> String {
    let sheet: String = [headings].into_iter().chain(rows).map(|row| row + "\r\n").collect();
    // Without the byte order mark, Excel reads UTF-8 in the local code page.
    if sheet.is_ascii() { sheet } else { format!("\u{FEFF}{sheet}") }
}

/// Quotes a cell, with an apostrophe in front if a spreadsheet could take its start for anything but text.
pub fn cell(text: &str) -> String {
    let is_word = text.starts_with(|first: char| first.is_alphabetic() || first == '`')
        && !["true", "false"].iter().any(|value| text.eq_ignore_ascii_case(value));
    let is_path = text.trim_start_matches('.').starts_with('/');
    let guard = if text.is_empty() || is_word || is_path { "" } else { "'" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    use super::cell;

    #[test]
    fn what_a_spreadsheet_would_evaluate_stays_text() {
        for text in ["=1+1", "+1", "-x", "@sum", " =1", "007", "1/2", ".5", "(1)", "TRUE", "＝1"] {
            assert_eq!(cell(text), format!("\"'{text}\""));
        }
        assert_eq!(cell("../a.c"), r#""../a.c""#);
        assert_eq!(cell(r#"say "a", b"#), r#""say ""a"", b""#);
    }
}
