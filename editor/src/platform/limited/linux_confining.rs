//! Confinement on Linux. Landlock decides which files a program may open, and a seccomp filter which system calls it
//! may make. Both are inherited, and neither can be lifted.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use landlock::{
    ABI, Access, AccessFs, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreatedAttr, RulesetError,
    RulesetStatus, Scope, path_beneath_rules,
};
use rustix::thread::{CapabilitySet, CapabilitySets, set_capabilities};

use super::linux_system_calls;

/// What programs and their libraries are made of, and what they read as they start. None of it is a user's own.
const SYSTEM: &str = "/bin /sbin /lib /lib32 /lib64 /nix/store \
    /usr/bin /usr/sbin /usr/lib /usr/lib32 /usr/lib64 /usr/libexec /usr/include /usr/share \
    /usr/local/bin /usr/local/lib /usr/local/lib64 /usr/local/libexec /usr/local/include \
    /etc/ld.so.cache /etc/localtime /etc/timezone /etc/ssl/openssl.cnf /etc/pki/tls/openssl.cnf /etc/crypto-policies \
    /dev/zero /dev/random /dev/urandom /proc/cpuinfo /proc/meminfo /proc/stat /sys/devices/system/cpu";
/// Files and folders in `/etc` whose names start with these hold a language's settings, and may be read.
const SETTINGS: [&str; 3] = ["java", "fpc", "python"];

pub fn can_confine() -> bool {
    static CAN: LazyLock<bool> = LazyLock::new(|| {
        let ruleset = Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
        linux_system_calls::IS_SUPPORTED && ruleset.handle_access(AccessFs::Execute).and_then(Ruleset::create).is_ok()
    });
    // Unit tests have no darn to start as the helper.
    *CAN && !cfg!(test)
}

/// What every confined program may read, as real paths.
pub(super) fn system_paths() -> &'static [PathBuf] {
    static PATHS: LazyLock<Vec<PathBuf>> = LazyLock::new(|| {
        let settings = Path::new("/etc").read_dir().into_iter().flatten().flatten();
        let settings =
            settings.filter(|it| SETTINGS.iter().any(|name| it.file_name().to_string_lossy().starts_with(name)));
        let all = SYSTEM.split_whitespace().map(PathBuf::from).chain(settings.map(|it| it.path()));
        let mut paths: Vec<PathBuf> = all.filter_map(|path| path.canonicalize().ok()).collect();
        paths.sort();
        paths.dedup_by(|path, above| path.starts_with(above));
        paths
    });
    &PATHS
}

/// The process must have one thread.
pub(super) fn confine_this_process(readable: &[PathBuf], writable: &[PathBuf]) -> io::Result<()> {
    // What darn itself was handed open would get past Landlock, which only judges the opening of files.
    close_fds::set_fds_cloexec(3, &[]);
    // Root keeps its user ID and loses its capabilities. Landlock forbids new privileges,
    // so `exec` does not bring them back.
    let none = CapabilitySet::empty();
    set_capabilities(None, CapabilitySets { effective: none, permitted: none, inheritable: none })?;
    if restrict_files(readable, writable).map_err(io::Error::other)? == RulesetStatus::NotEnforced {
        return Err(io::Error::other("Landlock is not in force"));
    }
    // Since Linux 6.12.
    let keeps_signals_in =
        Ruleset::default().set_compatibility(CompatLevel::HardRequirement).scope(Scope::Signal).is_ok();
    linux_system_calls::restrict(keeps_signals_in).map_err(io::Error::other)
}

/// An older kernel takes those rules that it knows. The filter of system calls covers for the rest.
fn restrict_files(readable: &[PathBuf], writable: &[PathBuf]) -> Result<RulesetStatus, RulesetError> {
    let (read, all) = (AccessFs::from_read(ABI::V6), AccessFs::from_all(ABI::V6));
    let write = all & !(AccessFs::MakeChar | AccessFs::MakeBlock | AccessFs::IoctlDev);
    let ruleset = Ruleset::default().handle_access(all)?.scope(Scope::from_all(ABI::V6))?.create()?;
    let ruleset = ruleset
        .add_rules(path_beneath_rules(readable, read))?
        // This is the folder of this process and no other, which `exec` keeps.
        .add_rules(path_beneath_rules(["/proc/self"], read))?
        .add_rules(path_beneath_rules(["/dev/null"], write))?
        .add_rules(path_beneath_rules(writable, write))?;
    Ok(ruleset.restrict_self()?.ruleset)
}
