//! Where a compiler or interpreter really is, so that it can be run confined.
//!
//! What is on the PATH is often only a stand-in, of pyenv or rustup, which reads the user's settings to choose.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use crate::platform;

/// The folders beside a `bin` that hold the rest of an installation. Whatever else is there may be the user's own.
const PARTS: [&str; 7] = ["lib", "lib64", "libexec", "include", "conf", "pyvenv.cfg", "release"];

#[derive(Clone)]
pub struct Tool {
    pub program: PathBuf,
    /// What it must be able to read, as real paths.
    pub folders: Vec<PathBuf>,
    /// What it needs in its environment to find those.
    pub variables: Vec<(&'static str, PathBuf)>,
}

impl Tool {
    /// `name` is an absolute path, or is looked for on the PATH. The first call for a name may run the tool, to ask it.
    pub fn find(name: &str) -> Option<Tool> {
        static KNOWN: Mutex<BTreeMap<String, Tool>> = Mutex::new(BTreeMap::new());
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains_key(name) {
            known.insert(name.to_owned(), Tool::look_for(name)?);
        }
        known.get(name).cloned()
    }

    fn look_for(name: &str) -> Option<Tool> {
        let is_path = Path::new(name).components().count() > 1;
        let found = platform::on_path(name).filter(|_| !is_path || Path::new(name).is_absolute())?;
        let ask = |question: &[&str]| {
            // In the root folder, no student's file can choose the version or be imported.
            let mut command = platform::command(&found);
            command.args(question).current_dir(std::path::MAIN_SEPARATOR_STR);
            let answer = String::from_utf8(platform::output_of(&mut command, 4096, Duration::from_secs(20))?).ok()?;
            Some(PathBuf::from(answer.trim_end())).filter(|path| path.is_absolute())
        };
        let root = match name {
            "rustc" => ask(&["--print", "sysroot"]),
            "go" => ask(&["env", "GOROOT"]),
            _ => None,
        };
        let (mut packages, mut variables) = (None, Vec::new());
        let told = match name.trim_end_matches(|it: char| it.is_ascii_digit() || it == '.') {
            "python" | "pypy" => {
                // `pip install --user` puts packages below the home folder.
                let question = "import site, sys; print(sys.executable, site.getusersitepackages(), site.getuserbase(), sep='\\n')";
                let answer = ask(&["-I", "-X", "utf8", "-c", question]).unwrap_or_default();
                let mut paths = answer.to_str().unwrap_or_default().lines().map(PathBuf::from);
                let program = paths.next();
                packages = paths.next();
                variables.extend(paths.next().map(|base| ("PYTHONUSERBASE", base)));
                program
            }
            "node" => ask(&["-p", "process.execPath"]),
            _ => root.as_ref().map(|root| root.join("bin").join(name)),
        };
        let program = told.filter(|path| path.is_file()).unwrap_or(found);
        // A virtual environment's Python is a link, and needs what is at both its ends.
        let ends = [program.clone(), program.canonicalize().ok()?];
        let mut folders: Vec<PathBuf> = ends.iter().flat_map(|end| installation(end)).collect();
        folders.extend(root.filter(|_| name == "go").into_iter().chain(packages));
        folders = folders.iter().filter_map(|path| path.canonicalize().ok()).collect();
        folders.sort();
        folders.dedup();
        Some(Tool { program, folders, variables })
    }
}

fn installation(program: &Path) -> Vec<PathBuf> {
    let home = std::env::home_dir().unwrap_or_default();
    let bin = program.parent().filter(|folder| folder.ends_with("bin"));
    let Some(prefix) = bin.and_then(Path::parent).filter(|&it| it != home && it != home.join(".local")) else {
        return vec![program.to_owned()];
    };
    // A compiler keeps its linker and headers in a folder that is named for the system, such as `x86_64-linux-gnu`.
    let entries = prefix.read_dir().into_iter().flatten().flatten();
    let systems = entries.filter(|it| it.file_name().to_string_lossy().contains("-linux-")).map(|it| it.path());
    PARTS.iter().chain(&["bin"]).map(|part| prefix.join(part)).chain(systems).collect()
}
