//! The pane below the code: running Python in it, the samples, and the stepper.

use libtest_mimic::Trial;
use rustix::process::{Pid, Signal, test_kill_process};

use crate::panes;
use crate::pty::{DOWN, END, Home, Pty, RUN, TAKE, UNDO};

const AGAIN: &str = "\x1b.";
const SAMPLES: &str = "\x1by";
const STEP: &str = "\x1bp";
const WHOLE_SCREEN: &str = "\x1b=";
const RIGHT: &str = "\x1b[C";
const LEFT: &str = "\x1b[D";
const UP: &str = "\x1b[A";
const HOME: &str = "\x1b[H";

pub fn trials() -> Vec<Trial> {
    vec![
        needs!("python3", panes::the_last_input_is_typed_again_after_each_prompt),
        needs!("python3", panes::the_editor_takes_keys_during_a_flood_and_the_output_scrolls),
        needs!("python3", panes::the_program_is_told_the_size_of_the_pane),
        needs!("python3", panes::a_program_that_ignores_ctrl_c_is_killed_by_the_second),
        needs!("python3", panes::no_child_outlives_its_run_or_the_editor),
        needs!("python3", panes::a_run_that_ends_while_the_user_edits_leaves_the_cursor_alone),
        needs!("python3", panes::the_calls_of_a_crash_are_walked_and_its_step_is_a_key_away),
        needs!("python3", panes::a_run_is_kept_as_a_sample_that_passes),
        needs!("python3", panes::a_sample_that_is_corrected_in_the_editor_is_saved_and_tried),
        needs!("python3", panes::ending_the_input_does_not_answer_a_question_about_unsaved_work),
        needs!("python3", panes::the_mouse_and_one_key_go_among_two_windows_and_the_pane),
        needs!("rustc", panes::the_bar_says_what_the_compiler_thinks_and_its_message_is_a_key_away),
        needs!("python3", panes::the_stepper_goes_every_way_and_its_output_follows),
        needs!("python3", panes::an_edit_outdates_the_steps_until_it_is_undone),
        needs!("python3", panes::an_endless_loop_is_recorded_from_the_cursor_until_ctrl_c),
        needs!("python3", panes::every_pane_can_be_drawn_at_any_size),
        needs!("python3", panes::the_last_lessons_can_be_followed),
        needs!("python3", panes::the_slip_in_the_python_exercise_is_found),
        needs!("javac", panes::the_slip_in_the_java_exercise_is_found),
        needs!("gdb", panes::the_slip_in_the_c_exercise_is_found),
    ]
}

impl Pty {
    /// Waits until the arrow is on this line.
    #[track_caller]
    fn is_at(&mut self, line: usize) -> &mut Pty {
        self.shows(&format!("→{line:>3} "))
    }

