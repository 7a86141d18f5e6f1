//! Renaming, completion and signatures. In a text, `|` is the cursor, which is in the first file.

#[allow(dead_code)]
use std::sync::Arc;

use darn_engine::checker::query::{OpenCall, Project};
use darn_engine::{Find, Options, Survey};

use crate::common::Folder;

fn project(files: &[(&str, &str)]) -> (Project, usize) {
    let language = match files[0].0.rsplit('.').next().unwrap() {
        "py" => "python",
        "js" => "javascript",
        "pas" => "pascal",
        "h" => "c",
        other => other,
    };
    let (text, at) = (files[0].1.replacen('|', "", 1), files[0].1.find('|').unwrap_or(0));
    (Project::new(darn_grammars::load(language).unwrap(), &text, Some(Arc::new(Folder::of(files)))), at)
}

/// Renames to `NEW`. `«…»` is a place that changes, `‹…›` one that is asked about, and `«old→new»` shows what it becomes.
#[track_caller]
fn renames(files: &[(&str, &str)]) {
    let marks = regex::Regex::new("([«‹])([^»›→]*)(?:→([^»]*))?[»›]").unwrap();
    let plain: Vec<String> = files.iter().map(|(_, text)| marks.replace_all(text, "$2").into_owned()).collect();
    let (project, at) =
        project(&files.iter().zip(&plain).map(|((name, _), text)| (*name, &**text)).collect::<Vec<_>>());
    let renaming = project.rename(at, "NEW", true).unwrap();
    for ((name, marked), mut text) in files.iter().zip(plain.iter().map(|text| text.replacen('|', "", 1))) {
        let edits = renaming.changes.iter().filter(|change| change.file == *name).flat_map(|change| &change.edits);
        for (edit, is_sure) in edits.rev() {
            let longer = if edit.text == "NEW" { String::new() } else { format!("→{}", edit.text) };
            text.insert_str(edit.end, &format!("{longer}{}", if *is_sure { '»' } else { '›' }));
            text.insert(edit.start, if *is_sure { '«' } else { '‹' });
        }
        assert_eq!(text, marked.replacen('|', "", 1));
    }
}

#[track_caller]
fn refuses(files: &[(&str, &str)], new: &str, reason: &str) {
    let (project, at) = project(files);
    let why = project.rename(at, new, true).err().expect("it was renamed");
    assert!(why.contains(reason), "{why}");
}

#[test]
fn javascript_shorthand_keeps_its_key() {
    renames(&[("a.js", "const o = { size: 1 };\nconst {«|size→size: NEW»} = o;\nconsole.log(«size»);\n")]);
    renames(&[("a.js", "const «|name» = 1;\nconst o = {«name→name: NEW»};\nconsole.log(o.name);\n")]);
    renames(&[("a.js", "const name = 1;\nconst o = {«name→NEW: name»};\nconsole.log(o.«|name»);\n")]);
}

#[test]
fn javascript_exports_and_imports_go_together() {
    renames(&[("a.js", "import { «f» } from './b.js';\n«|f»();\n"), ("b.js", "export function «f»() {}\n")]);
    renames(&[
        ("b.js", "function «|f»() {}\nexport { «f» };\n"),
        ("a.js", "import { «f» as g } from './b.js';\ng();\n"),
    ]);
}

#[test]
fn javascript_names_that_other_files_may_reach_are_asked_about() {
    renames(&[("a.js", "function «|f»() {}\n"), ("page.js", "‹f›();\n"), ("stranger.js", "function f() {}\nf();\n")]);
    renames(&[
        ("b.js", "export function «|f»() {}\n"),
        ("all.js", "export { ‹f› } from './b.js';\n"),
        ("a.js", "import { ‹f› } from './all.js';\n‹f›();\n"),
    ]);
    renames(&[("a.js", "const o = { «|n»: 1 };\nlet n = o['‹n›'];\n")]);
    renames(&[("a.js", "const o = { n: 1 };\nlet «|n» = o['n'];\n")]);
}

#[test]
fn javascript_that_is_required_keeps_what_it_gives_out() {
    let user = ("a.js", "const { f } = require('./b.js');\nf();\n");
    renames(&[("b.js", "function «|f»() {}\nmodule.exports = { «f→f: NEW» };\n"), user]);
    renames(&[
        ("a.js", "const b = require('./b.js');\nb.«|f»();\n"),
        ("b.js", "function f() {}\nmodule.exports = { «f→NEW: f» };\n"),
    ]);
}

