//! TypeScript, C#, PHP, Lua, Ruby, R and shell under F5, `darn test` and `--compile`.

use libtest_mimic::Trial;

use crate::compiling::checked;
use crate::lab::Lab;
use crate::languages;
use crate::pty::Home;

pub fn trials() -> Vec<Trial> {
    vec![
        needs!("tsc", languages::typescript_runs),
        needs!("tsc", languages::tsc_is_believed_only_if_it_lacks_nothing),
        needs!("mcs", languages::csharp_runs),
        needs!("mcs", languages::csharps_compiler_is_believed_only_if_it_lacks_nothing),
        needs!("php", languages::php_runs),
        needs!("php", languages::php_only_checks),
        needs!("lua", languages::lua_runs),
        needs!("luac", languages::luac_only_checks),
        needs!("ruby", languages::ruby_runs),
        needs!("ruby", languages::ruby_only_checks),
        needs!("Rscript", languages::r_runs),
        needs!("Rscript", languages::r_only_checks),
        needs!("bash", languages::shell_runs),
        needs!("bash", languages::bash_only_checks),
        needs!("cc", languages::a_script_beside_programs_is_not_taken_for_one),
    ]
}

/// The program in `files`, which starts in the first, prints 12 divided by its input, and crashes for 0. `crash` is the
/// place and the sentence of that. `broken` is a text with an error of syntax on line 1.
fn runs(files: &[(&str, &str)], crash: (&str, usize, &str), broken: &str) {
    let ((main, _), (file, line, sentence)) = (files[0], crash);
    let samples = [("samples/1.in", "4\n"), ("samples/1.out", "3\n"), ("samples/2.in", "0\n"), ("samples/2.out", "\n")];
    let lab = Lab::with(&[files, &samples].concat());
    let cases = || {
        let run = lab.darn(&format!("test --seconds 60 --format json {main}"));
        run.json().first().unwrap_or_else(|| panic!("{}", run.err))["cases"].clone()
    };
    let found = cases();
    assert_eq!(found[0]["verdict"], "passed", "{found}");
    assert_eq!(found[1]["why"], format!("{file}, line {line}: {sentence}"), "{found}");
    lab.write(main, broken);
    let found = cases();
    assert_eq!(found[0]["verdict"], "not-built", "{found}");
    assert!(found[0]["why"].as_str().unwrap().starts_with(&format!("{main}, line 1: ")), "{found}");

    // F5, in a folder whose name has a space, with a prompt on the line where the crash is reported.
    let home = Home::with(&[]);
    files.iter().for_each(|(name, text)| home.write(&format!("my lab/{name}"), text));
    let mut darn = home.darn(&[&format!("my lab/{main}")]);
    darn.press("\x1b[15~").shows("Number (1/2)?").press("0\r");
    darn.shows(&sentence[..sentence.len().min(40)]).shows(&format!(" {line}:"));
}

/// For each text, whether the compiler refuses it. It may instead agree, or be unable to tell.
fn refuses(extension: &str, texts: &[&str]) -> Vec<bool> {
    let lab = Lab::new();
    texts.iter().enumerate().for_each(|(index, text)| lab.write(format!("{index}/a.{extension}"), text));
    checked(&lab, ".").iter().map(|it| it.starts_with("refuses") || it.contains(" | ")).collect()
}

fn typescript_runs() {
    let main = "import * as fs from 'fs';\nimport { share } from './share';\nprocess.stderr.write('Number (1/2)? ');\n\
                const line = Buffer.alloc(9);\nfs.readSync(0, line);\nconsole.log(share(parseInt(line.toString())));\n";
    let share = "interface Cake { pieces: number }\nenum Size { Large = 12 }\nexport function share(n: number) {\n  \
                 const cakes: Cake[] = n ? [{ pieces: Size.Large }] : [];\n  return cakes.reduce((it) => it).pieces / n;\n}\n";
    let crash = ("share.ts", 5, "`reduce` was given an empty array, and no value to start from.");
    runs(&[("main.ts", main), ("share.ts", share)], crash, "let a = (1 + ;\n");
}

