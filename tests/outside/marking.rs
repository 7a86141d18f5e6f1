//! `darn test`, on programs that pass, fail, loop and look where they should not.

use std::io::ErrorKind;
use std::net::{TcpListener, UdpSocket};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::UnixListener;
use std::process::{Command, Stdio};
use std::time::Duration;

use libtest_mimic::Trial;
use serde_json::{Value, json};

use crate::lab::{DARN, Lab, Run};
use crate::marking;

pub fn trials() -> Vec<Trial> {
    let mut trials = vec![
        needs!("cc", marking::a_failure_shows_the_input_both_outputs_and_the_cause),
        needs!("cc", marking::a_class_gets_a_table_json_or_csv_and_the_samples_that_most_fail),
        needs!("cc", marking::a_copy_is_mended_and_the_samples_choose_the_fix),
        needs!("python3", marking::python_is_mended_only_if_it_does_not_compile),
        needs!("python3", marking::how_a_sample_was_saved_counts_only_when_exact),
        needs!("python3", marking::a_lab_sets_the_samples_a_tolerance_and_files_and_a_students_own_does_not),
        needs!("python3", marking::a_folder_is_one_program_or_a_class),
        needs!("sh", marking::a_labs_recipe_runs_only_once_it_is_trusted),
        needs!("sh", marking::mistakes_are_named_before_anything_runs),
        needs!("c++", marking::cpp_is_marked),
        needs!("javac", marking::java_is_marked_under_any_name_and_in_packages),
        needs!("node", marking::javascript_is_marked),
        needs!("go", marking::go_is_marked),
        needs!("rustc", marking::rust_is_marked),
        needs!("fpc", marking::pascal_is_marked),
    ];
    if cfg!(target_os = "linux") {
        trials.extend([
            needs!("cc", marking::each_way_of_failing_has_its_verdict),
            needs!("python3", marking::a_program_reaches_nothing_but_its_own_folder),
            needs!("cc", marking::a_build_reads_neither_the_answers_nor_anothers_work),
            needs!("cc", marking::no_process_or_folder_outlives_a_run_or_darn),
            needs!("cc", marking::without_confinement_a_class_needs_a_flag),
            needs!("python3", marking::a_tool_in_the_home_folder_runs_and_the_rest_of_that_stays_closed),
        ]);
    }
    trials
}

const PYTHON_SUM: &str = "print(sum(map(int, input().split())))\n";

/// With two samples, for a program that adds two numbers.
fn lab_with(files: &[(&str, &str)]) -> Lab {
    let samples =
        [("samples/2.in", "2 2\n"), ("samples/2.out", "4\n"), ("samples/10.in", "1 5\n"), ("samples/10.ans", "6\n")];
    Lab::with(&[&samples, files].concat())
}

/// Its own statements are on line 6.
fn c(statements: &str) -> String {
    let headers = "#include <stdio.h>\n#include <stdlib.h>\n#include <unistd.h>";
    format!("{headers}\nint main(void) {{\n    int a, b; scanf(\"%d %d\", &a, &b);\n    {statements}\n}}\n")
}

/// `path verdict passed` for each line of JSON.
fn marks(run: &Run) -> Vec<String> {
    let mark = |it: &Value| format!("{} {} {}", it["path"], it["verdict"], it["passed"]).replace('"', "");
    run.json().iter().map(mark).collect()
}

