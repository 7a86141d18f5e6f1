//! Reading where a compiler or a traceback points.

use regex::Regex;

use crate::document::Place;

const TRACEBACK: &str = "Traceback (most recent call last)";

/// The place that `output` blames in the file called `name`.
pub fn place(output: &str, name: &str) -> Option<Place> {
    // `a.c:3:5`, `a.pas(3,5)`, `"a.py", line 3` and `line 3 of a.pas`.
    let name = regex::escape(name);
    let pattern = format!(r#"(?:^|[\s/"(]){name}(?:[:(]|", line )(\d+)(?:[:,](\d+))?|line (\d+) of {name}"#);
    let pattern = Regex::new(&pattern).ok()?;
    let lines: Vec<&str> = output.lines().collect();
    let mut places = lines.iter().enumerate().filter_map(|(index, line)| {
        let found = pattern.captures(line)?;
        // rustc gives the place on the line after the verdict.
        let verdict = if line.trim_start().starts_with("-->") { lines[index.saturating_sub(1)] } else { line };
        let is_aside = ["warning", "Warning:", "note:", "Note:", "Hint:", "help:"].iter().any(|word| {
            verdict.starts_with(word)
                || verdict.contains(&format!(": {word}"))
                || verdict.contains(&format!(") {word}"))
        });
        let line = found.get(1).or(found.get(3))?.as_str().parse().ok()?;
        let place = Place { line, column: found.get(2).and_then(|column| column.as_str().parse().ok()).unwrap_or(1) };
        (!is_aside).then_some(place)
    });
    // Python lists the innermost call last, and all others first.
    if output.contains(TRACEBACK) { places.next_back() } else { places.next() }
}

/// The line of `output` that best says what went wrong.
pub fn gist(output: &str) -> Option<String> {
    let verdict =
        Regex::new(r"(?:\b(?:fatal )?error(?:\[\w+\])?|\bFatal|\b[\w.]*(?:Error|Exception)): .*|^Runtime error \d+")
            .ok()?;
    let unindented = || output.lines().filter(|line| !line.is_empty() && !line.starts_with([' ', '\t']));
    let found = match output.contains(TRACEBACK) {
        true => unindented().next_back(),
        false => unindented().find_map(|line| verdict.find(line)).map(|found| found.as_str()),
    };
    let rust_panic = || output.lines().skip_while(|line| !line.contains(" panicked at ")).nth(1);
    found.or_else(rust_panic).map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_tool_is_understood() {
        let python = "Traceback (most recent call last):\n  File \"/x/./a.py\", line 9, in <module>\n    f()\n  \
                      File \"/x/./a.py\", line 2, in f\n  File \"/lib/data.py\", line 70\nKeyError: 'b'\n";
        let c = "./a.c: In function 'main':\n./a.c:2:9: warning: unused 'x'\n./a.c:4:3: error: 'y' undeclared\n";
        let rust = "warning: unused\n --> ./a.rs:1:5\nerror[E0425]: no `y`\n --> ./a.rs:3:13\n";
        let java = "Exception in thread \"main\" java.lang.ArithmeticException: / by zero\n\tat A.f(A.java:7)\n\tat A.main(A.java:3)\n";
        let pascal = "a.pas(2,5) Note: unused\na.pas(6,3) Error: Identifier not found \"y\"\n";
        let node = "/x/a.js:5\n  y();\n  ^\n\nReferenceError: y is not defined\n    at f (/x/a.js:5:3)\n";
        for (output, name, wanted_place, wanted_gist) in [
            (python, "a.py", "2:1", "KeyError: 'b'"),
            (c, "a.c", "4:3", "error: 'y' undeclared"),
            (rust, "a.rs", "3:13", "error[E0425]: no `y`"),
            ("thread 'main' panicked at ./a.rs:3:21:\nout of bounds\n", "a.rs", "3:21", "out of bounds"),
            ("Runtime error 200 at $40\n  $40  main,  line 5 of a.pas\n", "a.pas", "5:1", "Runtime error 200"),
            (java, "A.java", "7:1", "java.lang.ArithmeticException: / by zero"),
            (pascal, "a.pas", "6:3", "Error: Identifier not found \"y\""),
            (node, "a.js", "5:1", "ReferenceError: y is not defined"),
        ] {
            assert_eq!((place(output, name), gist(output).as_deref()), (wanted_place.parse().ok(), Some(wanted_gist)));
        }
    }
}
