//! Finds the lines of a table of costs that match no fix, and that would otherwise be silently ignored.

use super::action::Action;
use super::clue::Clue;
use crate::language::costs::Line;
use crate::syntax::DefinitionError;

/// A warning for each line of a table of costs whose clue or action darn does not know. The table can still be used.
///
/// Tokens and the names of habits are not looked at, for a relative's table has some that a language lacks.
pub fn review_costs(table: &str) -> Vec<DefinitionError> {
    let lines = Line::all(table).flatten();
    lines.filter_map(|line| Some(DefinitionError::new(line.number, fault(&line)?))).collect()
}

fn fault(line: &Line) -> Option<String> {
    let ([verb, replaced], name) = (line.action, line.clue.split(' ').next().unwrap_or_default());
    // The checker's clues are of no fixed set.
    if Action::all("").any(|it| it.words() == line.action && it.goes_with(Clue::Text(""))) {
        return None;
    }
    let Some(clue) = Clue::named(name) else {
        let is_close = |known: &&&str| strsim::osa_distance(name, known) == 1;
        let hint = Clue::NAMES.iter().find(is_close).map(|known| format!(" Did you mean `{known}`?"));
        return Some(format!(
            "There is no clue `{name}`, so this line counts for nothing.{}",
            hint.unwrap_or_default()
        ));
    };
    let is_meant = |action: &Action| action.words() == line.action && action.has_target() == line.target.is_some();
    let action = match Action::all(replaced).find(is_meant) {
        Some(action) => action,
        None if line.target.is_none() => Action::Slip(verb),
        None => return Some(format!("There is no such action as this `{verb}`, so this line counts for nothing.")),
    };
    (!action.goes_with(clue))
        .then(|| format!("The clue `{name}` never goes with `{verb}`, so this line counts for nothing."))
}

#[cfg(test)]
mod tests {
    use super::review_costs;

    #[test]
    fn each_line_that_no_fix_can_have_gets_a_warning() {
        let table = "# A class's own\n\
                     insert ;\tafter )\t-1\n\
                     insert ;\taftr )\t-1\n\
                     insrt ;\tafter )\t-1\n\
                     trust\tafter )\t-1\n\
                     some-habit\tbefore NAME\t2\n\
                     replace , ;\tcolour red\t1\n";
        let warnings: Vec<(usize, String)> = review_costs(table).into_iter().map(|it| (it.line, it.message)).collect();
        let expected = [
            (3, "There is no clue `aftr`, so this line counts for nothing. Did you mean `after`?"),
            (4, "There is no such action as this `insrt`, so this line counts for nothing."),
            (5, "The clue `after` never goes with `trust`, so this line counts for nothing."),
            (7, "There is no clue `colour`, so this line counts for nothing."),
        ];
        assert_eq!(warnings, expected.map(|(line, message)| (line, message.to_owned())));
    }

    #[test]
    fn the_common_table_names_only_known_clues() {
        assert_eq!(review_costs(include_str!("../language/common-costs.tsv")), []);
    }
}