fn tsc_is_believed_only_if_it_lacks_nothing() {
    let lab = Lab::with(&[
        ("a.ts", "import { twice } from './b.js';\nconst name = '😀', total: string = twice(2);\n"),
        ("b.ts", "export const twice = (n: number) => 2 * n;\n"),
        (
            "tsconfig.json",
            r#"{"extends": "./gone", "compilerOptions": {"plugins": [{"name": "x"}], "outFile": "ran"}}"#,
        ),
    ]);
    assert_eq!(checked(&lab, "a.ts"), ["refuses | 2:19 This gives `number` where `string` is needed."]);
    assert_eq!(lab.names(), ["a.ts", "b.ts", "tsconfig.json"]);
    let valid = [
        "const ages = { ann: 3 } satisfies Record<string, number>;\n",
        "console.log([2, 1].toSorted(), Object.groupBy([1], (n) => n));\n",
        "import * as fs from 'fs';\nconst words: string[] = Array.from(fs.readFileSync(0, 'utf8'));\n",
    ];
    assert_eq!(refuses("ts", &valid), [false; 3]);
}

fn csharp_runs() {
    let main = "using System;\nclass Program {\n    static void Main() {\n        Console.Error.Write(\"Number (1/2)? \");\n        \
                Console.WriteLine(Cake.Share(int.Parse(Console.ReadLine())));\n    }\n}\n";
    let cake = "class Cake {\n    public static int Share(int n) {\n        return 12 / n;\n    }\n}\n";
    runs(
        &[("Program.cs", main), ("Food.cs", cake)],
        ("Food.cs", 3, "This divides by zero."),
        "class A { int a = ; }\n",
    );
}

fn csharps_compiler_is_believed_only_if_it_lacks_nothing() {
    let with = |code: &str| {
        format!("using System;\nclass Program {{\n    static void Main() {{\n        {code}\n    }}\n}}\n")
    };
    let lab = Lab::with(&[
        ("a.cs", &with("string size = new Cake().Size;")),
        ("b.cs", &with("Console.Writeline(1);")),
        ("Food.cs", "class Cake { public int Size; }\n"),
    ]);
    let found = checked(&lab, "a.cs b.cs");
    assert!(found[0].ends_with("This gives `int` where `string` is needed."), "{found:?}");
    assert!(found[1].contains("has nothing called `Writeline`."), "{found:?}");
    let valid = [
        "Console.WriteLine(1);\n",
        &with("var names = new List<string>();"),
        &with("int[] all = [1, 2]; var size = all.Length switch { 1 => 0, _ => all[^1] };"),
        &with("Console.WriteLine(Random.Shared.Next());"),
        &with("var options = StringSplitOptions.TrimEntries; string? name = null;"),
        &with("var sum = int.Parse(\"1\".AsSpan(), null); \"a\".ReplaceLineEndings();"),
    ];
    assert_eq!(refuses("cs", &valid), [false; 6]);
}

fn php_runs() {
    let main = "<?php\nrequire __DIR__ . '/share.php';\nfwrite(STDERR, 'Number (1/2)? ');\n$line = trim(fgets(STDIN));\n\
                if (ctype_digit($line)) echo share($line), \"\\n\";\n";
    let share = "<?php\nfunction share($n) {\n    return intdiv(12, $n);\n}\n";
    runs(&[("main.php", main), ("share.php", share)], ("share.php", 3, "This divides by zero."), "<?php echo 1 +;\n");
}

/// `running` would say so and fail, if it were run, and so would the `settings` in the folder.
fn only_checks(name: &str, running: &str, settings: &[(&str, &str)], (broken, problem): (&str, &str)) {
    let lab = Lab::with(&[&[(name, running)], settings].concat());
    assert_eq!(checked(&lab, name), ["agrees"]);
    lab.write(name, broken);
    assert_eq!(checked(&lab, name), [format!("refuses | {problem}")]);
}

fn php_only_checks() {
    let settings = [("php.ini", "auto_prepend_file = a.php\n")];
    only_checks(
        "a.php",
        "<?php exit(3);\n",
        &settings,
        ("<?php\nfunction f() {}\nfunction f() {}\n", "3:1 `f` is declared twice."),
    );
    let valid = [
        "<?php\nclass A {\n    const int TOP = 1;\n}\n",
        "<?php\nclass A {\n    public string $name {\n        get => 'a';\n    }\n}\n",
        "<?php\necho new DateTime()->format('Y');\n",
        "<?php\nclass A {\n    public private(set) int $n = 1;\n}\n",
    ];
    assert_eq!(refuses("php", &valid), [false; 4]);
}

fn lua_runs() {
    let main = "local share = require('share')\nio.stderr:write('Number (1/2)? ')\nprint(share(io.read('n')))\n";
    let share = "return function(n)\n  local cake = n > 0 and { pieces = 12 } or nil\n  return math.floor(cake.pieces / n)\nend\n";
    let crash = ("share.lua", 3, "`cake` is `nil` here: check its spelling, and that it is given a value first.");
    runs(&[("main.lua", main), ("share.lua", share)], crash, "x = = 1\n");
}

