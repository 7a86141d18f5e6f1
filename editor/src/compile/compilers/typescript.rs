//! tsc, with a `tsconfig.json` that darn writes. Of the user's own, only whether it is strict about `null` is read.
//!
//! The tsc on a machine is often years older than the code, and lacks the declarations of node and of packages. So
//! only the errors in [`CERTAIN`] are believed, and those only where no newer feature could explain them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use regex::regex;
use serde_json::json;

use super::sandbox::{cannot_start, place_of};
use super::{Compiler, Program, Said, Sandbox, code_of, may_be_of_build, may_be_too_old, named, needs, words};
use crate::compile::folder::{Folder, has_extension, name_of};
use crate::run::Tool;
use crate::run::complaints::Complaint;

const EXTENSIONS: [&str; 3] = ["ts", "mts", "cts"];
const STRICT: &str = "strictNullChecks";
/// The numbers of the errors that mean the same in every version.
const CERTAIN: &[u32] = &[
    1002, 1003, 1005, 1109, 1128, 1161, 1434, 1435, // syntax
    1104, 1105, 1107, 1155, 1308, // `continue`, `break`, `const` and `await` out of place
    2300, 2304, 2305, 2393, 2448, 2451, 2459, 2552, 2662, 2663, 2724, // names
    2339, 2341, 2445, 2540, 2551, 2576, 2588, // members, and what is read-only
    2348, 2349, 2351, 2511, 2554, 2555, // calls
    2322, 2345, 2355, 2362, 2363, 2365, 2366, 2367, 2739, 2740, 2741, // types
    2377, 2420, 2515, 17009, // classes
    2454, 2531, 2532, 2533, 18047, 18048, 18049, // `null` and `undefined`
];
/// What the library has gained since TypeScript 4.8.
const NEWER_MEMBERS: &str = "findLast findLastIndex toSorted toReversed toSpliced with union intersection difference \
    symmetricDifference isSubsetOf isSupersetOf isDisjointFrom isWellFormed toWellFormed getOrInsert getOrInsertComputed";
/// Those of node's globals that tsc does not know to be node's.
const GLOBALS: [&str; 6] = ["__dirname", "__filename", "global", "exports", "setImmediate", "clearImmediate"];

pub struct TypeScript;