    /// Waits until the stepper lists this variable and value.
    #[track_caller]
    fn lists(&mut self, variable: &str) -> &mut Pty {
        self.until(variable, |darn| {
            let rows = (0..24).map(|row| darn.row(row).split('│').next().unwrap().replace('›', ""));
            rows.into_iter().any(|row| row.split_whitespace().eq(variable.split(' ')))
        })
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut Pty {
        self.until(&format!("the going of {text}"), |darn| !darn.screen().contents().contains(text))
    }

    #[track_caller]
    fn escape(&mut self) -> &mut Pty {
        self.press("\x1b").shows("Go here")
    }
}

fn the_last_input_is_typed_again_after_each_prompt() {
    let home = Home::with(&[("a.py", "name = input('Name? ')\nage = input('Age? ')\nprint(name + '/' + age)\n")]);
    let mut darn = home.darn(&["a.py"]);
    darn.press(RUN)
        .shows("\nName?")
        .press("Zoé\x7fe\r")
        .shows("\nAge?")
        .press("7\r")
        .shows("Zoe/7")
        .shows("Press Enter");
    darn.press("\r").shows("Go here").press("print('Again')\r").press(AGAIN);
    darn.until("the second run", |darn| {
        (14..18).map(|row| darn.row(row)).eq(["Again", "Name? Zoe", "Age? 7", "Zoe/7"])
    });
}

fn the_editor_takes_keys_during_a_flood_and_the_output_scrolls() {
    let home = Home::with(&[("a.py", "n = 0\nwhile True:\n    n += 1\n    print('row', n)\n")]);
    let mut darn = home.darn(&["a.py"]);
    darn.press(RUN).shows("\nrow ").shows("Scroll").escape().press("# typed\r").shows("1 # typed");
    darn.press("\x1bo").shows("^C Stop").press("\x03").shows("stopped with Ctrl+C");
    darn.press("\x1b[5~").shows("7 more rows below").press(END).lacks("rows below");
}

fn the_program_is_told_the_size_of_the_pane() {
    let program = "import os\nwhile True:\n    input()\n    print(*os.get_terminal_size(), sep='x')\n";
    let home = Home::with(&[("a.py", program)]);
    let mut darn = home.darn(&["a.py"]);
    darn.press(RUN).shows("Running a.py").press("\r").shows("80x9").shows("import os");
    darn.press(WHOLE_SCREEN).lacks("import os").press("\r").shows("80x20");
    darn.resize(30, 60)
        .until("the new size", |darn| darn.row(29).contains("Stop"))
        .press("\r")
        .shows("60x26")
        .shows("80x9");
}

fn a_program_that_ignores_ctrl_c_is_killed_by_the_second() {
    let program = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\ninput('Go' + '? ')\n";
    let home = Home::with(&[("a.py", program)]);
    let mut darn = home.darn(&["a.py"]);
    darn.press(RUN).shows("Go?").press("\x03").shows("End it by force");
    darn.until("the kill", |darn| darn.press("\x03").screen().contents().contains("ended by force"));
}

fn no_child_outlives_its_run_or_the_editor() {
    let program = "import os, signal, subprocess\nsignal.signal(signal.SIGHUP, signal.SIG_IGN)\n\
                   child = subprocess.Popen(['sleep', '100'])\nopen('pid', 'w').write(str(child.pid))\ninput('Go' + '? ')\n";
    let endings: [fn(&mut Pty); 5] = [
        |darn| _ = darn.press("\r"),
        |darn| _ = darn.press("\x1bw"),
        |darn| darn.quit(),
        |darn| _ = darn.hang_up(),
        |darn| _ = darn.signal(Signal::KILL),
    ];
    for end in endings {
        let home = Home::with(&[("a.py", program)]);
        let mut darn = home.darn(&["a.py"]);
        darn.press(RUN).shows("Go?");
        let id = home.read("pid");
        // Where nothing reaps an orphan, it stays as a zombie.
        let is_alive = || {
            test_kill_process(Pid::from_raw(id.parse().unwrap()).unwrap()).is_ok()
                && !std::fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|stat| stat.contains(") Z "))
        };
        assert!(is_alive());
        end(&mut darn);
        darn.until("the child's end", |_| !is_alive());
    }
}

fn a_run_that_ends_while_the_user_edits_leaves_the_cursor_alone() {
    let program = "import os, time\nwhile not os.path.exists('go'):\n    time.sleep(0.01)\nprint(int('x'))\n";
    let home = Home::with(&[("a.py", program)]);
    let mut darn = home.darn(&["a.py"]);
    darn.press(RUN).shows("Running a.py").escape().press("# one\r").shows("1 # one");
    home.write("go", "");
    darn.shows("as it ran before your changes").press("# two\r").shows("2 # two").save_and_quit();
    assert_eq!(home.read("a.py"), format!("# one\n# two\n{program}"));
}

fn the_calls_of_a_crash_are_walked_and_its_step_is_a_key_away() {
    let home = Home::with(&[
        ("main.py", "from shares import share\n\nprint(share(int(input('People' + '? '))))\n"),
        ("shares.py", "def share(people):\n    return 12 // people\n"),
    ]);
    let mut darn = home.darn(&["main.py"]);
    darn.press(RUN).shows("People?").press("0\r").shows("› share, shares.py line 2").shows("`people` is 0");
    darn.shows("2     return 12").press(DOWN).shows("› main.py line 3").shows("3 print(share(");
    darn.press(UP).shows("2     return 12").press(STEP).shows("This line crashes").is_at(2).lists("people 0");
}

fn a_run_is_kept_as_a_sample_that_passes() {
    let home = Home::with(&[("a.py", "print(2 * int(input('Number' + '? ')))\n")]);
    let mut darn = home.darn(&["a.py"]);
    darn.press(SAMPLES).shows("has no samples").press(RUN).shows("Number?").press("9\x7f21\r").shows("Press Enter");
    darn.press("\x1b;").shows("Saved as samples/1.in").press(SAMPLES).shows("1 of 1 sample passes");
    assert_eq!([home.read("samples/1.in"), home.read("samples/1.out")], ["21\n", "Number? 42\n"]);
    darn.escape().press("\r").lacks("1 of 1 sample passes").press("\x1b;").shows("has changed since the last run");
}