#[test]
fn python_follows_a_name_from_an_importer_to_all_other_importers() {
    let (shapes, other) = (("shapes.py", "def «area»(): pass\n"), ("other.py", "from shapes import *\n«area»()\n"));
    renames(&[("main.py", "from shapes import «area»\n«|area»()\n"), shapes, other]);
    renames(&[
        ("dog.py", "from pet import Pet\nclass Dog(Pet):\n    def «|eat»(self): pass\n"),
        ("pet.py", "class Pet:\n    def «eat»(self): pass\n"),
        ("cat.py", "from pet import Pet\nclass Cat(Pet):\n    def «eat»(self): pass\n"),
    ]);
}

#[test]
fn python_imports_from_the_library_get_an_alias() {
    renames(&[("a.py", "from math import «sqrt→sqrt as NEW»\nprint(«|sqrt»(4))\n")]);
    renames(&[("a.py", "import «math→math as NEW»\nprint(«|math».pi)\n")]);
}

#[test]
fn python_scopes_are_told_apart() {
    renames(&[("a.py", "«|x» = [1]\nprint([x for x in «x»], f'{«x»}')\n")]);
    renames(&[("a.py", "«|x» = 1\nclass A:\n    x = «x» + 1\n")]);
    renames(&[("a.py", "def area(«|width»):\n    return «width»\nf = area\nf(«width»=2)\n")]);
}

#[test]
fn python_files_that_import_a_name_follow_and_others_do_not() {
    renames(&[
        ("shapes.py", "def «|area»(side):\n    return side\n"),
        ("main.py", "from shapes import «area»\nprint(«area»(1))\n"),
        ("other.py", "import shapes\nfrom shapes import «area» as size\nprint(shapes.«area»(1), size(2))\n"),
        ("stranger.py", "def area():\n    pass\narea()\n"),
    ]);
}

#[test]
fn python_members_of_unknown_objects_are_asked_about_with_their_namesakes() {
    let classes = "class Dog:\n    def «|speak»(self): pass\nclass Pup(Dog):\n    def «speak»(self): pass\n";
    renames(&[("a.py", &format!("{classes}class Cat:\n    def speak(self): pass\nDog().«speak»()\n"))]);
    renames(&[(
        "a.py",
        &format!("{classes}class Cat:\n    def ‹speak›(self): pass\ndef f(pet):\n    pet.‹speak›()\n"),
    )]);
    renames(&[("a.py", "class A:\n    «|n» = 1\nmatch A():\n    case A(‹n›=n): pass\n")]);
    renames(&[("a.py", "class A:\n    «|n» = 1\nprint(getattr(A, '‹n›'), {'n': 2})\n")]);
}

#[test]
fn c_directives_and_unread_branches_are_renamed() {
    renames(&[("a.c", "#define «N» 3\n#if «|N» > 2\n#endif\nint a[«N»];\n")]);
    renames(&[(
        "a.c",
        "#define «|N» 3\n#ifdef «N»\n#if «N» > 2 /* N */\nint a;\n#else\nint a[«N»];\n#endif\n#endif\n",
    )]);
    renames(&[(
        "a.c",
        "int «|n»;\n#define NEXT («n» + 1)\n#define TWICE(n) (n + n)\n#if 1\nint a;\n#else\nint *b = &«n»;\n#endif\n",
    )]);
    renames(&[("a.c", "int «|n»;\n#define NEXT (‹n› + 1)\nint f(int n) { return NEXT; }\n")]);
}

#[test]
fn c_functions_are_joined_as_the_linker_would() {
    renames(&[
        ("main.c", "#include \"sum.h\"\nint main(void) { return «|sum»(1); }\n"),
        ("sum.h", "int «sum»(int n);\n"),
        ("sum.c", "#include \"sum.h\"\nint «sum»(int n) { return n; }\n"),
        ("stranger.c", "int sum(int n) { return 0; }\nint main(void) { return sum(2); }\n"),
    ]);
    renames(&[
        ("main.c", "int «f»(void);\nint main(void) { return «|f»(); }\n"),
        ("util.c", "int «f»(void) { return 0; }\n"),
    ]);
}

