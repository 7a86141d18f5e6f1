//! The default commands that build and run each language.

use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Mutex, PoisonError};

use regex::regex;

use super::sources::Source;
use crate::platform;
use crate::settings::Recipe;

/// The placeholder for the options that [`extras`] finds.
pub const EXTRAS: &str = "{extras}";
const FIX_ITS: &str = "-fdiagnostics-parseable-fixits";
const SANITIZERS: &str = "-fsanitize=address,undefined";
/// Stop at these errors. Going on would crash, with a second report that fills the screen.
const STOPPING: &str = "-fno-sanitize-recover=bounds,null,object-size,integer-divide-by-zero";
/// The sanitizers do not see an index that is past a vector's end and within its capacity. C ignores this.
const BOUNDS: &str = "-D_GLIBCXX_ASSERTIONS";

/// What a build is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Build {
    /// Whether C and C++ check their use of memory as they run.
    pub sanitizers: bool,
    /// Whether the usual recipe for C and C++ keeps line numbers and gives warnings.
    pub debugging: bool,
}

impl Build {
    /// For a run whose crash is to be explained.
    pub const CHECKED: Build = Build { sanitizers: true, debugging: true };
    /// For a debugger.
    pub const TRACED: Build = Build { sanitizers: false, debugging: true };
    /// As a judge builds it, and as quickly as can be.
    pub const PLAIN: Build = Build { sanitizers: false, debugging: false };
}

pub fn recipe(language: &str) -> Option<Recipe> {
    let python = format!("{} {{file}}", platform::PYTHON);
    let [c, cpp] = platform::C_COMPILERS.map(|it| format!("{it} -Wall -g {EXTRAS} {{sources}} -o {{program}} -lm"));
    let (build, command) = match language {
        "python" => ("", &*python),
        "javascript" => ("", "node {file}"),
        "java" => ("javac -g -encoding UTF-8 -d {scratch} -sourcepath {root} {sources}", "java -cp {scratch} {class}"),
        "c" => (&*c, "{program}"),
        "cpp" => (&*cpp, "{program}"),
        "go" => ("go build -o {program} {sources}", "{program}"),
        "rust" => ("rustc -g --edition 2021 --error-format json --crate-name program {file} -o {program}", "{program}"),
        "pascal" => ("fpc -l- -v0ew -gl -FE{scratch} -o{program} {file}", "{program}"),
        // `setup.rs` completes these.
        "typescript" => ("tsc -p {scratch}", "node --enable-source-maps {program}"),
        // A method that Mono has inlined is missing from a crash's calls.
        "csharp" => ("mcs -debug -out:{program} {sources}", "mono --debug -O=-inline {program}"),
        "kotlin" => ("kotlinc {sources} -include-runtime -d {scratch}/program.jar", "java -jar {scratch}/program.jar"),
        "r" => ("", "Rscript {file}"),
        "shell" => ("", "bash {file}"),
        // PHP has no limit on calls, so without one on memory an endless recursion would fill the machine.
        "php" => ("", "php -d display_errors=stderr -d log_errors=0 -d memory_limit=1G {file}"),
        "lua" => ("", "lua {file}"),
        "ruby" => ("", "ruby {file}"),
        _ => return None,
    };
    let words = |line: &str| line.split_whitespace().map(str::to_owned).collect();
    Some(Recipe { build: words(build), command: words(command) })
}

/// The command that checks the syntax of the file whose name is added to it, for a language that has no build.
///
/// None runs the file or reads a file of settings: `-n` is for `php.ini`, `--vanilla` for `.Rprofile`, `-p` for
/// `BASH_ENV`, and `--disable=all` for `RUBYOPT` and gems. `ruby -c` would obey the options in a `#!` line.
pub fn syntax_check(language: &str) -> Option<&'static [&'static str]> {
    const RUBY: &str =
        "begin; RubyVM::InstructionSequence.compile_file(ARGV[0]); rescue SyntaxError; abort $!.message; end";
    const R: &str =
        "invisible(tryCatch(parse(commandArgs(TRUE)),error=function(e){message(conditionMessage(e));q(status=1)}))";
    Some(match language {
        "php" => &["php", "-n", "-d", "short_open_tag=0", "-l"],
        "lua" => &["luac", "-p"],
        "ruby" => &["ruby", "--disable=all", "-W0", "-e", RUBY],
        "r" => &["Rscript", "--vanilla", "--default-packages=NULL", "-e", R],
        // A script may turn on patterns such as `@(a|b)` as it runs.
        "shell" => &["bash", "-p", "-O", "extglob", "-n"],
        _ => return None,
    })
}

