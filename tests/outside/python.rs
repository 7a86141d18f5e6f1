//! Running Python.

use crate::pty::{Home, RUN, SAVE, TAKE};

pub fn both_outputs_keep_their_order_and_can_be_read_again() {
    let program =
        "import sys\nfor n in range(200):\n    print(n, end=',', flush=True, file=[sys.stdout, sys.stderr][n % 2])\n";
    let home = Home::with(&[("a.py", program)]);
    let mut darn = home.darn(&["a.py"]);
    darn.run("finished.");
    darn.press("\x1bw").until("the pane to close", |darn| darn.row(14).is_empty());
    let all: String = (0..200).map(|n| format!("{n},")).collect();
    darn.press("\x1br").until("the output", |darn| (14..23).map(|row| darn.row(row)).collect::<String>() == all);
}

pub fn an_error_after_a_warning_is_found_and_its_mark_goes_when_its_line_is_changed() {
    let home = Home::with(&[("a.py", "x = 1\nprint(x is 1)\nprint([][x])\n")]);
    let mut darn = home.darn(&["a.py"]);
    darn.run("status 1.");
    darn.shows("`x` is 1, and `[]` has no item there.").shows("3:7");
    darn.press("\x1b[H#").press(SAVE).shows("no problems");
}

pub fn a_name_that_a_run_misses_is_mended_to_the_one_that_is_spelt_nearly_so() {
    let program = "class Pet:\n    colour = 'red'\n\nprint(Pet().coluor)\n";
    let home = Home::with(&[("a.py", program), (".darn.toml", "find = \"syntax\"\n")]);
    let mut darn = home.darn(&["a.py"]);
    darn.run("status 1.");
    darn.shows("change `coluor` to `colour`").press(TAKE).shows("no problems").save_and_quit();
    assert_eq!(home.read("a.py"), program.replace("coluor", "colour"));
}

pub fn python_reads_the_keyboard_and_its_traceback_moves_the_cursor() {
    let program = "def share(n):\n    return 12 // n\nprint('Each gets', share(int(input('People' + '? '))))\n";
    let home = Home::with(&[("a b.py", program)]);
    let mut darn = home.darn(&["a b.py"]);
    darn.press(RUN).shows("People?").press("0\r").shows("Press Enter");
    darn.press("\r").shows("  Python  ").shows("`n` is 0");
    darn.until("the place", |darn| darn.screen().cursor_position() == (1, 16));
    darn.press(RUN).shows("Running").shows("People?").press("4\r").shows("Each gets 3");
}

pub fn input_that_the_program_left_unread_never_reaches_the_text() {
    let home = Home::with(&[("a.py", "input('Go' + '? ')\n")]);
    let mut darn = home.darn(&["a.py"]);
    darn.press(RUN).shows("Go?").press("1\r2\r3\r4").shows("Press Enter");
    darn.press("5\r6\r\x7f\t\x04\x1b[200~7\x1b[201~").press("\x1b").shows("Go here").save_and_quit();
    assert_eq!(home.read("a.py"), "input('Go' + '? ')\n");
}

pub fn a_program_that_catches_ctrl_c_and_exits_as_java_does_was_still_stopped() {
    // Python's `input` misses a signal that comes between its prompt and its read.
    let program = "import time\ntry:\n    print('Go' + '? now')\n    while True: time.sleep(0.05)\nexcept KeyboardInterrupt:\n    raise SystemExit(130)\n";
    let home = Home::with(&[("a.py", program)]);
    home.darn(&["a.py"]).press(RUN).shows("Go?").press("\x03").shows("stopped with Ctrl+C").shows("Press Enter");
}
