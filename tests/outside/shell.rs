//! What darn writes for `patch` and `bash`.

use crate::lab::{BROKEN, Lab, MENDED};

pub fn patch_takes_a_diff_however_the_file_was_named() {
    let odd = "\"a\tb é.py";
    for (path, name) in [("\"$PWD/a.py\"", "a.py"), ("../work/a.py", "a.py"), ("link.py", "a.py"), ("*b*.py", odd)] {
        let lab = Lab::with(&[(name, BROKEN)]);
        let run = lab.shell(&format!("ln -s a.py link.py; \"$0\" fix --diff {path} | patch -p0 --batch"));
        assert_eq!((run.code, lab.read(name).as_str()), (0, MENDED), "{path}: {}", run.out);
    }
}

pub fn a_diff_that_leaves_the_working_folder_says_how_to_apply_it() {
    let lab = Lab::with(&[("a.py", BROKEN), ("below/a.py", BROKEN)]);
    let run = lab.shell("cd below; \"$0\" fix --diff a.py ../a.py | patch -p0 -d / --batch");
    assert!(run.err.ends_with("apply this with `patch -p0 -d /`.\n"), "{}", run.err);
    assert_eq!([lab.read("a.py"), lab.read("below/a.py")], [MENDED, MENDED]);
}

pub fn bash_completes_an_option() {
    let lab = Lab::new();
    lab.write("darn.bash", lab.darn("completions bash").out);
    let script = ". ./darn.bash; COMP_WORDS=(darn check --su); COMP_CWORD=2; _darn darn --su check; echo $COMPREPLY";
    assert_eq!(lab.command("bash").args(["-c", script]).output().unwrap().stdout, b"--summary\n");
}
