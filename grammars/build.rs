//! Compiles every `NAME/NAME.darn` in this folder, with its costs and library, so that the editor builds nothing when it starts.

use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::{env, fs};

use darn_engine::Language;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (root, out) = (PathBuf::from(env::var("CARGO_MANIFEST_DIR")?), PathBuf::from(env::var("OUT_DIR")?));
    println!("cargo::rerun-if-changed=.");
    let mut names: Vec<String> =
        fs::read_dir(&root)?.flatten().filter_map(|it| it.file_name().into_string().ok()).collect();
    names.retain(|name| definition_path(&root, name).is_file());
    names.sort();
    let mut list = String::new();
    for name in names {
        let path = definition_path(&root, &name);
        let definition = fs::read_to_string(&path)?;
        let language = Language::compile(&definition).map_err(|error| format!("{}: {error}", path.display()))?;
        let about = language.about().clone();
        if about.name != name {
            return Err(format!("{} names the language `{}`, not `{name}`", path.display(), about.name).into());
        }
        let language = match fs::read_to_string(path.with_extension("names")) {
            Ok(table) => language.with_library(&table).map_err(|error| format!("the library of {name}: {error}"))?,
            Err(_) => language,
        };
        let costs_of = |name: &str| fs::read_to_string(root.join(name).join("costs.tsv")).unwrap_or_default();
        let costs = costs_of(&name);
        let borrowed = about.relative.as_deref().map(costs_of).unwrap_or_default();
        let language = language.with_costs(&format!("{borrowed}\n{costs}"));
        let tables = out.join(&name);
        fs::write(&tables, language.map_err(|error| format!("the costs of {name}: {error}"))?.to_bytes())?;
        writeln!(
            list,
            "BuiltIn {{ heading: {:?}, tables: include_bytes!({tables:?}), costs: {costs:?} }},",
            heading(&definition)
        )?;
    }
    Ok(fs::write(out.join("built_in.rs"), format!("[{list}]"))?)
}

fn definition_path(root: &Path, name: &str) -> PathBuf {
    root.join(name).join(format!("{name}.darn"))
}

/// The declarations that `About` reads, and one rule if there is any: far quicker to read than the whole.
fn heading(definition: &str) -> String {
    let about = darn_engine::About::of(definition).unwrap_or_default();
    let list = |texts: &[String]| texts.iter().map(|text| format!("{text:?} ")).collect::<String>();
    let mut heading = format!("darn 1; language {:?} {:?};", about.name, about.title);
    heading += &format!("files {}; interpreters {};", list(&about.files), list(&about.interpreters));
    heading += &format!("indent-after {};", list(&about.indent_after));
    heading += &about.indenting.declarations();
    heading.extend(about.relative.map(|name| format!("relative {name:?};")));
    heading.extend(about.line_comment.map(|start| format!("comment {start:?};")));
    heading.extend(about.block_comment.map(|(open, close)| format!("comment {open:?} {close:?};")));
    heading
        + match about.level {
            darn_engine::Level::Grammar => "rule = ;",
            darn_engine::Level::Skeleton => "skeleton;",
            darn_engine::Level::Colour => "",
        }
}
