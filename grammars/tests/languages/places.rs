//! The places of a name, which going to a declaration and renaming rely on.

use darn_engine::checker::query::Project;

/// In `marked`, `|` is the cursor, `‹…›` the declaration and `«…»` every other place that means the same.
fn check(language: &str, marked: &str) {
    let with_cursor = marked.replace(['‹', '›', '«', '»'], "");
    let (at, mut text) = (with_cursor.find('|').unwrap(), with_cursor.replacen('|', "", 1));
    let project = Project::new(darn_grammars::load(language).unwrap(), &text, None);
    let declaration = project.declaration(at).unwrap();
    for place in project.uses(at).unwrap().all.iter().rev().map(|it| &it.place) {
        let [open, close] = if declaration == *place { ['‹', '›'] } else { ['«', '»'] };
        text.insert(place.end, close);
        text.insert(place.start, open);
    }
    assert_eq!(text, marked.replacen('|', "", 1));
}

#[test]
fn a_local_name_is_not_its_namesake_outside() {
    check("python", "n = 1\ndef f(‹n›):\n    return «|n» + 1\nprint(n, 'n')  # n\n");
    check("c", "int main(void) {\n  int ‹i› = 0;\n  for (int i = 0; i < 3; i++) {}\n  return «i|»;\n}\n");
    check("javascript", "let ‹|a› = 1;\n{ let a = 2; }\nconsole.log(«a», { a: 1 }.a);\n");
}

#[test]
fn global_and_nonlocal_share_a_name() {
    check("python", "‹n› = 1\ndef f():\n    global «n»\n    «|n» = 2\n");
    check("python", "n = 0\ndef f():\n    ‹n› = 1\n    def g():\n        nonlocal «n»\n        «|n» = 2\n");
}

#[test]
fn a_keyword_argument_goes_with_its_parameter() {
    check("python", "def area(‹|width›):\n    return «width»\narea(«width»=2)\ndict(width=3)\n");
}

#[test]
fn a_function_is_declared_at_its_body() {
    check("c", "int «f»(void);\nint main(void) { return «|f»(); }\nint ‹f›(void) { return 1; }\n");
}

#[test]
fn members_and_macros_have_places() {
    check("java", "class A {\n  int ‹size›;\n  void set(int size) { this.«|size» = size; }\n}\n");
    check("c", "#define ‹N› 3\n#define M («N» + 1)\nint v[«|N»];\n");
}

#[test]
fn slips_of_syntax_do_not_hide_a_name() {
    check("python", "‹total› = 0\nfor n in range(3)\n    «total» += n\nprint(«|total»\n");
}

#[test]
fn a_keyword_has_no_places() {
    assert!(Project::new(darn_grammars::load("python").unwrap(), "while True:\n    pass\n", None).uses(2).is_err());
}
