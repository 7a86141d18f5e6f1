//! The tests that need a program beyond Rust, a C compiler and the POSIX shell's tools.
//!
//! Where that program is missing, its tests are listed as ignored, with its name. `--include-ignored` requires them all.

macro_rules! needs {
    ($program:literal, $test:path) => {
        crate::trial($program, stringify!($test), $test)
    };
}

mod compilers;
mod compiling;
mod crashes;
mod git;
#[allow(dead_code)]
#[path = "../batch/lab.rs"]
mod lab;
mod languages;
mod marking;
mod panes;
#[allow(dead_code)]
#[path = "../editor/pty.rs"]
mod pty;
mod python;
mod renaming;
mod shell;
mod tracing;

use libtest_mimic::{Arguments, Trial};

fn main() {
    let mut trials = vec![
        needs!("python3", python::both_outputs_keep_their_order_and_can_be_read_again),
        needs!("python3", python::an_error_after_a_warning_is_found_and_its_mark_goes_when_its_line_is_changed),
        needs!("python3", python::a_name_that_a_run_misses_is_mended_to_the_one_that_is_spelt_nearly_so),
        needs!("python3", python::python_reads_the_keyboard_and_its_traceback_moves_the_cursor),
        needs!("python3", python::input_that_the_program_left_unread_never_reaches_the_text),
        needs!("python3", python::a_program_that_catches_ctrl_c_and_exits_as_java_does_was_still_stopped),
        needs!("javac", compilers::java_runs_from_several_files_and_with_a_class_above_mains),
        needs!("javac", compilers::a_method_that_javac_misses_is_mended_to_the_one_that_is_spelt_nearly_so),
        needs!("python3", renaming::python_runs_the_same_with_every_name_changed),
        needs!("node", renaming::javascript_runs_the_same_with_every_name_changed),
        needs!("javac", renaming::java_runs_the_same_with_every_name_changed),
        needs!("cc", renaming::c_runs_the_same_with_every_name_changed),
        needs!("c++", renaming::cpp_runs_the_same_with_every_name_changed),
        needs!("go", compilers::go_runs_from_several_files),
        needs!("fpc", compilers::pascals_exceptions_name_their_line),
        needs!("fpc", compilers::fpcs_count_of_errors_is_no_problem_of_its_own),
        needs!("git", git::it_serves_as_the_editor_for_git),
        needs!("git", git::the_gutter_shows_lines_changed_since_the_commit),
        needs!("git", git::a_change_since_the_commit_is_shown_and_taken_back),
        needs!("git", git::a_folder_leaves_out_what_the_users_own_rules_name),
        needs!("patch", shell::patch_takes_a_diff_however_the_file_was_named),
        needs!("patch", shell::a_diff_that_leaves_the_working_folder_says_how_to_apply_it),
        needs!("bash", shell::bash_completes_an_option),
    ];
    trials.extend(
        [
            compiling::trials(),
            crashes::trials(),
            languages::trials(),
            marking::trials(),
            panes::trials(),
            tracing::trials(),
        ]
        .into_iter()
        .flatten(),
    );
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn trial(program: &'static str, name: &str, test: fn()) -> Trial {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_there = std::env::split_paths(&path).any(|folder| folder.join(program).is_file());
    let run = move || {
        assert!(is_there, "`{program}` is not installed");
        test();
        Ok(())
    };
    Trial::test(name, run).with_kind(format!("needs {program}")).with_ignored_flag(!is_there)
}
