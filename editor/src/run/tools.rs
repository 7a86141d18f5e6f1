//! Where a compiler or interpreter really is, so that it can be run confined.
//!
//! What is on the PATH is often a shim of pyenv or rustup, which reads the user's settings to choose a version.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use crate::platform;

/// The folders beside a `bin` that hold the rest of an installation. Whatever else is there may be the user's own.
const PARTS: [&str; 7] = ["lib", "lib64", "libexec", "include", "conf", "pyvenv.cfg", "release"];

/// Compilers that are scripts, each with the program that it starts.
const RUNTIMES: [(&str, &str); 3] = [("tsc", "node"), ("mcs", "mono"), ("kotlinc", "java")];
const PHP_PATHS: &str = r#"$folder = PHP_CONFIG_FILE_SCAN_DIR;
    echo implode("\n", [PHP_BINARY, PHP_CONFIG_FILE_PATH . "/php.ini", $folder, ...glob("$folder/*.ini")]);"#;
/// Debian's files in `etc` are links to `/etc/R`.
const R_PATHS: &str = "writeLines(c(file.path(R.home('bin'),'Rscript'),R.home(),dir(R.home('etc'),full.names=TRUE)))";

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
        let (mut more, mut variables) = (Vec::new(), Vec::new());
        // For a question whose answer has a path on each line: the program's, and then others that it reads.
        let mut ask_for_paths = |question: &[&str]| {
            let answer = ask(question).unwrap_or_default();
            let mut paths = answer.to_str().unwrap_or_default().lines().map(PathBuf::from);
            let program = paths.next();
            more.extend(paths.filter(|path| path.is_absolute()));
            program
        };
        let told = match name.trim_end_matches(|it: char| it.is_ascii_digit() || it == '.') {
            "python" | "pypy" => {
                // `pip install --user` puts packages below the home folder.
                let question = "import site, sys; print(sys.executable, site.getusersitepackages(), site.getuserbase(), sep='\\n')";
                let program = ask_for_paths(&["-I", "-X", "utf8", "-c", question]);
                variables.extend(more.pop().map(|base| ("PYTHONUSERBASE", base)));
                program
            }
            "ruby" => ask(&["--disable=all", "-rrbconfig", "-e", "print RbConfig.ruby"]),
            // Without its settings, Debian's PHP lacks even `ctype_digit`.
            "php" => ask_for_paths(&["-n", "-r", PHP_PATHS]),
            "Rscript" => ask_for_paths(&["--vanilla", "--default-packages=NULL", "-e", R_PATHS]),
            "node" => ask(&["-p", "process.execPath"]),
            _ => root.as_ref().map(|root| root.join("bin").join(name)),
        };
        let program = told.filter(|path| path.is_file()).unwrap_or(found);
        // A virtual environment's Python is a link, and needs the installations of both the link and its target.
        let ends = [program.clone(), program.canonicalize().ok()?];
        let mut folders: Vec<PathBuf> = ends.iter().flat_map(|end| installation(end)).collect();
        folders.extend(root.filter(|_| name == "go").into_iter().chain(more));
        match name {
            "mono" => folders.push("/etc/mono".into()),
            "dotnet" => folders.extend(ends[1].parent().map(Path::to_owned)),
            // npm installs it with the packages that it needs beside it.
            "tsc" => folders.extend(ends[1].ancestors().find(|it| it.ends_with("node_modules")).map(Path::to_owned)),
            _ => {}
        }
        let runtime = RUNTIMES.iter().find(|(own, _)| *own == name).and_then(|(_, runtime)| Tool::look_for(runtime));
        folders.extend(runtime.into_iter().flat_map(|runtime| runtime.folders));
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
