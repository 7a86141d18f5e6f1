//! One fix that `--mend` made in a copy of a submission.

use std::fmt;

use serde::Serialize;

#[derive(Clone, Serialize)]
pub struct Repair {
    /// From the submission's folder. `None` if it has only one source.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// In the text as it was handed in.
    pub line: usize,
    /// Such as ``insert `;` ``.
    pub title: String,
}

/// To follow "after": ``inserting `;` on line 12``.
impl fmt::Display for Repair {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A title is an order, or several that are joined by "and". What stands in backticks is the program's.
        let (mut words, mut is_code, mut may_be_verb) = (Vec::new(), false, true);
        for (index, word) in self.title.split(' ').enumerate() {
            let is_joined_verb = ["insert", "delete", "change", "import", "add", "move", "indent"].contains(&word);
            words.push(match word {
                _ if is_code || !may_be_verb || index > 0 && !is_joined_verb => word.to_owned(),
                "put" | "swap" | "split" | "wrap" | "drop" | "cut" => format!("{word}{}ing", &word[word.len() - 1..]),
                _ => format!("{}ing", word.strip_suffix('e').unwrap_or(word)),
            });
            is_code ^= word.matches('`').count() % 2 == 1;
            may_be_verb = word == "and";
        }
        write!(out, "{} on line {}", words.join(" "), self.line)?;
        self.file.iter().try_for_each(|file| write!(out, " of {file}"))
    }
}

#[cfg(test)]
mod tests {
    use super::Repair;

    #[test]
    fn a_fix_is_told_as_something_done() {
        let told = |title: &str| Repair { file: None, line: 3, title: title.into() }.to_string();
        assert_eq!(told("insert `;`"), "inserting `;` on line 3");
        assert_eq!(
            told("change `a and delete b` to `c` and delete `)`"),
            "changing `a and delete b` to `c` and deleting `)` on line 3"
        );
        assert_eq!(told("swap `a` and `b`"), "swapping `a` and `b` on line 3");
    }
}