fn luac_only_checks() {
    let problem = "2:1 `top` is a constant, so it cannot be given another value.";
    only_checks("a.lua", "os.exit(3)\n", &[], ("local top <const> = 1\ntop = 2\n", problem));
    assert_eq!(refuses("lua", &["print(1ULL)\n"]), [false]);
}

fn ruby_runs() {
    let main = "require_relative 'share'\n$stderr.print 'Number (1/2)? '\nputs share(gets.to_i)\n";
    let share = "# Of a cake.\ndef share(n)\n  12 / n\nend\n";
    runs(&[("main.rb", main), ("share.rb", share)], ("share.rb", 3, "This divides by zero."), "puts 2 3\n");
}

fn ruby_only_checks() {
    let lab = Lab::with(&[("a.rb", "#!/usr/bin/ruby -r./b -C/gone\nBEGIN { exit 3 }\n"), ("b.rb", "exit 3\n")]);
    assert_eq!(checked(&lab, "a.rb"), ["agrees"]);
    let texts = ["def f\n  TOP = 1\nend\n", "def f(*)\n  g(*)\nend\n"];
    assert_eq!(refuses("rb", &texts), [true, false]);
}

fn r_runs() {
    let main = "source('share.R')\nmessage('Number (1/2)? ', appendLF = FALSE)\nn <- as.numeric(readLines('stdin', n = 1))\n\
                if (sys.nframe() == 0) cat(share(n))\n";
    let share = "share <- function(n) {\n  if (n > 0) pieces <- 12\n  pieces / n\n}\n";
    let crash = ("share.R", 3, "`pieces` is not defined here: check its spelling, and that it is given a value first.");
    runs(&[("main.R", main), ("share.R", share)], crash, "x <- c(1 2)\n");

    let lab = Lab::with(&[("a.R", "x <- 1; y <- 2\n\n# Sum\nx + 'a'\n"), ("samples/1.in", ""), ("samples/1.out", "")]);
    let why = "a.R, line 4: This arithmetic is given something that is no number, such as a text.";
    assert_eq!(lab.darn("test --seconds 60 --format json a.R").json()[0]["cases"][0]["why"], why);
}

fn r_only_checks() {
    let lab = Lab::with(&[("a.R", "quit(status = 3)\n"), (".Rprofile", "quit(status = 3)\n")]);
    lab.write("../home/.Rprofile", "quit(status = 3)\n");
    assert_eq!(checked(&lab, "a.R"), ["agrees"]);
    assert_eq!(refuses("R", &["1 -> a\na < 2 < 3\n", "mtcars |> _$cyl\n"]), [true, false]);
}

fn shell_runs() {
    let main = "set -e\nprintf 'Number (1/2)? ' >&2\nread n\n. ./share.sh\n";
    let share = "# Of a cake.\npieces=12\necho $((pieces / n))\n";
    runs(&[("main.sh", main), ("share.sh", share)], ("share.sh", 3, "This divides by zero."), "fi\n");
}

fn bash_only_checks() {
    let lab = Lab::with(&[("a.sh", "shopt -s extglob\ncase $(exit 3) in @(a|b)) ;; esac\nexit 3\n")]);
    assert_eq!(checked(&lab, "a.sh"), ["agrees"]);
    let texts =
        ["if true; then\nfi\n", "#!/bin/zsh\nif true; then\nfi\n", "tail -n 1 \"$0\"\nexit\n__DATA__ fi; done\n"];
    assert_eq!(refuses("sh", &texts), [true, false, false]);
}

fn a_script_beside_programs_is_not_taken_for_one() {
    let program = "#include <stdio.h>\nint main(void) { puts(\"3\"); }\n";
    let lab = Lab::with(&[
        ("samples/1.in", ""),
        ("samples/1.out", "3\n"),
        ("class/ann/sum.c", program),
        ("class/ann/build.sh", "cc sum.c\n"),
        ("class/bob.c", program),
        ("class/mark.sh", "echo 1\n"),
    ]);
    let run = lab.darn("test --format json class");
    assert_eq!((run.code, run.paths()), (0, vec!["class/ann".to_owned(), "class/bob.c".to_owned()]));
    assert_eq!(run.err, "darn: left out what seems to build or start the other programs: class/mark.sh\n");
}