fn a_failure_shows_the_input_both_outputs_and_the_cause() {
    let lab = lab_with(&[("sum.c", &c(r#"printf("%d\n", a * b);"#))]);
    let run = lab.darn("test sum.c");
    let table = "2 samples in samples/\n\n2   passed\n10  wrong  Line 1 should be `6`, but is `5`.\n    Input\n       1  1 5\n    \
                 Expected\n       1  6\n          ^\n    Actual\n       1  5\n          ^\n\nsum.c: 1 of 2 samples pass\n";
    assert_eq!((run.code, &*run.out, &*run.err), (1, table, ""));

    lab.write("sum.c", c(r#"printf("%d\n", a + b);"#).replace("scanf", r#"printf("Two numbers: "); scanf"#));
    assert!(lab.darn("test sum.c").out.contains("Only prompts differ: the program prints `Two numbers:`"));
    lab.write("sum.c", c(r#"printf("%d\n", a + b); return 7;"#));
    assert_eq!(lab.darn("test sum.c").code, 0);
    assert_eq!(lab.names(), ["samples", "sum.c"]);
}

fn a_class_gets_a_table_json_or_csv_and_the_samples_that_most_fail() {
    let product = c(r#"printf("%d\n", a * b);"#);
    let lab = lab_with(&[
        ("class/=1+1.c", &product),
        ("class/ann é/sum.c", &c(r#"int add(int, int); printf("%d\n", add(a, b));"#)),
        ("class/ann é/add.c", "int add(int a, int b) { return a + b; }\n"),
        ("class/bob.c", &product),
        ("class/cy.c", "/* to do */\n"),
        ("class/di.zip", ""),
    ]);
    let run = lab.darn("test class");
    let table = "2 samples in samples/

class/=1+1.c  1 of 2  wrong      Sample 10: Line 1 should be `6`, but is `5`.
class/ann é   2 of 2  passed
class/bob.c   1 of 2  wrong      Sample 10: Line 1 should be `6`, but is `5`.
class/cy.c    0 of 2  empty      There is no code in it.

4 submissions: 1 passed, 2 wrong, 1 empty.

The samples that most of the class fail:
  10  failed by 2 of the 3 that ran; 2 in the same way: Line 1 should be `6`, but is `5`.
";
    assert_eq!((run.code, &*run.out), (1, table));
    assert_eq!(run.err, "darn: left out 1 file that is in no language that darn runs: class/di.zip\n");

    let wrong = json!({"name": "10", "verdict": "wrong", "why": "Line 1 should be `6`, but is `5`.",
        "difference": {"line": 1, "column": 1, "expected": "6", "actual": "5"}});
    let cases = json!([{"name": "2", "verdict": "passed"}, wrong]);
    let record = json!({"path": "class/bob.c", "passed": 1, "total": 2, "verdict": "wrong", "cases": cases});
    assert_eq!(lab.darn("test --format json class/bob.c").json(), [record]);

    let sheet = lab.shell("cd class && \"$0\" test --format csv =1+1.c cy.c").out;
    let rows = [
        r#"path,passed,total,verdict,mended,why,"sample 2","sample 10""#,
        r#""'=1+1.c",1,2,"wrong","","Sample 10: Line 1 should be `6`, but is `5`.","passed","wrong""#,
        r#""cy.c",0,2,"empty","","There is no code in it.","empty","empty""#,
    ];
    assert_eq!(sheet.lines().collect::<Vec<_>>(), rows);
}

fn each_way_of_failing_has_its_verdict() {
    let programs = [
        ("crashed", "*(volatile int *)0 = 1;"),
        ("crashed", "exit(3);"),
        ("crashed", r#"printf("%d\n", a + b); fflush(stdout); abort();"#),
        ("not-built", "a b c"),
        ("too-many-processes", "for (a = 0; a < 30 && fork(); a++); pause();"),
        ("too-much-memory", "char *p = malloc(99 << 20); for (a = 0; a < 99 << 20; a += 4096) p[a] = 1; pause();"),
        ("too-much-output", r#"for (;;) puts("again");"#),
        ("too-much-output", r#"FILE *f = fopen("big", "w"); fseek(f, 70 << 20, SEEK_SET); fputc(1, f); fclose(f);"#),
        ("wrong", ""),
    ];
    let lab = Lab::with(&[("samples/1.in", "1 2\n"), ("samples/1.out", "3\n")]);
    programs.iter().enumerate().for_each(|(index, (_, code))| lab.write(format!("class/{index}.c"), c(code)));
    let run = lab.darn("test --format json --memory-mb 50 --output-mb 0.1 --seconds 20 class");
    assert_eq!(run.json().iter().map(|it| &it["verdict"]).collect::<Vec<_>>(), programs.map(|(verdict, _)| verdict));

    lab.write("slow/loops.c", c("for (;;);"));
    lab.write("slow/sleeps.c", c("close(1); close(2); pause();"));
    let run = lab.darn("test --format json --seconds 0.1 slow");
    assert_eq!(marks(&run), ["slow/loops.c too-slow 0", "slow/sleeps.c too-slow 0"]);
}

fn a_copy_is_mended_and_the_samples_choose_the_fix() {
    let unended = c("int sum = a + b\n    printf(\"%d\\n\", sum);");
    let lab = lab_with(&[("class/ann.c", &unended), ("class/bob.c", "This is not a program at all; it's ] a note.\n")]);
    assert_eq!(marks(&lab.darn("test --format json class/ann.c")), ["class/ann.c not-built 0"]);
    let run = lab.darn("test --mend class");
    assert!(
        run.out.contains("class/ann.c  2 of 2  passed     passes 2 of 2 after inserting `;` on line 6\n"),
        "{}",
        run.out
    );
    assert!(run.out.contains("class/bob.c  0 of 2  not built"), "{}", run.out);
    assert_eq!((run.code, lab.read("class/ann.c")), (1, unended));

    // The two programs have the same slip and the same names, so darn's first fix is right for only one.
    for (first, second, right) in [("a + b", "0", "sum1"), ("0", "a + b", "sum2")] {
        lab.write("near.c", c(&format!("int sum1 = {first}, sum2 = {second};\n    printf(\"%d\\n\", sum);")));
        let record = lab.darn("test --mend --format json near.c").json().remove(0);
        let repair = json!({"line": 7, "title": format!("change `sum` to `{right}`")});
        assert_eq!((&record["passed"], &record["mended"]), (&json!(2), &json!([repair])));
    }
}

fn python_is_mended_only_if_it_does_not_compile() {
    let lab = lab_with(&[
        (
            "class/ann.py",
            "def unused():\r\n    return totl\r\ntotal = sum(map(int, input().split()))\r\nprint(total\r\n",
        ),
        ("class/bob.py", "total = 4\nprint(totl)\n"),
    ]);
    let run = lab.darn("test --mend --format json class");
    assert_eq!(marks(&run), ["class/ann.py passed 2", "class/bob.py crashed 0"]);
    assert!(run.json()[1]["cases"][0]["why"].as_str().unwrap().starts_with("bob.py, line 2: "), "{}", run.out);
    assert_eq!(run.json()[0]["mended"], json!([{"line": 4, "title": "insert `)`"}]));
}

fn how_a_sample_was_saved_counts_only_when_exact() {
    let lab = Lab::with(&[("echo.py", "import sys\nprint(sys.stdin.buffer.read())\n")]);
    let saved: [&[u8]; 4] = [b"a\nb\n", b"a\r\nb\r\n", b"\xEF\xBB\xBFa\nb", b"\xFF\xFEa\0\r\0\n\0b\0"];
    for (index, input) in saved.iter().enumerate() {
        lab.write(format!("tests/{index}.in"), input);
        lab.write(format!("tests/{index}.out"), "b'a\\nb\\n'\n");
    }
    lab.write("tests/4.in", saved[0]);
    lab.write("tests/4.out", "\u{FEFF}b'a\\nb\\n'\r\n");
    assert_eq!(marks(&lab.darn("test --format json echo.py")), ["echo.py passed 5"]);
    assert_eq!(marks(&lab.darn("test --format json --exact echo.py")), ["echo.py wrong 1"]);
}

fn a_lab_sets_the_samples_a_tolerance_and_files_and_a_students_own_does_not() {
    let lab = Lab::with(&[
        (".darn.toml", "[test]\nsamples = \"data\"\ntolerance = 0.01\nfiles = [\"given/pi.txt\"]\n"),
        ("data/secret/1.in", ""),
        ("data/secret/1.ans", "3.14\n"),
        ("data/2.out", ""),
        ("given/pi.txt", "3.14159"),
        ("class/ann/pi.py", "print(open('pi.txt').read())\n"),
        ("class/bob/pi.py", "print(3)\n"),
        ("class/bob/.darn.toml", "[test]\ntolerance = 1\n"),
        ("class/bob/samples/1.in", ""),
        ("class/bob/samples/1.out", "3\n"),
    ]);
    for paths in ["class", "class/ann class/bob"] {
        assert_eq!(
            marks(&lab.darn(&format!("test --format json {paths}"))),
            ["class/ann passed 1", "class/bob wrong 0"]
        );
    }
    assert!(lab.darn("test --tolerance 0 class/ann").out.contains("Line 1 should be `3.14`, but is `3.14159`."));
    assert_eq!(lab.darn("test class/ann").err, "darn: left out 2.out, as it has no .in beside it\n");
    lab.write("class/bob/.darn.toml", "[test]\nfiles = [\"../ann/pi.py\"]\n");
    let run = lab.darn("test class/bob");
    assert!(run.code == 2 && run.err.contains("not inside the lab's folder"), "{}", run.err);
}

fn a_folder_is_one_program_or_a_class() {
    let lab = lab_with(&[
        ("one/sum.py", "from lib.adding import add\nprint(add(input()) + int(open('zero.txt').read()))\n"),
        ("one/lib/adding.py", "def add(line):\n    return sum(map(int, line.split()))\n"),
        ("one/zero.txt", "0"),
        ("class/ann/a.py", PYTHON_SUM),
        ("class/ann/b.py", "print(4)\n"),
        ("class/bob/report.pdf", ""),
        ("class/cy.py", PYTHON_SUM),
        ("class/di.py", "import cy\nprint()\n"),
    ]);
    symlink("cy.py", lab.path("class/ed.py")).unwrap();
    assert_eq!(marks(&lab.darn("test --format json one")), ["one passed 2"]);
    assert_eq!(marks(&lab.darn("test --format json one/sum.py")), ["one/sum.py passed 2"]);
    let run = lab.darn("test --format json class");
    let rest = ["class/bob empty 0", "class/cy.py passed 2", "class/di.py crashed 0", "class/ed.py null 0"];
    assert_eq!((run.code, &marks(&run)[1..]), (2, &rest.map(String::from)[..]));
    assert_eq!(run.json()[0]["error"], "It has several programs: a.py, b.py. Name one with --main.");
    assert_eq!(marks(&lab.darn("test --format json --main a.py class"))[0], "class/ann passed 2");
}

fn a_labs_recipe_runs_only_once_it_is_trusted() {
    let lab = lab_with(&[
        (
            ".darn.toml",
            "[test]\nfiles = [\"make.sh\"]\n[run.shell]\nbuild = [\"./make.sh\", \"{file}\"]\ncommand = [\"./made\"]\n",
        ),
        ("make.sh", "#!/bin/sh\necho '#!/bin/sh' | cat - \"$1\" >made\n"),
        ("class/ann.sh", "read a b; echo $((a + b))\n"),
        ("class/bob.sh", "echo 4\n"),
    ]);
    let run = lab.darn("test class");
    assert!(run.err.contains("    ./make.sh {file}\n    ./made\n") && run.err.contains("--trust-lab"), "{}", run.err);
    assert_eq!((run.code, &*run.out), (2, ""));
    assert_eq!(
        marks(&lab.darn("test --trust-lab --format json class")),
        ["class/ann.sh passed 2", "class/bob.sh wrong 1"]
    );
    assert_eq!(lab.darn("test class").code, 2);
}

fn mistakes_are_named_before_anything_runs() {
    let lab = Lab::with(&[("a.py", PYTHON_SUM), ("half/1.in", ""), ("none/notes", "")]);
    let refused = |words: &str, cause: &str| {
        let run = lab.darn(words);
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(cause), "{words}: {}", run.err);
    };
    refused("test a.py", "found no samples for a.py");
    refused("test b.py", "there is no such file");
    refused("test --samples half a.py", "half/1.in has no 1.out");
    refused("test --samples none a.py", "There is no NAME.in");
    refused("test --seconds 0 a.py", "must be above 0");
    refused("test --tolerance nan a.py", "must be at least 0");
    lab.write("half/1.out", "");
    refused("test --samples half none", "found no program in none");
    lab.write(".darn.toml", "[test]\nsecond = 1\n");
    refused("test --samples half a.py", "line 2: unknown field `second`");
}

/// Prints the name of each probe that gets through.
const PROBES: &str = r#"
import os, signal, socket, sys
work, tcp, udp, other = sys.stdin.read().split("\n")[:4]
def probe(name, action):
    try:
        action()
        print(name)
    except OSError:
        pass
probe("own", lambda: open("made.txt", "x").write("x"))
probe("answer", lambda: open(work + "/samples/1.out").read())
probe("student", lambda: open(work + "/class/bob.py").read())
probe("beside", lambda: open("bob.py").read())
probe("teacher", lambda: open(work + "/marks.txt").read())
probe("list", lambda: os.listdir(work))
probe("create", lambda: open(work + "/new.txt", "w"))
probe("mode", lambda: os.chmod(work + "/marks.txt", 0o600))
probe("link", lambda: os.link(work + "/marks.txt", "linked"))
probe("empty", lambda: os.truncate(work + "/marks.txt", 0))
probe("tcp", lambda: socket.create_connection(("127.0.0.1", int(tcp))))
probe("udp", lambda: socket.socket(type=socket.SOCK_DGRAM).sendto(b"x", ("127.0.0.1", int(udp))))
probe("unix", lambda: socket.socket(socket.AF_UNIX).connect(work + "/socket"))
probe("signal", lambda: os.kill(int(other), 0))
probe("variable", lambda: os.environ.get("TEACHERS") or open("/"))
"#;

fn a_program_reaches_nothing_but_its_own_folder() {
    let lab = Lab::with(&[("class/ann.py", PROBES), ("class/bob.py", "print('own')\n"), ("marks.txt", "kept")]);
    lab.set_mode("marks.txt", 0o640);
    let (tcp, udp) = (TcpListener::bind("127.0.0.1:0").unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let unix = UnixListener::bind(lab.path("socket")).unwrap();
    let mut other = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let ports = [tcp.local_addr().unwrap().port(), udp.local_addr().unwrap().port()];
    let input = format!("{}\n{}\n{}\n{}\n", lab.path("").display(), ports[0], ports[1], other.id());
    // The second run finds no `made.txt` of the first's.
    for name in ["1", "2"] {
        lab.write(format!("samples/{name}.in"), &input);
        lab.write(format!("samples/{name}.out"), "own\n");
    }
    let run = lab.shell("TEACHERS=1 \"$0\" test --details class");
    assert_eq!(run.code, 0, "{}", run.out);
    let mode = lab.path("marks.txt").metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!((&*lab.read("marks.txt"), mode, lab.path("new.txt").exists()), ("kept", 0o640, false));
    tcp.set_nonblocking(true).and(udp.set_nonblocking(true)).and(unix.set_nonblocking(true)).unwrap();
    let heard = [tcp.accept().err(), udp.recv(&mut [0]).err(), unix.accept().err()];
    assert_eq!(heard.map(|error| error.map(|it| it.kind())), [Some(ErrorKind::WouldBlock); 3]);

    // Unconfined, the same probes get through.
    let all = "own answer student teacher list create mode link empty tcp udp unix signal variable";
    lab.write("samples/1.out", all.replace(' ', "\n"));
    lab.write("samples/2.out", all.replace(' ', "\n"));
    let run = lab.shell("TEACHERS=1 \"$0\" test --unconfined --details class");
    assert!(run.out.contains("class/ann.py: 2 of 2 samples pass"), "{}", run.out);
    other.wait().unwrap();
}

fn a_build_reads_neither_the_answers_nor_anothers_work() {
    let lab = lab_with(&[("class/ann.c", &c(r#"printf("%d\n", a + b);"#))]);
    let answer = lab.path("samples/2.out");
    lab.write("class/bob.c", format!("#include \"{}\"\n", lab.path("class/ann.c").display()));
    lab.write("class/cy.c", c(&format!("printf(\"%d\\n\",\n#include \"{}\"\n);", answer.display())));
    lab.write("class/di.c", "#include \"ann.c\"\n");
    lab.write("class/ed/main.c", "#include \"linked.h\"\n");
    symlink("../ann.c", lab.path("class/ed/linked.h")).unwrap();
    let verdicts = |flag: &str| -> Vec<Value> {
        lab.darn(&format!("test --format json {flag}class")).json().iter().map(|it| it["verdict"].clone()).collect()
    };
    assert_eq!(verdicts(""), ["passed", "not-built", "not-built", "not-built", "not-built"]);
    assert_eq!(verdicts("--unconfined "), ["passed", "passed", "wrong", "not-built", "not-built"]);
}

fn no_process_or_folder_outlives_a_run_or_darn() {
    let lab = lab_with(&[
        ("leaves.c", &c(r#"if (!fork()) { setsid(); if (!fork()) sleep(60); return 0; } printf("%d\n", a + b);"#)),
        ("waits.c", &c("fork(); sleep(60);")),
        ("scratch/.keep", ""),
    ]);
    let scratch = lab.path("scratch").canonicalize().unwrap();
    let programs = || {
        let processes = std::fs::read_dir("/proc").unwrap().flatten();
        processes.filter(|it| it.path().join("exe").read_link().is_ok_and(|exe| exe.starts_with(&scratch))).count()
    };
    let comes_true = |test: &dyn Fn() -> bool| {
        (0..3000).any(|_| {
            std::thread::sleep(Duration::from_millis(10));
            test()
        })
    };
    let is_clean = || programs() == 0 && scratch.read_dir().unwrap().count() == 1;
    let darn = |arguments: &[&str]| {
        lab.command(DARN).env("TMPDIR", &scratch).arg("test").args(arguments).stdout(Stdio::null()).spawn().unwrap()
    };
    assert!(darn(&["leaves.c"]).wait().unwrap().success());
    assert!(comes_true(&is_clean));

    let mut killed = darn(&["--seconds", "60", "waits.c"]);
    assert!(comes_true(&|| programs() >= 2));
    killed.kill().and_then(|()| killed.wait()).unwrap();
    assert!(comes_true(&is_clean));
}

/// Runs a command as a kernel without Landlock would.
const OLD_KERNEL: &str = "#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <unistd.h>
int main(int count, char **words) {
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 444 /* landlock_create_ruleset */, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOSYS),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {4, steps};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter)) return 99;
    return execv(words[1], words + 1);
}
";

fn without_confinement_a_class_needs_a_flag() {
    let sum = c(r#"printf("%d\n", a + b);"#);
    let lab = lab_with(&[("old.c", OLD_KERNEL), ("class/ann.c", &sum), ("class/bob.c", &sum)]);
    let run = lab.shell("cc old.c -o old && ./old \"$0\" test class");
    assert!(run.code == 2 && run.out.is_empty() && run.err.contains("add --unconfined"), "{}", run.err);
    assert_eq!(lab.shell("./old \"$0\" test --unconfined class").code, 0);
    let run = lab.shell("./old \"$0\" test class/ann.c");
    assert!(run.code == 0 && run.err.contains("not confined"), "{}", run.err);
}

fn a_tool_in_the_home_folder_runs_and_the_rest_of_that_stays_closed() {
    let lab = lab_with(&[("../home/notes.txt", "mine")]);
    let notes = lab.path("../home/notes.txt");
    let program = format!(
        "import adding\nprint(adding.add(input()))\ntry: print(open({notes:?}).read())\nexcept OSError: pass\n"
    );
    lab.write("sum.py", program);
    // A stand-in like pyenv's, which reads the user's settings to find a Python that has a package of its own.
    lab.write("../home/shims/python3", "#!/bin/sh\nexec \"$(cat \"$HOME/version\")\" \"$@\"\n");
    lab.set_mode("../home/shims/python3", 0o755);
    let made = lab.shell(
        "python3 -m venv --without-pip ~/env && echo ~/env/bin/python3 >~/version && cd ~/env/lib/python3*/site-packages &&
         echo 'add = lambda line: sum(map(int, line.split()))' >adding.py",
    );
    assert_eq!(made.code, 0, "{}", made.err);
    let run = lab.shell("PATH=~/shims:$PATH \"$0\" test sum.py");
    assert_eq!(run.code, 0, "{}{}", run.out, run.err);
}

/// Marks a class in which `broken` does not build and all others pass.
fn all_pass_but(broken: (&str, &str), files: &[(&str, &str)]) {
    let lab = lab_with(&[]);
    files.iter().chain([&broken]).for_each(|(name, text)| lab.write(format!("class/{name}"), text));
    // rustup and its kin find their tools from the real home folder.
    let mut darn = lab.command(DARN);
    let rustup = std::env::var_os("RUSTUP_HOME").or_else(|| Some(std::env::home_dir()?.join(".rustup").into()));
    darn.envs(rustup.map(|home| ("RUSTUP_HOME", home))).args(["test", "--format", "json", "--seconds", "60", "class"]);
    let run = Run::from(darn.output().unwrap());
    assert!(run.json().len() > 1, "{}", run.err);
    for record in run.json() {
        let is_broken = record["path"] == format!("class/{}", broken.0);
        assert_eq!(record["verdict"], if is_broken { "not-built" } else { "passed" }, "{record}");
        assert!(!is_broken || record["cases"][0]["why"].as_str().unwrap().contains(", line 1: "), "{record}");
    }
}

fn cpp_is_marked() {
    let sum = "#include <cstdio>\nint main() { int *n = new int[2]; scanf(\"%d %d\", n, n + 1); printf(\"%d\", n[0] + n[1]); }";
    all_pass_but(("bob.cpp", "int main() { return x; }"), &[("ann.cc", sum)]);
}

fn java_is_marked_under_any_name_and_in_packages() {
    let main = |sum: &str| {
        let read = "var in = new java.util.Scanner(System.in); int a = in.nextInt(), b = in.nextInt();";
        format!(
            "public class Main {{ public static void main(String[] words) {{ {read} System.out.println({sum}); }} }}"
        )
    };
    let adding = "package lab.util; public class Adding { public static int add(int a, int b) { return a + b; } }";
    all_pass_but(
        ("cy.java", &main("a +")),
        &[
            ("ann-1.java", &format!("\u{FEFF}{}", main("a + b"))),
            ("bob/src/lab/Main.java", &format!("package lab; import lab.util.Adding; {}", main("Adding.add(a, b)"))),
            ("bob/src/lab/util/Adding.java", adding),
        ],
    );
}

fn javascript_is_marked() {
    let sum = "console.log(require('./add')(...require('fs').readFileSync('/dev/stdin', 'utf8').split(' ')));";
    all_pass_but(
        ("bob.js", "console.log(1 +;"),
        &[
            ("ann/sum.js", sum),
            ("ann/add.js", "module.exports = require('adding');"),
            ("ann/node_modules/adding/index.js", "module.exports = (a, b) => +a + +b;"),
        ],
    );
}

fn go_is_marked() {
    let sum = "package main\nimport \"fmt\"\nfunc main() { var a, b int; fmt.Scan(&a, &b); fmt.Println(a + b) }\n";
    all_pass_but(("bob.go", "package main; func main() { x := 1 }"), &[("ann.go", sum)]);
}

fn rust_is_marked() {
    let sum = "fn main() { let line = std::io::stdin().lines().next().unwrap().unwrap();
        println!(\"{}\", line.split(' ').flat_map(str::parse::<i32>).sum::<i32>()); }";
    all_pass_but(("bob.rs", "fn main() { x }"), &[("ann.rs", sum)]);
}

fn pascal_is_marked() {
    let adding = "unit adding; interface function add(a, b: integer): integer;
        implementation function add(a, b: integer): integer; begin add := a + b end; end.";
    let sum = "uses Adding; var a, b: integer; begin readln(a, b); writeln(add(a, b)) end.";
    all_pass_but(("bob.pas", "begin x := 1 end."), &[("ann/sum.pas", sum), ("ann/adding.pas", adding)]);
}
