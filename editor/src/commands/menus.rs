//! The command palette, the help page, and the lists of languages and themes.

use std::sync::Arc;

use super::{COMMANDS, Command, opening};
use crate::languages::Known;
use crate::settings::Theme;
use crate::wording::shortfall;
use crate::workspace::{Editor, Item, Picker, Question};

const HELP: &str = "\
darn marks what is wrong with your program and shows the fix in place: text to add is highlighted, and text \
to remove is struck through. Nothing changes until you take the fix, and undo takes it back.

darn knows the other files of your program too: it counts their problems, and finds, completes and renames \
names across them.

A run, the samples and the stepper appear in a pane below the code. While its title bar is a thick line, your keys go to \
the pane, and the bottom row lists them. Esc goes back to the code. In the stepper, Right and Left go one step on or \
back, N and P over a line, O and U out of a call, and C and B to the cursor.

Hold Shift with any move to select. ^ in the bar means Ctrl. The last column names each command for the [keys] \
table of the settings file.
";

pub fn palette(editor: &mut Editor) {
    let keymap = &editor.settings.keymap;
    let item = |command: &'static Command| {
        Item::new(command.title, keymap.key_names(command.name), move |editor| command.perform(editor, false))
    };
    Picker::new("Command", COMMANDS.iter().map(item).collect()).ask(editor);
}

pub fn help(editor: &mut Editor) {
    let mut text = HELP.to_owned();
    for command in COMMANDS {
        let keys: Vec<String> = editor.settings.keymap.keys(command.name).map(|key| key.short_name()).collect();
        text += &format!("\n{:<17} {:<38} {}", keys.join(" "), command.title, command.name);
    }
    Question::new(text).ask(editor);
}

pub fn language(editor: &mut Editor) {
    let choose = |language: Option<Arc<Known>>| {
        move |editor: &mut Editor| {
            let assist = &mut editor.file_mut().assist;
            assist.restart(language, assist.mode, assist.muted);
            super::encoding::check_refusal(editor);
        }
    };
    let item = |known: &Arc<Known>| {
        Item::new(&known.about().title, shortfall(known.about()).unwrap_or_default(), choose(Some(known.clone())))
    };
    let mut items: Vec<Item> = editor.languages.all().iter().map(item).collect();
    items.sort_by(|one, other| one.label.cmp(&other.label));
    items.push(Item::new("Plain text", "", choose(None)));
    Picker::new("Language", items).ask(editor);
}

pub fn theme(editor: &mut Editor) {
    let item = |name: String| {
        Item::new(name.clone(), "", move |editor| {
            match Theme::load(&name, editor.settings.themes_folder().as_deref(), editor.settings.depth) {
                Ok(theme) => {
                    editor.settings.theme = theme;
                    editor.say(format!("To keep this theme, put  theme = \"{name}\"  in the settings file."));
                }
                Err(why) => editor.warn(why),
            }
        })
    };
    Picker::new("Theme", Theme::names(editor.settings.themes_folder().as_deref()).into_iter().map(item).collect())
        .ask(editor);
}

pub fn settings(editor: &mut Editor) {
    let Some(path) = editor.settings.path() else { return editor.warn("You have no home folder to keep settings in.") };
    // If this fails, saving will say why.
    let _ = path.parent().map(std::fs::create_dir_all);
    editor.say("Settings take effect when darn next starts.");
    opening::open_or_warn(editor, &path);
}
