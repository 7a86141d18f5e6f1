//! Imports run one way: between the layers of each crate, and between the files of each folder.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// The top-level modules of a crate or of the checker, lowest layer first. A module may use itself and those of lower layers.
struct Crate {
    /// The crate's sources, from the project's root.
    sources: &'static str,
    /// The modules on the way to the layers.
    path: &'static [&'static str],
    layers: &'static [&'static [&'static str]],
}

const CRATES: &[Crate] = &[
    Crate {
        sources: "engine/src",
        path: &[],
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
        sources: "engine/src",
        path: &["checker"],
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
        path: &[],
        layers: &[
            &["document", "platform", "signs", "undecoded", "uri", "wording"],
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
        let sources = Sources::read(krate.sources);
        for name in krate.layers.concat() {
            assert!(sources.files.keys().any(|module| *module == [krate.path, &[name]].concat()), "there is no {name}");
        }
        let found = krate.faults(&sources);
        faults.extend(found.iter().map(|(module, fault)| format!("{}/{module}: {fault}", krate.sources)));
    }
    assert!(faults.is_empty(), "see the layers in docs/architecture.md:\n{}", faults.join("\n"));
}

#[test]
fn every_way_of_reaching_up_is_noticed() {
    let krate = Crate { sources: "", path: &[], layers: &[&["low"], &["left", "right"], &["high"]] };
    let faults = |path: &str, code: &str| {
        let faults = krate.faults(&Sources::of([(path, code)]));
        faults.into_iter().map(|(_, fault)| fault).collect::<Vec<_>>()
    };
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

#[test]
fn no_files_of_a_folder_use_each_other_in_a_circle() {
    let mut found = Vec::new();
    for root in ["engine/src", "editor/src"] {
        found.extend(circles(&Sources::read(root)).iter().map(|circle| format!("{root}/{circle}")));
    }
    assert_eq!(found, [""; 0], "move what the files of a circle share into one that uses none of them");
}

#[test]
fn every_way_of_closing_a_circle_is_noticed() {
    let with = |path: &str, code: &str| {
        let files = [
            ("top/mod.rs", "pub use a::Thing;\nuse self::a::make as made;\npub struct Own;"),
            ("top/a.rs", "use super::b;"),
            ("top/b.rs", "use super::{Own, c::{inner::Deep}};"),
            ("top/c/mod.rs", ""),
            ("top/c/inner.rs", ""),
        ];
        circles(&Sources::of(files.into_iter().chain([(path, code)])))
    };
    for (path, code) in [
        ("top/c/mod.rs", "use super::a;"),
        ("top/c/mod.rs", "use super::{Own, a::{self, make}};"),
        ("top/c/mod.rs", "fn f() { crate::top::a::make::<u8>() }"),
        ("top/c/mod.rs", "use super::Thing;"),
        ("top/c/mod.rs", "use super::made;"),
        ("top/c/inner.rs", "use super::super::a::*;"),
    ] {
        assert_eq!(with(path, code), ["top: a, b, c"], "{code}");
    }
    assert_eq!(with("top/c/inner.rs", "use crate::top::b;"), ["top: b, c"]);
    let sound = "use super::Own;\n/// [`super::a`]\n#[cfg(test)]\nmod tests {\nuse crate::top::a;\n}";
    assert_eq!(with("top/c/mod.rs", sound), [""; 0]);
}

impl Crate {
    /// Each with the module that has it.
    fn faults(&self, sources: &Sources) -> Vec<(String, String)> {
        let depth = self.path.len();
        let top = |path: &Module| path.get(depth).filter(|_| path[..depth] == *self.path).cloned();
        let layer = |name: &str| self.layers.iter().position(|layer| layer.contains(&name));
        let mut faults = Vec::new();
        for (module, file) in &sources.files {
            let Some(own) = top(module) else { continue };
            let Some(own_layer) = layer(&own) else {
                faults.push((module.join("/"), "is in no layer".to_owned()));
                continue;
            };
            for used in file.paths.iter().filter_map(top) {
                if used != own && layer(&used).is_none_or(|other| other >= own_layer) {
                    faults.push((module.join("/"), format!("uses `{used}`")));
                }
            }
        }
        faults
    }
}

/// Each largest set of a folder's files that all reach each other, as `folder: one, other`.
///
/// A subfolder counts as one file. A folder's `mod.rs` may both use its files and be used by them, as where it defines a
/// type and they implement it. What it only imports counts as a use of the file that it comes from.
fn circles(sources: &Sources) -> Vec<String> {
    let mut uses: BTreeMap<&[String], BTreeSet<Module>> = BTreeMap::new();
    for (user, file) in &sources.files {
        for used in file.paths.iter().map(|path| sources.module_of(path)) {
            let shared = user.iter().zip(&used).take_while(|(one, other)| one == other).count();
            if shared < user.len().min(used.len()) {
                uses.entry(&user[..=shared]).or_default().insert(used[..=shared].to_vec());
            }
        }
    }
    let reached_from = |start: &[String]| {
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![start.to_vec()]);
        while let Some(module) = waiting.pop() {
            waiting.extend(uses.get(&module[..]).into_iter().flatten().filter(|&it| reached.insert(it)).cloned());
        }
        reached
    };
    let mut circles = BTreeSet::new();
    for &module in uses.keys() {
        let members = reached_from(module).into_iter().filter(|it| reached_from(it).contains(&module.to_vec()));
        let names: Vec<&str> = members.map(|member| member[member.len() - 1].as_str()).collect();
        if !names.is_empty() {
            circles.insert(format!("{}: {}", module[..module.len() - 1].join("/"), names.join(", ")));
        }
    }
    circles.into_iter().collect()
}

/// The names on the way from a crate's root to a module, or to an item in one.
type Module = Vec<String>;

/// The files of a crate, without its root and its tests.
struct Sources {
    files: BTreeMap<Module, File>,
}

#[derive(Default)]
struct File {
    /// Every path that it names in its own crate.
    paths: Vec<Module>,
    /// The same, by the name under which it imports them.
    imports: BTreeMap<String, Module>,
}

impl Sources {
    /// `folder` starts at the project's root.
    fn read(folder: &str) -> Sources {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
        let read = |file: &PathBuf| (file.strip_prefix(&root).unwrap().to_owned(), fs::read_to_string(file).unwrap());
        Sources::of(files(&root).iter().map(read))
    }

    fn of(texts: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<str>)>) -> Sources {
        let module = |path: &Path| -> Module {
            path.with_extension("")
                .iter()
                .flat_map(|it| it.to_str())
                .filter(|it| *it != "mod")
                .map(String::from)
                .collect()
        };
        let mut texts: BTreeMap<_, _> = texts.into_iter().map(|(path, text)| (module(path.as_ref()), text)).collect();
        texts.retain(|module, _| !module.iter().any(|name| FREE.contains(&name.as_str())));
        let read = |(module, text): (&Module, &str)| {
            let is_child = |name: &str| texts.contains_key(&[module, &[name.to_owned()][..]].concat());
            (module.clone(), File::read(module, text, is_child))
        };
        Sources { files: texts.iter().map(|(module, text)| read((module, text.as_ref()))).collect() }
    }

    /// The module that defines what `path` names.
    fn module_of(&self, path: &[String]) -> Module {
        let length = (1..=path.len()).rfind(|&length| self.files.contains_key(&path[..length])).unwrap_or(0);
        let (module, rest) = path.split_at(length);
        match self.files.get(module).zip(rest.first()).and_then(|(file, name)| file.imports.get(name)) {
            Some(imported) if !path.starts_with(imported) => self.module_of(imported),
            _ => module.to_vec(),
        }
    }
}

