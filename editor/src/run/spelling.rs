//! Names that a compiler has missed, where the program's other files have one that is spelt nearly so.

use regex::regex;

use super::complaints::Complaint;

/// With fewer letters, a name is one slip away from too many others.
const SHORTEST_WITH_A_SLIP: usize = 4;

/// Gives each complaint about a name the one that was meant, if there is just one. `code` is that of the program's files.
pub fn suggest(complaints: &mut [Complaint], code: &[String]) {
    let missed = regex!(r"(?:cannot find symbol; symbol: (method|variable|class)|^undefined:) (\w+)");
    for complaint in complaints.iter_mut().filter(|complaint| complaint.fixes.is_empty()) {
        if let Some(found) = missed.captures(&complaint.message) {
            let is_called = found.get(1).map(|kind| kind.as_str() == "method");
            complaint.name = Some((found[2].to_owned(), nearest(&found[2], is_called, code)));
        }
    }
}

fn nearest(written: &str, is_called: Option<bool>, code: &[String]) -> Option<String> {
    let words = regex!(r"\b(\w+)\s*(\()?");
    let mut near: Vec<&str> = Vec::new();
    for (text, found) in code.iter().flat_map(|text| words.captures_iter(text).map(move |found| (text, found))) {
        let word = found.get(1)?;
        // What is declared has a word or a bracket before it, and never a dot.
        let before = text[..word.start()].trim_end();
        let is_declared = before.ends_with(|it: char| it.is_alphanumeric() || "_]>".contains(it));
        let is_fit = is_called.is_none_or(|is_called| is_called == found.get(2).is_some());
        if is_declared && is_fit && is_slip_for(written, word.as_str()) && !near.contains(&word.as_str()) {
            near.push(word.as_str());
        }
    }
    if let [only] = near[..] { Some(only.to_owned()) } else { None }
}

/// `getX` for `setX` is a method that is missing, and no slip of the keys.
pub fn is_slip_for(written: &str, meant: &str) -> bool {
    let (small, other) = (written.to_lowercase(), meant.to_lowercase());
    let ends = |word: &str| (word.chars().next(), word.chars().last().filter(char::is_ascii_digit));
    let is_one_slip = small.len().max(other.len()) >= SHORTEST_WITH_A_SLIP && ends(&small) == ends(&other);
    written != meant
        && (small == other
            || is_one_slip && strsim::osa_distance(&small, &other) == 1 && !has_other_capital(written, meant))
}

/// `getX` and `getY`.
fn has_other_capital(written: &str, meant: &str) -> bool {
    written.len() == meant.len()
        && written
            .chars()
            .zip(meant.chars())
            .any(|(one, other)| one != other && one.is_uppercase() && other.is_uppercase())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slip_of_the_keys_for_one_declared_name_is_put_right() {
        let code =
            ["class A { int getBalance() {} int getX() {} void setSize() {} int[] marks; int row1, cat, cut; }".into()];
        let meant = |written, is_called| nearest(written, Some(is_called), &code);
        assert_eq!(meant("getbalance", true).as_deref(), Some("getBalance"));
        assert_eq!(meant("getBlaance", true).as_deref(), Some("getBalance"));
        assert_eq!(meant("makrs", false).as_deref(), Some("marks"));
        for (written, is_called) in
            [("getY", true), ("getSize", true), ("row2", false), ("makrs", true), ("cot", false)]
        {
            assert_eq!(meant(written, is_called), None, "{written}");
        }
    }
}