impl Compiler for TypeScript {
    fn usual_name(&self) -> &'static str {
        "main.ts"
    }

    fn gather(&self, folder: &Folder, text: Arc<str>) -> Program {
        let mut program = match has_extension(&folder.own, &EXTENSIONS) {
            true => Program::from_text("tsc", folder, &text, &imported),
            false => Program::new("tsc", place_of(&folder.path().join(self.usual_name())), text),
        };
        let config = folder.above(&["tsconfig.json", "deno.json", "package.json"]).next();
        let strict = regex!(r#"(?m)^[^/\n]*"strict(?:NullChecks)?"\s*:\s*true"#);
        let lenient = regex!(r#""strictNullChecks"\s*:\s*false"#);
        if config.as_ref().is_some_and(|(_, config)| strict.is_match(config) && !lenient.is_match(config)) {
            program.options.push(STRICT.to_owned());
        }
        program.is_fragment = config.is_some();
        program
    }

    fn check(
        &self,
        sandbox: &mut Sandbox,
        tool: &Tool,
        program: &Program,
        cancel: &AtomicBool,
    ) -> Result<Said, String> {
        // As a module, a file may declare `name` or `length`, which a web page has too.
        let options = json!({
            "noEmit": true, "types": [], "target": "esnext", "moduleDetection": "force",
            "skipLibCheck": true, "strict": false, STRICT: !program.options.is_empty(), "pretty": false,
            "module": "node16", "esModuleInterop": true,
        });
        let config =
            json!({"files": [sandbox.copy().join(&program.sources[0]).to_string_lossy()], "compilerOptions": options});
        let path = sandbox.out().join("tsconfig.json");
        std::fs::write(&path, config.to_string()).map_err(cannot_start)?;
        let mut command = sandbox.command(&tool.program);
        command.arg("-p").arg(path);
        sandbox.run_as_it_is(command, &sandbox.limits(tool), program, cancel)
    }

    fn reason_to_doubt(&self, folder: &Folder, program: &Program, error: &Complaint) -> Option<String> {
        let code = code_of(error);
        if error.message.contains("@types/node") {
            return Some(needs("@types/node"));
        } else if let Some(module) = named(error, &["{_}Cannot find module '{name}'"]) {
            return Some(needs(&module));
        } else if let Some(name) = named(error, &["{_}Cannot find name '{name}'"]) {
            let declares = |text: &str| {
                let mut found = regex!(r"(?m)^(?:declare +)?(?:async +)?[a-z]+ +([\w$]+)").captures_iter(text);
                found.any(|it| it[1] == name)
            };
            // Scripts share their globals. Runtimes and newer libraries add types, such as `Deno` and `Iterator`.
            let is_slip = error.message.contains("Did you mean") && !program.is_fragment;
            let may_be_global = GLOBALS.contains(&&*name)
                || ["Deno", "Bun", "Iterator"].contains(&&*name)
                || !is_slip && (program.is_fragment || !name.starts_with(char::is_lowercase))
                || folder.others(&EXTENSIONS).any(|(_, text)| !is_module(&text) && declares(&text));
            if may_be_global {
                return Some(may_be_of_build(&name));
            }
        }
        let is_believed = CERTAIN.contains(&code) && !may_be_newer(code, program, error);
        (!is_believed).then(|| may_be_too_old(error))
    }
}

fn may_be_newer(code: u32, program: &Program, error: &Complaint) -> bool {
    let has = |signs: &regex::Regex| program.files.iter().any(|(_, text)| signs.is_match(text));
    if code < 2000 {
        return has(regex!(
            r"\bsatisfies\s|\baccessor\s|\busing\s+\w+\s*(?:=|of\b)|[<,]\s*const\s|\swith\s*\{|\btype\s*\*|\bimport\s+defer\b"
        ));
    }
    let member = named(error, &["{_}Property '{name}' does not exist on type"]);
    // The types of the library that keep growing, and a union, which is narrowed further with `strictNullChecks`.
    let is_open = regex!(
        r"on type '\w*(?:Iterator|Generator|Constructor|Element|Window|Document|Navigator|Math|Intl|Buffer)|; Property "
    );
    member.is_some_and(|name| words(NEWER_MEMBERS).any(|it| it == name) || is_open.is_match(&error.message))
        // Since 5.3 these narrow a type, and since 5.4 a narrowed `let` stays so in a closure.
        || has(regex!(r"switch\s*\(true\)|\.(?:filter|find|every)\(.*(?:typeof|instanceof|null|undefined|\bis[A-Z])"))
            && matches!(code, 2322 | 2339 | 2345 | 2362..=2365 | 2531..=2533)
        || matches!(code, 2531..=2533) && has(regex!(r"\blet\s[^=;]*\|"))
}

fn is_module(text: &str) -> bool {
    regex!(r"(?m)^(?:import|export)\b").is_match(text) && !text.contains("declare global")
}

/// `./marks`, `./marks.js` and `./marks/index` all may mean a file of TypeScript.
fn imported(path: &Path, text: &str) -> Vec<PathBuf> {
    let import = regex!(r#"(?:from|import|require|path *=)\s*\(?\s*["'](\.[^"'\n]*)["']"#);
    let places = import.captures_iter(text).map(|found| path.with_file_name(&found[1]));
    let meant = |place: PathBuf| {
        let translated = place.with_file_name(regex!(r"js$").replace(&name_of(&place), "ts").as_ref());
        [translated, place.with_added_extension("ts"), place.with_added_extension("d.ts"), place.join("index.ts")]
    };
    places.flat_map(meant).filter(|path| has_extension(path, &EXTENSIONS)).collect()
}
