//! What some usual recipes need beyond their words: a file of options, a variable, or another tool for this file.

use std::ffi::OsString;
use std::path::Path;
use std::{fs, io};

use regex::regex;
use serde_json::json;

use super::dotnet::Dotnet;
use super::plan::{Plan, words};
use super::usual::{self, Build};
use crate::files;
use crate::settings::Recipe;

impl Plan {
    /// `path` is absolute. Nothing is written or built outside `scratch`. The error is a sentence.
    pub fn new(path: &Path, language: &str, recipe: &Recipe, scratch: &Path, build: Build) -> Result<Plan, String> {
        let mut plan = Plan::of_recipe(path, language, recipe, scratch, build)?;
        if usual::recipe(language).as_ref() == Some(recipe) {
            let unprepared = |error| format!("Cannot prepare the build: {}.", files::reason(&error));
            complete(&mut plan, language, scratch).map_err(unprepared)?;
        }
        Ok(plan)
    }
}

fn complete(plan: &mut Plan, language: &str, scratch: &Path) -> io::Result<()> {
    match language {
        "typescript" => typescript(plan, scratch)?,
        "csharp" => match Dotnet::find() {
            Some(dotnet) => {
                let sources = plan.build.drain(..).filter(|word| Path::new(word).starts_with(".")).collect();
                plan.build = [words(&["dotnet"]), dotnet.compiler_arguments(scratch)?, sources].concat();
                plan.run = vec!["dotnet".into(), Dotnet::program(scratch).into()];
                plan.variables.extend(Dotnet::VARIABLES.map(|(name, value)| (name, value.into())));
            }
            None if plan.code.iter().any(|code| code.contains("System.Numerics")) => {
                plan.build.push("-r:System.Numerics".into());
            }
            None => {}
        },
        "kotlin" if plan.main.extension().is_some_and(|it| it == "kts") => {
            plan.build.clear();
            plan.run = vec!["kotlinc".into(), "-script".into(), plan.main.clone().into()];
        }
        "r" => {
            let profile = scratch.join("profile.R");
            fs::write(&profile, include_str!("profile.R"))?;
            plan.variables.extend(std::env::var_os("R_PROFILE_USER").map(|own| ("DARN_R_PROFILE", own)));
            plan.variables.push(("R_PROFILE_USER", profile.into()));
        }
        "shell" => {
            plan.run[0] = shell_of(&plan.main, &files::read_unasked(&plan.main, 1 << 20).unwrap_or_default()).into()
        }
        _ => {}
    }
    Ok(())
}

/// The shell that a script names in its `#!` line, or else by its file's name.
pub fn shell_of<'a>(path: &Path, text: &'a str) -> &'a str {
    let named = regex!(r"\A#![^\n]*[/ ]((?:ba|da|a|k|z)?sh)(?:\s|\z)").captures(text).and_then(|found| found.get(1));
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let by_name = [(".zsh", "zsh"), (".zprofile", "zsh"), (".ksh", "ksh")].into_iter().find(|it| name.contains(it.0));
    named.map(|it| it.as_str()).or(by_name.map(|it| it.1)).unwrap_or("bash")
}

/// tsc only translates, as node, tsx and bun do. So a program runs the same whichever version of tsc and whichever
/// declarations (`@types/node`) the machine has. Types are the job of the compiler in a pause.
///
/// Every version can be told to do that with `noLib`: it reports errors of syntax if there are any, and otherwise
/// writes the JavaScript and fails with [`TRANSLATED`].
fn typescript(plan: &mut Plan, scratch: &Path) -> io::Result<()> {
    let root = plan.main.ancestors().last().unwrap_or(&plan.main);
    let options = json!({
        "noLib": true, "types": [], "target": "es2022", "module": "node16", "esModuleInterop": true, "allowJs": true,
        "resolveJsonModule": true, "sourceMap": true, "rootDir": root.to_string_lossy(), "outDir": "js", "pretty": false,
    });
    let config = json!({"files": [plan.main.to_string_lossy()], "compilerOptions": options});
    fs::write(scratch.join("tsconfig.json"), config.to_string())?;
    let extension = plan.main.extension().unwrap_or_default().to_string_lossy().replace("ts", "js");
    plan.program = scratch.join("js").join(plan.main.strip_prefix(root).unwrap_or(root)).with_extension(extension);
    plan.run.pop();
    plan.run.push(plan.program.clone().into());
    plan.sign_of_success = Some(TRANSLATED);
    // Node looks for packages above the JavaScript, which is not in the user's folder.
    let packages = plan.folder.ancestors().map(|it| it.join("node_modules")).find(|it| it.is_dir());
    plan.variables.extend(packages.map(|folder| ("NODE_PATH", OsString::from(folder))));
    Ok(())
}

const TRANSLATED: &str = "error TS2318: Cannot find global type";

#[cfg(test)]
mod tests {
    #[test]
    fn a_script_is_run_by_the_shell_that_it_names() {
        for (name, text, shell) in [
            ("a.sh", "echo 1\n", "bash"),
            ("a.sh", "#!/bin/sh -e\n", "sh"),
            ("a", "#!/usr/bin/env zsh\r\n", "zsh"),
            (".zshrc", "", "zsh"),
            ("a.sh", "#!/bin/rm\n# /bin/sh\n", "bash"),
        ] {
            assert_eq!(super::shell_of(name.as_ref(), text), shell);
        }
    }
}