fn a_sample_that_is_corrected_in_the_editor_is_saved_and_tried() {
    let home = Home::with(&[("a.py", "print(12)\n"), ("samples/1.in", ""), ("samples/1.out", "2\n")]);
    let mut darn = home.darn(&["a.py", "samples/1.out"]);
    darn.press(SAMPLES).shows("0 of 1 sample passes").press("\x1b[17~").shows("2/2").press("1");
    darn.shows("From before your changes").press(SAMPLES).shows("1 of 1 sample passes").shows("Sample 1 passes.");
    assert_eq!(home.read("samples/1.out"), "12\n");
}

fn ending_the_input_does_not_answer_a_question_about_unsaved_work() {
    let home = Home::with(&[("a.py", "import sys\nprint('Got', len(sys.stdin.read()))\n")]);
    let mut darn = home.darn(&["a.py"]);
    darn.press("# precious").shows("# precious").signal(Signal::TERM).exit_code();
    let mut darn = home.darn(&["a.py"]);
    darn.shows("Restore it?").press(RUN).shows("Running a.py").press("abc\r\x04").shows("Got 4").shows("Press Enter");
    darn.escape().shows("Restore it?").press("\x12").shows("# precious");
}

fn the_mouse_and_one_key_go_among_two_windows_and_the_pane() {
    let home = Home::with(&[("a.py", "for n in range(30):\n    print('row', n)\n")]);
    let mut darn = home.darn(&["a.py"]);
    let cursor_is_at =
        |place| move |darn: &mut Pty| !darn.screen().hide_cursor() && darn.screen().cursor_position() == place;
    darn.press("\x1bv").press(RUN).shows("Press Enter").press("\x1b[<64;5;18M").shows("3 more rows below");
    darn.press("\x1b[<0;6;2M").until("the first window", cursor_is_at((1, 5)));
    darn.press("\x1bo").until("the second window", cursor_is_at((1, 45))).press("\x1bo").shows("Press Enter");
    darn.press("\x1bo").until("the first window", cursor_is_at((1, 5))).press("\x1b[<0;5;18M").shows("Press Enter");
}

fn the_bar_says_what_the_compiler_thinks_and_its_message_is_a_key_away() {
    let home = Home::with(&[("a.rs", "fn main() {\n    let n = 1;\n    n += 1;\n    println!(\"{n}\");\n}\n")]);
    let folder = std::path::Path::new(env!("CARGO")).parent().unwrap().display();
    let mut darn = home.shell(&format!("PATH='{folder}':$PATH exec $0 a.rs"));
    darn.shows("insert `mut`").shows("Alt+? Original message").press("\x1b?").shows("cannot assign twice");
    darn.press("\r").press(TAKE).shows("no problems  rustc agrees").press("\r").lacks("agrees");
}

const SQUARES: &str = "def square(n):\n    result = n * n\n    return result\n\ntotal = 0\nfor i in range(2, 4):\n    \
                       total += square(i)\n    print('sum', total)\n";

fn the_stepper_goes_every_way_and_its_output_follows() {
    let home = Home::with(&[("a.py", SQUARES)]);
    let mut darn = home.darn(&["a.py"]);
    darn.press(STEP).shows("Step 1 of").is_at(1).press("nnn").is_at(7).press(RIGHT).is_at(2).lists("n 2");
    darn.press("u").is_at(7).press("n").is_at(8).lists("total 4").press("p").is_at(7).lists("total 0");
    darn.press(RIGHT).is_at(2).press("o").is_at(8).press(RIGHT).shows("sum 4").press(LEFT).lacks("sum 4");
    darn.press(END).shows("sum 13").shows("has finished").lacks("→");
    darn.press("\r")
        .is_at(7)
        .shows("about to make `total` 13")
        .lists("i 3")
        .press("\r")
        .lists("i 2")
        .press("\r")
        .is_at(5);
    darn.press("\t").shows("sum 13").press(DOWN).press("\r").is_at(8).shows("about to print: sum 13").lists("total 13");
    darn.press(HOME).is_at(1).press("\x1b[Z").press(DOWN).press(DOWN).press("\r").is_at(3).lists("result 4");
    darn.press("c").lists("result 9").press("b").lists("result 4").press("b").shows("first time that line 3");
    darn.press("x\x7f\x04").shows("Your keys go to the pane below").quit();
    assert_eq!(home.read("a.py"), SQUARES);
}

