//! The readers of what compilers write.

#![no_main]

use darn_editor::complaints;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let output = String::from_utf8_lossy(input);
    let is_own = |file: &str| !file.starts_with("/lib");
    assert!(complaints::of_build(&output, &is_own).iter().all(|complaint| is_own(&complaint.at.file)));
    assert!(complaints::gist(&output).is_none_or(|gist| output.contains(&gist)));
    output.lines().for_each(|line| drop(complaints::for_people(line)));
});