#[test]
fn cpp_initialisers_constructors_and_destructors_follow() {
    renames(&[(
        "a.cpp",
        "template <class T> struct S { T f(); };\ntemplate <class «|T»> «T» S<«T»>::f() { throw 1; }\n",
    )]);
    renames(&[("a.cpp", "class P {\n  int «|age»;\n  P(int age) : «age»(age) {}\n};\n")]);
    renames(&[("a.cpp", "class P {\n  int age;\n  P(int «|age») : age(«age») {}\n};\n")]);
    renames(&[("a.cpp", "struct «|P» {\n  «P»();\n  ~«P»();\n};\n«P»::«P»() {}\n«P»::~«P»() {}\n")]);
    renames(&[("a.cpp", "struct P { int «f»(); };\nint P::«|f»() { return 1; }\nint g(P *p) { return p->«f»(); }\n")]);
}

#[test]
fn cpp_macros_stand_for_members_too() {
    renames(&[("a.cpp", "#define «|pb» push_back\ntemplate <class T> void f(T &all) { all.«pb»(1); }\n")]);
    refuses(&[("a.cpp", "#define FAST |ios::sync_with_stdio(0);\nint main() { FAST; }\n")], "io", "cannot tell where");
    refuses(&[("a.cpp", "struct P {};\nP |operator+(P a, P b) { return a; }\n")], "plus", "has to keep");
}

#[test]
fn python_finds_members_of_objects_that_other_files_pass_in() {
    let (main, pet) = (("main.py", "import pet, show\n"), ("pet.py", "class Pet:\n    def wag(self): pass\n"));
    assert_eq!(words(&[("show.py", "def f(a):\n    a.|\n"), main, pet])[0], "wag()");
    let (project, at) = project(&[("show.py", "def f(a):\n    a.|wag()\n"), main, pet]);
    assert_eq!(project.declaration(at).unwrap().file, "pet.py");
}

#[test]
fn pascal_ignores_case() {
    renames(&[(
        "a.pas",
        "program a;\nfunction «|Twice»(n: integer): integer;\nbegin «twice» := n * 2 end;\nbegin writeln(«TWICE»(1)) end.\n",
    )]);
}

#[test]
fn pascal_headings_keep_agreeing() {
    renames(&[(
        "a.pas",
        "program a;\nprocedure f(«n»: integer); forward;\nprocedure f(«n»: integer);\nbegin f(«|n») end;\nbegin end.\n",
    )]);
}

#[test]
fn java_overriding_methods_go_together_and_a_field_stays() {
    renames(&[
        ("Square.java", "class Square implements Shape { int area; public int «|area»() { return area; } }\n"),
        ("Shape.java", "interface Shape { int «area»(); }\n"),
        (
            "Main.java",
            "class Main { int f(Shape s) { return s.«area»() + new Shape() { public int «area»() { return 0; } }.«area»() } }\n",
        ),
    ]);
    renames(&[("A.java", "record A(int «|x») { A { if («x» < 0) «x» = 0; } int f(A a) { return a.«x»(); } }\n")]);
}

#[test]
fn java_classes_take_their_file_along() {
    let files =
        [("Main.java", "class Main { |Pet pet = new Pet(); }\n"), ("Pet.java", "public class Pet { Pet() {} }\n")];
    let (project, at) = project(&files);
    let renaming = project.rename(at, "Dog", true).unwrap();
    assert_eq!(renaming.moved, Some(("Pet.java".to_owned(), "Dog.java".to_owned())));
    assert_eq!(renaming.changes[1].new_text(), "public class Dog { Dog() {} }\n");
    refuses(&files, "Main", "there is a Main.java already");
}

#[test]
fn a_rename_that_would_change_a_meaning_is_refused() {
    refuses(&[("a.py", "n = 1\ndef f(|a):\n    return a + n\n")], "n", "already means");
    refuses(&[("a.py", "|a = [1]\nprint(len(a))\n")], "len", "len");
    refuses(&[("a.py", "|a = 1\n")], "class", "cannot be a name");
    refuses(&[("a.py", "class A:\n    def |__str__(self): pass\n")], "text", "has to keep");
    refuses(&[("a.py", "|print(1)\n")], "say", "the library's");
    refuses(&[("A.java", "class A { public String |toString() { return \"\"; } }")], "text", "overrides");
    refuses(&[("A.java", "class A { void f(int n) { int |i = 0; } }")], "n", "`n`");
    refuses(&[("A.java", "class A { void f() {} } class B extends A { void |g() {} }")], "f", "already means");
    refuses(&[("a.js", "fetch('/', { |method: 'POST' });\n")], "way", "never reads");
    refuses(&[("a.c", "int |main(void) { return 0; }\n")], "start", "has to keep");
}

