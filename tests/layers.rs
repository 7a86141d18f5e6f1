//! Imports run one way between the modules of each crate.

use std::fs;
use std::path::{Path, PathBuf};

/// The top-level modules of a crate or of the checker, lowest layer first. A module may use itself and those of lower layers.
struct Crate {
    /// From the project's root.
    sources: &'static str,
    /// How its modules' paths start.
    path: &'static str,
    layers: &'static [&'static [&'static str]],
}

const CRATES: &[Crate] = &[
    Crate {
        sources: "engine/src",
        path: "crate::",
        layers: &[
            &["text"],
            &["syntax"],
            &["papers"],
            &["language"],
            &["checker", "site"],
            &["dialects"],
            &["score"],
            &["correctors", "typing"],
            &["analysis"],
            &["teaching"],
        ],
    },
    Crate {
        sources: "engine/src/checker",
        path: "crate::checker::",
        layers: &[
            &["hir", "shapes", "spelling"],
            &["lower"],
            &["resolve"],
            &["infer"],
            &["check"],
            &["mend"],
            &["plain"],
            &["assemble"],
            &["checked", "query"],
            &["incremental"],
        ],
    },
    Crate {
        sources: "editor/src",
        path: "crate::",
        layers: &[
            &["document", "platform", "signs", "trees", "undecoded", "uri", "wording"],
            &["printable", "indenting", "clipboard"],
            &["files"],
            &["siblings", "recovery", "settings", "table_cache", "family", "places", "changed_lines"],
            &["languages", "layout", "crash"],
            &["run"],
            &["compile", "samples", "trace"],
            &["assist", "batch"],
            &["workspace", "lsp"],
            &["commands"],
            &["view", "tutor"],
            &["input"],
            &["app"],
            &["cli"],
        ],
    },
];

/// The root of a crate may use all of it, and so may what only tests use.
const FREE: [&str; 4] = ["lib", "main", "testing", "tests"];

#[test]
fn no_module_uses_one_above_or_beside_it() {
    let mut faults = Vec::new();
    for krate in CRATES {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(krate.sources);
        for module in krate.layers.concat() {
            assert!(root.join(module).is_dir() || root.join(format!("{module}.rs")).is_file(), "there is no {module}");
        }
        for file in files(&root) {
            let path = file.strip_prefix(&root).unwrap();
            let found = krate.faults(path, &fs::read_to_string(&file).unwrap());
            faults.extend(found.iter().map(|fault| format!("{}/{}: {fault}", krate.sources, path.display())));
        }
    }
    assert!(faults.is_empty(), "see the layers in docs/architecture.md:\n{}", faults.join("\n"));
}

#[test]
fn every_way_of_reaching_up_is_noticed() {
    let krate = Crate { sources: "", path: "crate::", layers: &[&["low"], &["left", "right"], &["high"]] };
    let faults = |path: &str, code: &str| krate.faults(Path::new(path), code);
    assert_eq!(faults("left/a.rs", "use crate::high::Thing;"), ["uses `high`"]);
    assert_eq!(faults("left/a.rs", "let it = crate::right::make();"), ["uses `right`"]);
    assert_eq!(faults("left/a.rs", "use crate::{\n low::{a, b},\n high,\n};"), ["uses `high`"]);
    assert_eq!(faults("left/a.rs", "use crate::Exported;"), ["uses `Exported`"]);
    assert_eq!(faults("left/mod.rs", "use super::high;"), ["uses `high`"]);
    assert_eq!(faults("left/a.rs", "use super::super::high;"), ["uses `high`"]);
    assert_eq!(faults("new.rs", ""), ["is in no layer"]);
    let sound = "use crate::low;\nuse super::b;\n/// [`crate::high`]\n#[cfg(test)]\nmod tests {\nuse crate::high;\n}";
    assert_eq!(faults("left/a.rs", sound), [""; 0]);
}

impl Crate {
    /// `path` starts at the crate's sources.
    fn faults(&self, path: &Path, text: &str) -> Vec<String> {
        let path = path.with_extension("");
        let modules: Vec<&str> = path.iter().flat_map(|part| part.to_str()).filter(|part| *part != "mod").collect();
        if modules.is_empty() || modules.iter().any(|module| FREE.contains(module)) {
            return Vec::new();
        }
        let layer = |module: &str| self.layers.iter().position(|layer| layer.contains(&module));
        let Some(own) = layer(modules[0]) else { return vec!["is in no layer".to_owned()] };
        let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let code: String = before_tests.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        let mut faults = Vec::new();
        for root in [self.path.to_owned(), "super::".repeat(modules.len())] {
            for used in code.split(&root).skip(1).flat_map(first_names) {
                if used != modules[0] && layer(used).is_none_or(|other| other >= own) {
                    faults.push(format!("uses `{used}`"));
                }
            }
        }
        faults
    }
}

/// The first name of the path that `code` starts with, or of each path in its `{…}`.
fn first_names(code: &str) -> Vec<&str> {
    let name_at = |at: usize| code[at..].trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
    if !code.starts_with('{') {
        return vec![name_at(0)];
    }
    let (mut names, mut depth) = (Vec::new(), 0);
    for (at, c) in code.char_indices() {
        depth += i32::from(c == '{') - i32::from(c == '}');
        match (depth, c) {
            (0, _) => break,
            (1, '{' | ',') => names.extend(Some(name_at(at + 1)).filter(|name| !name.is_empty())),
            _ => {}
        }
    }
    names
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(files(&path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.push(path);
        }
    }
    found
}
