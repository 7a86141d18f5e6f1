//! `darn grammar list`: the names that `--language` takes.

use darn_engine::{About, Level};

use super::console::{Console, Palette, STRONG, find_languages};
use super::{Outcome, Status};
use crate::printable;

pub fn run() -> Outcome {
    let languages = find_languages();
    let mut all = languages.all().to_vec();
    all.sort_by(|one, other| one.about().name.cmp(&other.about().name));
    let width = all.iter().map(|known| known.about().name.chars().count()).fold("Name".len(), usize::max);

    let mut console = Console::new();
    console.print(Palette::of_output().paint(STRONG, format_args!("{:width$}  Level        Files", "Name")) + "\n")?;
    for known in all {
        let about = known.about();
        let level = level_name(about);
        let origin = known.path().map(|path| format!("  (from {})", printable::path(path))).unwrap_or_default();
        let row = format!("{:width$}  {level:11}  {}{origin}", about.name, about.files.join(" "));
        console.print(format!("{}\n", printable::text(&row)))?;
    }
    console.flush()?;
    Ok(Status::Clean)
}

fn level_name(about: &About) -> &'static str {
    match about.level {
        Level::Grammar => "grammar",
        Level::Skeleton if about.is_judged => "tree-sitter",
        Level::Skeleton => "skeleton",
        Level::Colour => "colour only",
    }
}