impl File {
    fn read(module: &Module, text: &str, is_child: impl Fn(&str) -> bool) -> File {
        let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        let lines = before_tests.lines().filter(|line| !line.trim_start().starts_with("//"));
        let tokens: Vec<&str> = lines.flat_map(tokens).collect();
        let mut file = File::default();
        for (at, three) in tokens.windows(3).enumerate() {
            let [before, first, "::"] = *three else { continue };
            if before != "::" && (["crate", "super", "self"].contains(&first) || is_child(first)) {
                file.read_path(&mut &tokens[at + 1..], module.clone(), before == "use");
            }
        }
        file
    }

    /// Takes a path off the front of `tokens`, with all those in its `{…}`. They start at `path`.
    fn read_path(&mut self, tokens: &mut &[&str], mut path: Module, is_import: bool) {
        loop {
            match *tokens.split_off_first().unwrap() {
                "{" => {
                    while !takes(tokens, "}") {
                        self.read_path(tokens, path.clone(), is_import);
                        takes(tokens, ",");
                    }
                    return;
                }
                "crate" => path.clear(),
                "super" => _ = path.pop(),
                "self" => {}
                name => path.push(name.to_owned()),
            }
            if !takes(tokens, "::") {
                break;
            }
        }
        if is_import {
            let name =
                if takes(tokens, "as") { tokens.split_off_first().unwrap() } else { path.last().unwrap().as_str() };
            self.imports.insert(name.to_owned(), path.clone());
        }
        self.paths.push(path);
    }
}

/// Words, `::` and single signs.
fn tokens(mut code: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        code = code.trim_start();
        let length = match code.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(code.len()) {
            0 if code.starts_with("::") => 2,
            0 => code.chars().next()?.len_utf8(),
            word => word,
        };
        let token;
        (token, code) = code.split_at(length);
        Some(token)
    })
}

fn takes(tokens: &mut &[&str], token: &str) -> bool {
    tokens.first() == Some(&token) && tokens.split_off_first().is_some()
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