fn words(files: &[(&str, &str)]) -> Vec<String> {
    let (project, at) = project(files);
    project.completions(at).into_iter().map(|it| if it.detail.is_empty() { it.word } else { it.detail }).collect()
}

const COURSE: (&str, &str) =
    ("Course.java", "class Course { private int secret; String title; void add(int mark, String who) {} }");

#[test]
fn java_completes_the_members_of_the_receiver() {
    for line in ["c.|", "c.|\n n = 2;", "System.out.println(c.|", "if (c.|) {}"] {
        let main = format!("class Main {{\n void f(Course c, int n) {{\n {line}\n }}\n}}\n");
        assert_eq!(
            words(&[("Main.java", &main), COURSE])[..2],
            ["String title", "void add(int mark, String who)"],
            "{line}"
        );
    }
    let main = "import java.util.*;\nclass A { void f(List<String> all) { all.ge|; } }";
    assert_eq!(words(&[("A.java", main)])[0], "String get(int index)");
}

#[test]
fn python_completes_by_annotations_callers_and_other_uses() {
    for text in [
        "xs = [1]\nxs.|",
        "def f(xs: list):\n    xs.ap|\n",
        "def f(xs):\n    xs.ap|\nf([1])\n",
        "class A:\n    def __init__(self, xs):\n        self.xs = xs\n    def f(self):\n        self.xs.ap|\nA([])\n",
        "def f(xs):\n    xs.extend([])\n    xs.ap|\n",
    ] {
        assert!(words(&[("a.py", text)])[0].starts_with("append("), "{text}");
    }
}

#[test]
fn python_completes_an_import() {
    assert_eq!(words(&[("a.py", "from b import ar|"), ("b.py", "def area(side): pass\n")]), ["area(side)"]);
    assert_eq!(words(&[("a.py", "import ran|"), ("rank.py", "")]), ["rank", "random"]);
}

#[test]
fn c_shows_parameters_in_a_function_that_is_not_closed() {
    assert_eq!(signature(&[("a.c", "void f(int a, int b);\nint main() { f(1, |")]), "void f(int a, «int b»)");
}

#[test]
fn c_completes_through_a_pointer() {
    assert_eq!(
        words(&[("a.c", "struct p { int x; char *name; };\nvoid f(struct p *p) {\n  p->|\n}\n")]),
        ["int x", "char *name"]
    );
}

/// With the present parameter in `«»`.
fn signature(files: &[(&str, &str)]) -> String {
    let (project, at) = project(files);
    let call = OpenCall::find(&files[0].1[..at], 0, |_| true).unwrap();
    let all = project.signatures(&call, at);
    let best = &all[call.best_of(&all)];
    let (mut text, marked) = (best.text.clone(), &best.parameters[call.parameter_in(best).unwrap()].range);
    text.insert(marked.end, '»');
    text.insert(marked.start, '«');
    text
}

#[test]
fn java_marks_the_parameter_of_an_unfinished_call() {
    let main = "class Main { void f(Course c) {\n c.add(Math.max(1, 2), |\n} }";
    assert_eq!(signature(&[("Main.java", main), COURSE]), "void add(int mark, «String who»)");
}

#[test]
fn python_marks_the_parameter_that_a_keyword_names() {
    let class = "class A:\n    def __init__(self, a, b=1, c=2): pass\n";
    assert_eq!(signature(&[("a.py", &format!("{class}A([1, |])\n"))]), "A(«a», b=1, c=2)");
    assert_eq!(signature(&[("a.py", &format!("{class}A(1, c=|"))]), "A(a, b=1, «c=2»)");
}

#[test]
fn a_program_is_its_own_files_and_no_strangers() {
    let mut options = Options::default();
    options.find = Find::All;
    let mut survey = Survey::default();
    let mut others = |shapes: &str| {
        let files = [
            ("shapes.py", shapes),
            ("main.py", "import shapes, marks\nshapes.area(1)\n"),
            ("marks.py", "print(1\n"),
            ("stranger.py", "shapes = oops\n"),
        ];
        let found = survey.others(&project(&files).0, &options).unwrap();
        found.iter().map(|it| format!("{} {}", it.file, it.problems.len())).collect::<Vec<_>>()
    };
    assert_eq!(others("def area(side):\n    return side\n"), ["main.py 0", "marks.py 1"]);
    assert_eq!(others("def area():\n    return 1\n"), ["main.py 1", "marks.py 1"]);
}