/// The usual recipe as this program and purpose need it. `None` if it needs no change.
pub fn fitted(language: &str, build: Build, java: &JavaEntry) -> Option<Recipe> {
    let mut usual = recipe(language)?;
    match language {
        "java" if java.fitting_name.is_some() || !platform::is_on_path("javac") => {
            Some(Recipe { build: Vec::new(), command: vec!["java".into(), "{file}".into()] })
        }
        "c" | "cpp" if !build.debugging => {
            usual.build.retain(|word| word != "-g" && word != "-Wall");
            // Linking is most of a small program's build, and this linker takes a third of the time.
            if platform::is_on_path("ld.gold") {
                usual.build.push("-fuse-ld=gold".into());
            }
            Some(usual)
        }
        _ => None,
    }
}

/// Where a Java program starts.
#[derive(Default)]
pub struct JavaEntry {
    /// With its package.
    pub class: String,
    /// The folder of the outermost package, from that of the file.
    pub root: String,
    /// `javac` refuses a public class in a file of another name, and `java` by itself does not.
    pub fitting_name: Option<String>,
}

impl JavaEntry {
    pub fn of(source: &Source) -> JavaEntry {
        let signs = regex!(
            r"\bpackage\s+([\w.]+)|\b(public\s+(?:\w+\s+)?)?(?:class|interface|enum|record)\s+(\w+)|\bvoid\s+main\s*\(|[{}]"
        );
        let stem = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy();
        let (mut package, mut open, mut next, mut main) = (None, Vec::new(), None, None);
        let mut fitting_name = None;
        for found in signs.captures_iter(&source.code) {
            match (&found[0], found.get(1), found.get(3)) {
                ("{", ..) => open.push(next.take()),
                ("}", ..) => drop(open.pop()),
                (_, Some(name), _) => package = Some(name.as_str()),
                (_, _, Some(name)) => {
                    if open.is_empty() && found.get(2).is_some() && name.as_str() != stem {
                        fitting_name = Some(format!("{}.java", name.as_str()));
                    }
                    next = Some(name.as_str());
                }
                _ => main = main.or_else(|| Some(open.iter().flatten().copied().collect::<Vec<_>>().join("$"))),
            }
        }
        let class = main.filter(|name| !name.is_empty()).unwrap_or_else(|| stem.into_owned());
        JavaEntry {
            root: package.map_or(".".to_owned(), |name| vec![".."; name.split('.').count()].join("/")),
            class: package.map_or(class.clone(), |package| format!("{package}.{class}")),
            fitting_name,
        }
    }
}

/// The options for fix-its and sanitizers that a C or C++ compiler turns out to have here.
///
/// A sanitizer may link and still not start, as under `ulimit -v`, so an empty program is run too.
pub fn extras(compiler: &str, scratch: &Path) -> &'static [&'static str] {
    static KNOWN: Mutex<Vec<(String, &[&str])>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, options)) = known.iter().find(|(name, _)| name == compiler) {
        return options;
    }
    let (source, program) =
        (scratch.join("probe.c"), scratch.join("probe").with_extension(std::env::consts::EXE_EXTENSION));
    let succeeds = |command: &mut Command| {
        let quiet = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        quiet.env("ASAN_OPTIONS", "detect_leaks=0").status().is_ok_and(|status| status.success())
    };
    let works = |options: &&[&str]| {
        std::fs::write(&source, "int main(void) { return 0; }\n").is_ok()
            && succeeds(platform::command(compiler).args(*options).arg(&source).arg("-o").arg(&program))
            && succeeds(&mut platform::command(&program))
    };
    let choices: [&[&str]; 2] = [&[FIX_ITS, SANITIZERS, STOPPING, BOUNDS], &[FIX_ITS, BOUNDS]];
    let options = choices.into_iter().find(works);
    known.extend(options.map(|options| (compiler.to_owned(), options)));
    options.unwrap_or_default()
}
