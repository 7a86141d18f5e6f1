//! C# with the .NET SDK. Its compiler is called directly: `dotnet build` would run MSBuild, which runs the tasks of a
//! project file and fetches packages.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde_json::json;

use crate::platform;

/// What `dotnet new console` imports into every file.
const IMPLICIT_USINGS: [&str; 7] =
    ["", ".Collections.Generic", ".IO", ".Linq", ".Net.Http", ".Threading", ".Threading.Tasks"];

pub struct Dotnet {
    compiler: PathBuf,
    /// The folder of the library's reference assemblies, such as `…/ref/net8.0`.
    library: PathBuf,
}

impl Dotnet {
    /// With these the runtime opens no socket for debuggers, and maps no huge file for its code.
    pub const VARIABLES: [(&str, &str); 2] = [("DOTNET_EnableDiagnostics", "0"), ("DOTNET_EnableWriteXorExecute", "0")];

    /// The newest SDK of the `dotnet` on the PATH. `None` if that has only a runtime.
    pub fn find() -> Option<Dotnet> {
        let root = platform::on_path("dotnet")?.canonicalize().ok()?.parent()?.to_owned();
        let compiler = newest_in(&root.join("sdk"))?.join("Roslyn/bincore/csc.dll");
        let library = newest_in(&newest_in(&root.join("packs/Microsoft.NETCore.App.Ref"))?.join("ref"))?;
        Some(Dotnet { compiler, library })
    }

    /// What a build in `folder` makes, for `dotnet` to run.
    pub fn program(folder: &Path) -> PathBuf {
        folder.join("program.dll")
    }

    /// The arguments of `dotnet` that build in `folder`, less the sources. The files that they name are written there.
    pub fn compiler_arguments(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        let (options, usings) = (folder.join("options.rsp"), folder.join("usings.cs"));
        fs::write(&usings, IMPLICIT_USINGS.map(|name| format!("global using System{name};\n")).concat())?;
        let files = self.library.read_dir()?.flatten().map(|entry| entry.path());
        let assemblies = files.filter(|path| path.extension().is_some_and(|it| it == "dll"));
        let references: String = assemblies.map(|path| format!("-r:\"{}\"\n", path.display())).collect();
        let own = format!("-out:\"{}\" \"{}\"", Dotnet::program(folder).display(), usings.display());
        let usual = "-nologo -debug:portable -nullable:annotations -utf8output -preferreduilang:en";
        fs::write(&options, format!("{usual}\n{own}\n{references}"))?;
        let version = format!("{}.0", self.library.file_name().unwrap_or_default().display()).replace("net", "");
        let runtime = json!({"runtimeOptions": {"framework": {"name": "Microsoft.NETCore.App", "version": version}}});
        fs::write(folder.join("program.runtimeconfig.json"), runtime.to_string())?;
        Ok(vec![self.compiler.clone().into(), "-noconfig".into(), format!("@{}", options.display()).into()])
    }
}

/// Of folders that are named for versions, such as `9.0.203` and `10.0.100`.
fn newest_in(folder: &Path) -> Option<PathBuf> {
    let version = |name: OsString| -> Vec<u32> {
        name.to_string_lossy().split(|it: char| !it.is_ascii_digit()).flat_map(str::parse).collect()
    };
    Some(folder.read_dir().ok()?.flatten().max_by_key(|entry| version(entry.file_name()))?.path())
}
