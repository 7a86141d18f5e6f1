//! Recovery files, places of the cursor, and agreements to run a lab's commands. Their names are hashes of a path, so they are made here.

use sha2::{Digest, Sha256};
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

use crate::pty::{Home, RUN, SAVE};
use crate::{FOLDERS, sample};

fn real_path(home: &Home, name: &str) -> Vec<u8> {
    home.path(name).canonicalize().unwrap().into_os_string().into_encoded_bytes()
}

#[test]
fn work_on_a_file_is_restored() {
    for (name, lines) in [("named.recovery", 0), ("edits-only.recovery", 100_000)] {
        let old = format!("old\n{}", format!("{}\n", "-".repeat(49)).repeat(lines));
        let home = Home::with(&[("a.txt", &old)]);
        let key = xxh3_128(&real_path(&home, "a.txt"));
        home.write(&format!("{}/recovery/{key:032x}-4321-0", FOLDERS[1]), sample(name));
        let mut darn = home.darn(&["a.txt"]);
        assert!(!darn.shows("Restore it?").has_written("has changed"));
        darn.press("\x12").shows("Restored").save_and_quit();
        assert!(home.read("a.txt") == format!("néw\n{old}"), "{name}");
    }
}

#[test]
fn work_without_a_name_is_restored() {
    let home = Home::with(&[(&format!("{}/recovery/unnamed-4321-0", FOLDERS[1]), &sample("unnamed.recovery"))]);
    home.darn(&[])
        .shows("Restore it?")
        .press("\x12")
        .shows("Restored")
        .press(SAVE)
        .press("a.txt\r")
        .shows("Saved")
        .quit();
    assert_eq!(home.read("a.txt"), "néw\n");
}

#[test]
fn an_agreement_is_not_asked_for_again() {
    let home =
        Home::with(&[(".darn.toml", &sample("lab.toml")), ("robot.darn", &sample("robot.darn")), ("a", "rest;")]);
    // How many words the build has; then each word of both commands, and the lab's path, after its length.
    let mut hash = Sha256::new_with_prefix(3u64.to_le_bytes());
    let words = ["cp", "{file}", "{program}", "cp", "{program}", "ran"].map(Vec::from);
    for part in words.into_iter().chain([real_path(&home, ".darn.toml")]) {
        hash.update((part.len() as u64).to_le_bytes());
        hash.update(part);
    }
    let name: String = hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect();
    home.write(&format!("{}/agreed-1/{name}", FOLDERS[1]), "");
    home.darn(&["a"]).press(RUN).shows("Press Enter");
    assert_eq!(home.read("ran"), "rest;");
}

#[test]
fn the_cursor_is_where_it_was() {
    let home = Home::with(&[("a.txt", "one\ntwo\nthree\n")]);
    let place = sample("places-1").split_once(' ').unwrap().1.to_owned();
    home.write(&format!("{}/places-1", FOLDERS[1]), format!("{:016x} {place}", xxh3_64(&real_path(&home, "a.txt"))));
    home.darn(&["a.txt"]).shows("three").press("X").save_and_quit();
    assert_eq!(home.read("a.txt"), "one\ntwo\ntXhree\n");
}
