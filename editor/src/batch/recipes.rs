//! How a batch command builds and runs a language: as the lab says if the user agrees, else as F5 would.

use std::io::{self, IsTerminal, Write};

use super::console::complain;
use crate::printable;
use crate::run::{self, Consent};
use crate::settings::{Lab, Recipe, Settings};

pub struct Recipes {
    settings: Settings,
}

impl Recipes {
    pub fn load() -> Recipes {
        let settings = Settings::for_batch();
        // Mistakes in keys and themes are the editor's to tell.
        if let Some(mistake) = settings.fault() {
            complain(mistake);
        }
        Recipes { settings }
    }

    pub fn can_run(&self, lab: &Lab, language: &str) -> bool {
        lab.run.contains_key(language) || self.own(language).is_some()
    }

    fn own(&self, language: &str) -> Option<Recipe> {
        self.settings.run.get(language).cloned().or_else(|| run::usual_recipe(language))
    }

    /// Asks on the terminal, unless the user has agreed before or `trusts_lab` for this one time.
    pub fn agreed(&self, lab: &Lab, language: &str, trusts_lab: bool) -> Result<Recipe, String> {
        let Some(recipe) = lab.run.get(language) else {
            let missing = || format!("to run {language}, add a [run.{language}] table to the settings file");
            return self.own(language).ok_or_else(missing);
        };
        let consent = Consent::new(self.settings.state_folder.as_deref(), &lab.path, recipe);
        if trusts_lab || consent.is_given() {
            return Ok(recipe.clone());
        }
        let steps = [&recipe.build, &recipe.command].into_iter().filter(|words| !words.is_empty());
        let commands: String = steps.map(|words| format!("    {}\n", run::command_line(words))).collect();
        let _ = write!(io::stderr(), "{} says to run this:\n\n{commands}\n", printable::path(&lab.path));
        if !io::stdin().is_terminal() || !io::stderr().is_terminal() {
            return Err("nothing was run; if you agree to that command, add --trust-lab".to_owned());
        }
        let _ = write!(io::stderr(), "Do you agree? [y/N] ");
        let mut answer = String::new();
        if io::stdin().read_line(&mut answer).is_err() || !["y", "yes"].contains(&&*answer.trim().to_lowercase()) {
            return Err("nothing was run".to_owned());
        }
        consent.give();
        Ok(recipe.clone())
    }
}
