//! Running Python.

use crate::pty::{Home, RUN, SAVE, TAKE};

pub fn both_outputs_keep_their_order_and_can_be_read_again() {
    let program =
        "import sys\nfor n in range(200):\n    print(n, end=',', flush=True, file=[sys.stdout, sys.stderr][n % 2])\n";
    let home = Home::with(&[("a.py", program)]);
    let mut darn = home.darn(&["a.py"]);
    darn.run("finished.");
    assert!(darn.has_written(&(0..200).map(|n| format!("{n},")).collect::<String>()));
    darn.press("\x1br").shows("0,1,2,3,").shows("The program has finished.");
}

pub fn an_error_after_a_warning_is_found_and_its_mark_goes_when_its_line_is_changed() {
    let home = Home::with(&[("a.py", "x = 1\nprint(x is 1)\nprint([][x])\n")]);
    let mut darn = home.darn(&["a.py"]);
    darn.run("status 1.");
    darn.shows("past the end of a list").shows("3:1");
    darn.press("#").press(SAVE).shows("no problems");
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
    darn.press(RUN).shows("People? ").press("0\r").shows("Press Enter");
    darn.press("\r").shows("  Python  ").shows("ZeroDivisionError");
    darn.until("the place", |darn| darn.screen().cursor_position() == (1, 9)).output.clear();
    darn.press(RUN).until("the program", |darn| darn.has_written("People? ")).press("4\r").shows("Each gets 3");
}

pub fn input_that_the_program_left_unread_never_reaches_the_text() {
    let home = Home::with(&[("a.py", "input('Go' + '? ')\n")]);
    let mut darn = home.darn(&["a.py"]);
    darn.press(RUN).shows("Go? ").press("1\r2\r3\r4").shows("Press Enter");
    darn.press("\r").shows("  Python  ").save_and_quit();
    assert_eq!(home.read("a.py"), "input('Go' + '? ')\n");
}

pub fn a_program_that_catches_ctrl_c_and_exits_as_java_does_was_still_stopped() {
    // Python's `input` misses a signal that comes between its prompt and its read.
    let program = "import time\ntry:\n    print('Go' + '? now')\n    while True: time.sleep(0.05)\nexcept KeyboardInterrupt:\n    raise SystemExit(130)\n";
    let home = Home::with(&[("a.py", program)]);
    home.darn(&["a.py"]).press(RUN).shows("Go? ").press("\x03").shows("stopped with Ctrl+C. Press Enter");
}
