//! Free Pascal. With `-s` it starts no assembler, linker or resource compiler.
//!
//! It reads options from an `fpc.cfg` in the folder that it runs in, so only files of Pascal are ever copied.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use regex::regex;

use super::sandbox::place_of;
use super::{Compiler, Program, Said, Sandbox, named, needs, words};
use crate::compile::folder::{Folder, has_extension, name_of};
use crate::run::Tool;
use crate::run::complaints::Complaint;

const EXTENSIONS: [&str; 7] = ["pas", "pp", "p", "inc", "dpr", "lpr", "PAS"];
const MISSING_FILE: [&str; 4] = [
    "Can't find unit {name} used by",
    "Cannot open include file \"{name}\"",
    "Can't open {_}file \"{name}\"",
    "Cannot open file \"{name}\"",
];

pub struct Pascal;

impl Compiler for Pascal {
    fn usual_name(&self) -> &'static str {
        "main.pas"
    }

    fn gather(&self, folder: &Folder, text: Arc<str>) -> Program {
        // Units and included files are named without regard to capitals.
        let mentioned = |_: &Path, text: &str| {
            let small = text.to_lowercase();
            let is_mentioned = |path: &PathBuf| {
                let stem = name_of(&path.with_extension("")).to_lowercase();
                has_extension(path, &EXTENSIONS) && words(&stem).all(|part| words(&small).any(|word| word == part))
            };
            folder.entries(folder.path()).into_iter().filter(is_mentioned).collect()
        };
        let mut program = Program::from_text("fpc", folder, &text, &mentioned);
        if !has_extension(&folder.own, &EXTENSIONS) {
            program.files[0].0 = place_of(&folder.path().join(self.usual_name()));
            program.sources = vec![program.files[0].0.clone()];
        }
        let dialect = regex!(r"^-(?:M[a-z]+|S[2dho]|d[A-Za-z0-9_]+)$");
        program.options = folder.build_words().iter().filter(|word| dialect.is_match(word)).cloned().collect();
        if has_extension(&folder.own, &["inc"]) {
            program.obstacle = Some("it is only a part of the file that includes it".to_owned());
        } else if folder.entries(folder.path()).iter().any(|path| has_extension(path, &["lpi", "dproj"])) {
            program.obstacle = Some("it is part of a Lazarus or Delphi project".to_owned());
        }
        program
    }

    fn check(
        &self,
        sandbox: &mut Sandbox,
        tool: &Tool,
        program: &Program,
        cancel: &AtomicBool,
    ) -> Result<Said, String> {
        let mut command = sandbox.command(&tool.program);
        command.args(["-l-", "-v0e", "-s"]).args(&program.options).arg(format!("-FE{}", sandbox.out().display()));
        sandbox.run(command, &sandbox.limits(tool), program, cancel)
    }

    fn reason_to_doubt(&self, _: &Folder, _: &Program, error: &Complaint) -> Option<String> {
        named(error, &MISSING_FILE).map(|name| needs(&name))
    }
}
