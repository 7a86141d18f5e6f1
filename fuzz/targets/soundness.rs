//! What must hold for any analysis in any language.

use darn_engine::{Analysis, Language};

/// Every offset lies on a character boundary, and every fix applies and changes the text.
pub fn check(language: &Language, text: &str, analysis: &Analysis) {
    let name = &language.about().name;
    for (range, _) in language.spans(text, 0) {
        assert!(text.get(range).is_some(), "a span splits a character: {name} {text:?}");
    }
    for problem in &analysis.problems {
        let places = [problem.at..problem.at, problem.noticed..problem.noticed];
        for range in places.iter().chain(&problem.marks) {
            assert!(text.get(range.clone()).is_some(), "a place is not in the text: {name} {text:?} {problem:?}");
        }
        for fix in &problem.fixes {
            let mut end = 0;
            for edit in &fix.edits {
                let applies = end <= edit.start && text.get(edit.start..edit.end).is_some();
                assert!(applies, "a fix does not apply: {name} {text:?} {fix:?}");
                end = edit.end;
            }
            let fixed = fix.apply(text);
            assert!(fixed != text, "a fix changes nothing: {name} {text:?} {fix:?}");
            let is_placed = fix.placeholder.clone().is_none_or(|range| fixed.get(range).is_some());
            assert!(is_placed, "a placeholder is not in the text: {name} {text:?} {fix:?}");
        }
    }
}
