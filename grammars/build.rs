//! Compiles every `NAME/NAME.darn` in this folder, with its costs, so that the editor builds nothing when it starts.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, fs, io, thread};

use darn_engine::{About, Language, Lineage, Parent};

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Relatives that go round in a circle are cut off here.
const MOST_RELATIVES: usize = 8;

fn main() -> Result<(), Failure> {
    let (root, out) = (PathBuf::from(env::var("CARGO_MANIFEST_DIR")?), PathBuf::from(env::var("OUT_DIR")?));
    println!("cargo::rerun-if-changed=.");
    let mut names: Vec<String> =
        fs::read_dir(&root)?.flatten().filter_map(|it| it.file_name().into_string().ok()).collect();
    names.retain(|name| definition_path(&root, name).is_file());
    names.sort();
    let (waiting, entries) = (Mutex::new(names.iter()), Mutex::new(Vec::new()));
    let next = || waiting.lock().expect("no worker panics").next();
    thread::scope(|scope| {
        for _ in 0..env::var("NUM_JOBS").ok().and_then(|jobs| jobs.parse().ok()).unwrap_or(1) {
            scope.spawn(|| {
                while let Some(name) = next() {
                    let entry = build(&root, &out, name).map_err(|error| format!("grammars/{name}: {error}"));
                    entries.lock().expect("no worker panics").push((name, entry));
                }
            });
        }
    });
    let mut entries = entries.into_inner().expect("no worker panics");
    entries.sort_by_key(|&(name, _)| name);
    let (abouts, list): (Vec<About>, String) = entries.into_iter().map(|(_, entry)| entry).collect::<Result<_, _>>()?;
    fs::write(out.join("abouts"), About::list_to_bytes(&abouts))?;
    Ok(fs::write(out.join("built_in.rs"), format!("[{list}]"))?)
}

/// Writes a language's tables, and gives what it says about itself, and its entry in the list.
fn build(root: &Path, out: &Path, name: &str) -> Result<(About, String), Failure> {
    let mut sources = vec![definition(root, name)?];
    let lineage = Lineage::read_built_in(&sources[0].clone(), &mut |parent| {
        let text = definition(root, parent);
        let text = text.map_err(|error| format!("There is no built-in language `{parent}`: {error}."))?;
        sources.push(text.clone());
        Ok(Parent { text, is_built_in: true })
    })?;
    let about = lineage.about()?;
    if about.name != name {
        return Err(format!("its definition names the language `{}`", about.name).into());
    }
    let costs = costs_of(root, name);
    let all_costs = borrowed_costs(root, &about, MOST_RELATIVES)? + &costs;

    let bare = made_once(&out.join(format!("{name}.bare")), &sources, || Ok(lineage.compile()?.to_bytes()))?;
    let tables = out.join(name);
    made_once(&tables, (&sources, &all_costs), || {
        let language = Language::from_bytes(&bare).ok_or("its kept tables are damaged")?;
        Ok(language.with_costs(&all_costs).map_err(|error| format!("its costs: {error}"))?.to_bytes())
    })?;
    let path = out.join(format!("{name}.darn"));
    made_once(&path, &sources[0], || Ok(sources[0].clone().into_bytes()))?;
    let entry = format!(
        "BuiltIn {{ definition: include_str!({path:?}), tables: include_bytes!({tables:?}), costs: {costs:?} }},\n"
    );
    Ok((about, entry))
}

/// The bytes at `path`, which are made again only if the inputs have changed, or this script with the engine in it.
fn made_once(
    path: &Path,
    inputs: impl Hash,
    make: impl FnOnce() -> Result<Vec<u8>, Failure>,
) -> Result<Vec<u8>, Failure> {
    let mut hasher = DefaultHasher::new();
    (inputs, fs::metadata(env::current_exe()?)?.modified()?).hash(&mut hasher);
    let (seal, seal_path) = (hasher.finish().to_le_bytes(), path.with_added_extension("seal"));
    if fs::read(&seal_path).is_ok_and(|old| old == seal)
        && let Ok(bytes) = fs::read(path)
    {
        return Ok(bytes);
    }
    let bytes = make()?;
    // A build that is stopped half way must leave no seal on other bytes.
    let write = || -> io::Result<()> {
        fs::write(&seal_path, [])?;
        fs::write(path, &bytes)?;
        fs::write(&seal_path, seal)
    };
    Ok(write().map(|()| bytes)?)
}

fn costs_of(root: &Path, name: &str) -> String {
    fs::read_to_string(root.join(name).join("costs.tsv")).unwrap_or_default()
}

/// Those of its relative, and of that one's.
fn borrowed_costs(root: &Path, about: &About, depth: usize) -> Result<String, Failure> {
    let Some(name) = &about.relative else { return Ok(String::new()) };
    let mut find = |name: &str| match definition(root, name) {
        Ok(text) => Ok(Parent { text, is_built_in: true }),
        Err(error) => Err(format!("there is no built-in language `{name}`: {error}")),
    };
    let relative = Lineage::read(&find(name)?.text, &mut find)?.about()?;
    let depth = depth.checked_sub(1).ok_or("its relatives go round in a circle")?;
    Ok(borrowed_costs(root, &relative, depth)? + &costs_of(root, name) + "\n")
}

/// The grammar, and after it the habits and doubts that lie beside it.
fn definition(root: &Path, name: &str) -> io::Result<String> {
    let more =
        ["habits.darn", "doubts.darn"].map(|file| fs::read_to_string(root.join(name).join(file)).unwrap_or_default());
    // Each names its format, as any file in it does, and the whole must do so only once.
    Ok(fs::read_to_string(definition_path(root, name))?
        + &more.map(|text| text.replacen("\ndarn 1;\n", "\n", 1)).concat())
}

fn definition_path(root: &Path, name: &str) -> PathBuf {
    root.join(name).join(format!("{name}.darn"))
}
