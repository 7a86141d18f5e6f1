//! JSON and CSV may gain fields, and their sentences may improve. No field goes, moves or changes its type.

use std::mem::discriminant;

use serde_json::Value;

use crate::lab::{Lab, Run};
use crate::sample;

fn check(options: &str) -> Run {
    let lab = Lab::new();
    ["ada.py", "bob.py", "cy.c"].iter().for_each(|name| lab.write(name, sample(&format!("class/{name}"))));
    lab.darn(&format!("check ada.py bob.py cy.c {options}"))
}

/// Of a list, only the first is compared: which other fixes follow may change.
fn assert_keeps(old: &Value, new: &Value, field: &str) {
    assert_eq!(discriminant(old), discriminant(new), "{field} was {old} and is {new}");
    match old {
        Value::Object(fields) => {
            for (name, old) in fields {
                assert_keeps(old, new.get(name).unwrap_or_else(|| panic!("{name} is gone")), name);
            }
        }
        Value::Array(items) if !items.is_empty() => assert_keeps(&items[0], &new[0], field),
        _ if ["message", "title", "error"].contains(&field) => {}
        _ => assert_eq!(old, new, "{field}"),
    }
}

#[test]
fn json_keeps_every_field() {
    let (old, run) = (sample("output/check.jsonl"), check("missing.py --format json"));
    assert_eq!((run.code, run.json().len()), (2, old.lines().count()));
    for (old, new) in old.lines().zip(run.json()) {
        assert_keeps(&serde_json::from_str(old).unwrap(), &new, "a file");
    }
}

/// With their quotes, which tell a text from a number.
fn cells(row: &str) -> Vec<&str> {
    let mut is_quoted = false;
    let parts = |character| {
        is_quoted ^= character == '"';
        character == ',' && !is_quoted
    };
    row.split(parts).collect()
}

#[test]
fn csv_keeps_every_column_in_its_place() {
    for (name, options) in [("output/check.csv", "--format csv"), ("output/summary.csv", "--format csv --summary")] {
        let (old, run) = (sample(name), check(options));
        let [old, new] = [&old, &run.out].map(|sheet| sheet.split_terminator("\r\n").map(cells).collect::<Vec<_>>());
        assert_eq!((run.code, new.len()), (1, old.len()));
        for (old_row, new_row) in old.iter().zip(&new) {
            for (column, cell) in old_row.iter().enumerate() {
                let is_sentence = ["message", "fix"].contains(&old[0][column]) && cell.starts_with('"');
                assert!(
                    if is_sentence { new_row[column].starts_with('"') } else { new_row[column] == *cell },
                    "{cell}"
                );
            }
        }
    }
}