fn an_edit_outdates_the_steps_until_it_is_undone() {
    let home = Home::with(&[("a.py", SQUARES)]);
    let mut darn = home.darn(&["a.py"]);
    darn.press(STEP).is_at(1).press("n").is_at(5).escape().press("\r").shows("From before your changes").lacks("→");
    darn.press(UNDO).is_at(5).press("extra = 1\r").press(STEP).is_at(1).press("nn").is_at(6).lists("extra 1");
}

fn an_endless_loop_is_recorded_from_the_cursor_until_ctrl_c() {
    let home = Home::with(&[("a.py", "import time\nn = 40\nwhile n:\n    print('tick', n)\n    time.sleep(0.01)\n")]);
    let mut darn = home.darn(&["a.py:4"]);
    darn.press("\x1bq").shows("tick 40").press("\x03").shows("Step 1 of").shows("+: line 4 is next").lists("n 40");
}

fn every_pane_can_be_drawn_at_any_size() {
    let program = "def f(漢字):\n    print(漢字)\n    return 1 // 0\nf(['漢字' * 9] * 9)\n";
    let home = Home::with(&[("a.py", program), ("samples/1.in", "\n"), ("samples/1.out", "漢字\n")]);
    let mut darn = home.darn(&["a.py"]);
    for (key, sign) in [(RUN, "Press Enter"), (SAMPLES, "0 of 1 sample"), (STEP, "This line crashes")] {
        darn.press(key).shows(sign);
        for (rows, columns) in [(2, 2), (3, 9), (4, 3), (5, 60), (7, 20), (11, 57), (12, 5), (50, 200)] {
            darn.output.clear();
            darn.resize(rows, columns).until("a frame", |darn| !darn.output.is_empty()).press("\t\x1b[6~\t\t\t");
        }
        darn.resize(8, 80).shows("━━").resize(24, 80).shows("def f(").shows("━━");
    }
    darn.quit();
}

fn the_last_lessons_can_be_followed() {
    let home = Home::with(&[]);
    let mut darn = home.darn(&["--tutor"]);
    let replace = |old: &str, new: &str| format!("\x12{old}\r{new}\ry");
    darn.press(&"\x17".repeat(5))
        .shows("Lesson 6")
        .press(RUN)
        .shows("\nA number:")
        .press("2.5\r")
        .shows("status 1. Press Enter");
    darn.press("\r")
        .shows("●  2")
        .press("\x1b[1;5H")
        .press(&replace("int(", "float("))
        .shows("float(input")
        .press("\x03");
    darn.press(AGAIN).shows("Twice that is 5.0").shows("finished. Press Enter").press("\x17").shows("Lesson 7");
    darn.press(SAMPLES)
        .shows("2 of 3 samples pass")
        .escape()
        .press(&replace(">", ">="))
        .shows("age >= 18")
        .press("\x03");
    darn.press(SAMPLES).shows("3 of 3 samples pass").press("\x17").shows("Lesson 8");
    darn.press(STEP).is_at(2).press(END).press("\r").is_at(4).lists("number 2").quit();
}

/// From the failing sample to the last time that `total` grew, which shows `evidence`; then the slip is mended.
fn find_the_slip(name: &str, line: usize, evidence: [&str; 2], [slip, right]: [&str; 2]) {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/warm-days");
    let home = Home::with(&[]);
    let samples = (1..=4).flat_map(|number| ["in", "out"].map(|extension| format!("samples/{number}.{extension}")));
    samples.chain([name.to_owned()]).for_each(|file| home.write(&file, std::fs::read(folder.join(&file)).unwrap()));
    let mut darn = home.darn(&[name]);
    darn.press(SAMPLES).shows("3 of 4 samples pass").shows("Expected").shows("1  Average: 20.0");
    darn.press("\r").shows("prints the first difference").shows("on sample 2").escape();
    darn.press(&format!("\x07{line}\r\x1bob")).is_at(line).lists(evidence[0]).lists(evidence[1]).escape();
    darn.press(&format!("\x1b[1;5H\x12{slip}\r{right}\ra")).shows(right).press(SAMPLES).shows("4 of 4 samples pass");
}

fn the_slip_in_the_python_exercise_is_found() {
    find_the_slip("warm.py", 4, ["i 2", "total 20"], ["range(1, len", "range(0, len"]);
}

fn the_slip_in_the_java_exercise_is_found() {
    find_the_slip("Warm.java", 8, ["i 1", "total 10"], ["days.length - 1;", "days.length; "]);
}

fn the_slip_in_the_c_exercise_is_found() {
    find_the_slip("warm.c", 6, ["i 1", "total 30"], ["i > 0", "i >= 0"]);
}
