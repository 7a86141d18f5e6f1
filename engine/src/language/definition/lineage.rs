//! `extends`: a definition merged with those that it extends, before anything else reads it.
//!
//! Lines are numbered on from the parent's last, so that a child's rules count as written later. Errors are brought
//! back to the child's own lines by [`Lineage::locate`].

use super::About;
use super::about::check_version;
use crate::language::naming::DROPPED;
use crate::language::notation::reader::{Atom, Declaration, declarations};
use crate::syntax::DefinitionError;

const MOST_ANCESTORS: usize = 16;
/// In a text of any declaration, this stands for the title of the language that is being defined.
const TITLE: &str = "{language}";

/// The definition that another extends.
pub struct Parent {
    /// The whole text of the definition.
    pub text: String,
    /// Whether it is built in, so that its learned costs can be looked up by its name.
    pub is_built_in: bool,
}

/// A definition with all that it inherits.
#[derive(Clone, Debug)]
pub struct Lineage {
    pub(crate) declarations: Vec<Declaration>,
    extension: Option<Box<Extension>>,
    last_line: usize,
}

#[derive(Clone, Debug)]
struct Extension {
    parent: Lineage,
    name: String,
    /// The line of `extends` in the child's own text.
    line: usize,
}

type Finder<'a> = &'a mut dyn FnMut(&str) -> Result<Parent, String>;

impl Lineage {
    /// `find` is asked for each ancestor in turn, the nearest first. It may say instead why there is none.
    pub fn read(text: &str, find: Finder) -> Result<Lineage, DefinitionError> {
        Lineage::read_as(text, find, false)
    }

    /// The same for a built-in definition, whose `drop` takes away only its parent's lines.
    pub fn read_built_in(text: &str, find: Finder) -> Result<Lineage, DefinitionError> {
        Lineage::read_as(text, find, true)
    }

    fn read_as(text: &str, find: Finder, is_built_in: bool) -> Result<Lineage, DefinitionError> {
        let mut lineage = Lineage::read_below(text, find, &[], is_built_in)?;
        let title = lineage.about()?.title;
        lineage.declarations.iter_mut().for_each(|declaration| declaration.replace_in_texts(TITLE, &title));
        Ok(lineage)
    }

    /// Reads a definition that must not extend another.
    pub(crate) fn alone(text: &str) -> Result<Lineage, DefinitionError> {
        Lineage::read(text, &mut |name| Err(format!("The definition of `{name}` is not at hand here.")))
    }

    fn read_below(
        text: &str,
        find: Finder,
        descendants: &[&str],
        is_built_in: bool,
    ) -> Result<Lineage, DefinitionError> {
        let mut own = declarations(text)?;
        check_version(own.first())?;
        let last_line = own.last().map_or(1, Declaration::last_line);
        let Some((name, line)) = take_extends(&mut own)? else {
            return match own.iter().find(|it| it.keyword_first() == Some("drop") || it.change_of_rule().is_some()) {
                Some(change) => Err(change.error("This changes what is inherited, but there is no `extends`.")),
                None => Ok(Lineage { declarations: own, extension: None, last_line }),
            };
        };
        let fail = |message: String| DefinitionError::new(line, message);
        let found = find(&name).map_err(fail)?;
        let descendants = [descendants, &[text]].concat();
        if descendants.contains(&found.text.as_str()) {
            return Err(fail(format!("Extending `{name}` goes round in a circle: no definition can extend itself.")));
        }
        if descendants.len() > MOST_ANCESTORS {
            return Err(fail(format!("A definition extends at most {MOST_ANCESTORS} others, one through another.")));
        }
        let parent = Lineage::read_below(&found.text, find, &descendants, found.is_built_in)
            .map_err(|error| fail(in_parent(&name, error.line, &error.message)))?;
        let offset = parent.last_line;
        own.iter_mut().for_each(|declaration| declaration.move_down(offset));
        if found.is_built_in && own.iter().all(|it| it.keyword_first() != Some("relative")) {
            own.push(Declaration::of([Atom::Word("relative".into()), Atom::Text(name.clone())], offset + line));
        }
        let merged = merge(parent.declarations.clone(), own, &name, found.is_built_in && !is_built_in);
        let mut lineage = Lineage {
            declarations: Vec::new(),
            extension: Some(Box::new(Extension { parent, name, line })),
            last_line: offset + last_line,
        };
        lineage.declarations = merged.map_err(|error| lineage.locate(error))?;
        Ok(lineage)
    }

    /// Its name, files and editing rules. This builds no tables, so it is quick.
    pub fn about(&self) -> Result<About, DefinitionError> {
        About::read(&self.declarations).map_err(|error| self.locate(error))
    }

    /// Whether it needs a library table of its own, in place of its parent's.
    pub fn has_own_library(&self) -> bool {
        self.declarations.iter().any(|it| it.keyword_first() == Some("library") && !self.is_inherited(it.line()))
    }

    pub(crate) fn parent(&self) -> Option<&Lineage> {
        self.extension.as_ref().map(|extension| &extension.parent)
    }

    pub(crate) fn is_inherited(&self, line: usize) -> bool {
        self.parent().is_some_and(|parent| line <= parent.last_line)
    }

    /// The error at a line of the definition's own text. One in what is inherited is put at `extends`.
    pub(crate) fn locate(&self, error: DefinitionError) -> DefinitionError {
        let Some(Extension { parent, name, line }) = self.extension.as_deref() else { return error };
        if !self.is_inherited(error.line) {
            return DefinitionError { line: error.line - parent.last_line, ..error };
        }
        let inner = parent.locate(error);
        DefinitionError::new(*line, in_parent(name, inner.line, &inner.message))
    }
}

fn in_parent(name: &str, line: usize, message: &str) -> String {
    format!("In `{name}`, line {line}: {message}")
}

/// Removes the `extends`, and gives the name in it and its line.
fn take_extends(own: &mut Vec<Declaration>) -> Result<Option<(String, usize)>, DefinitionError> {
    let mut found = None;
    for mut declaration in own.extract_if(.., |it| it.keyword_first() == Some("extends")) {
        let line = declaration.line();
        declaration.word();
        let name = declaration.need_text("a language's name")?;
        declaration.need_end()?;
        if found.replace((name, line)).is_some() {
            return Err(DefinitionError::new(line, "A definition extends at most one other."));
        }
    }
    Ok(found)
}

fn merge(
    mut inherited: Vec<Declaration>,
    own: Vec<Declaration>,
    parent: &str,
    has_rules_in_rust: bool,
) -> Result<Vec<Declaration>, DefinitionError> {
    let name_in = |all: &[Declaration]| {
        all.iter().find(|it| it.keyword_first() == Some("language")).and_then(|it| it.atoms().nth(1).cloned())
    };
    if name_in(&own).is_none() {
        return Err(own[0].error("The definition needs a name of its own, such as `language \"tiny\" \"Tiny\";`."));
    }
    // A child with its parent's name replaces the parent, and so inherits its file patterns.
    let is_namesake = name_in(&own) == name_in(&inherited);
    inherited.retain(|declaration| match declaration.keyword_first() {
        Some("language") => false,
        Some("files" | "interpreters" | "certain-files") => is_namesake,
        Some("relative") => own.iter().all(|it| it.keyword_first() != Some("relative")),
        _ => true,
    });
    let (drops, own): (Vec<_>, Vec<_>) = own.into_iter().partition(|it| it.keyword_first() == Some("drop"));
    for mut drop in drops {
        drop.word();
        drop_inherited(&mut inherited, &drop, parent, has_rules_in_rust)?;
    }
    let mut added = Vec::new();
    let mut replaced = Vec::new();
    for declaration in own {
        if let Some(sign) = declaration.change_of_rule() {
            change_rule(&mut inherited, &declaration, sign, parent)?;
            continue;
        }
        let same = key(&declaration).and_then(|own| inherited.iter().position(|it| key(it).as_ref() == Some(&own)));
        match same {
            Some(at) if replaced.contains(&at) => {
                return Err(declaration.error("This is already replaced further up: join the two, or delete one."));
            }
            Some(at) => {
                inherited[at] = declaration.labelled_as(&inherited[at]);
                replaced.push(at);
            }
            None => added.push(declaration),
        }
    }
    inherited.append(&mut added);
    Ok(inherited)
}

/// The key by which a child's declaration replaces this one, such as `fragment DIGIT`. `None` if none can.
fn key(declaration: &Declaration) -> Option<(bool, Vec<&Atom>)> {
    let length = match declaration.keyword_first() {
        _ if declaration.is_rule() => 1,
        Some("fragment" | "write" | "mode") => 2,
        Some("recall") => 1,
        _ => return None,
    };
    Some((declaration.is_rule(), declaration.atoms().take(length).collect()))
}

fn drop_inherited(
    inherited: &mut Vec<Declaration>,
    drop: &Declaration,
    parent: &str,
    has_rules_in_rust: bool,
) -> Result<(), DefinitionError> {
    let (count, length) = (inherited.len(), drop.atoms().count());
    if length == 0 {
        return Err(drop.wants("the first words of what to drop"));
    }
    inherited.retain(|it| it.keyword_first() == Some("darn") || !it.atoms().take(length).eq(drop.atoms()));
    // A built-in language finds most slips and doubts in Rust, so there may be no line to drop.
    let is_in_rust = has_rules_in_rust
        && ["slip", "doubt", "bind", "members", "built-in", "write"].iter().any(|&it| drop.keyword_first() == Some(it));
    if let [Atom::Word(word), kind @ Atom::Word(_)] = &drop.atoms().cloned().collect::<Vec<_>>()[..]
        && matches!(word.as_str(), "slip" | "doubt")
        && is_in_rust
    {
        inherited
            .push(Declaration::of([Atom::Word(DROPPED.into()), Atom::Word(word.clone()), kind.clone()], drop.line()));
    }
    match inherited.len() < count || is_in_rust {
        true => Ok(()),
        false => Err(drop.error(format!("Nothing that comes from `{parent}` starts as this does."))),
    }
}

/// Carries out `rule |= …;` or `rule -= …;`.
fn change_rule(
    inherited: &mut [Declaration],
    change: &Declaration,
    sign: char,
    parent: &str,
) -> Result<(), DefinitionError> {
    let name = change.clone().need_word("a rule's name")?;
    let rule = inherited.iter_mut().find(|it| it.is_rule() && it.peek() == change.peek());
    let rule = rule.ok_or_else(|| change.error(format!("There is no rule `{name}` in `{parent}` to change.")))?;
    let mut alternatives = rule.alternatives();
    for alternative in change.alternatives() {
        let count = alternatives.len();
        if sign == '|' {
            alternatives.push(alternative);
            continue;
        }
        alternatives.retain(|it| !it.atoms().eq(alternative.atoms()));
        if alternatives.len() == count {
            return Err(alternative.error(format!("No alternative of `{name}` in `{parent}` is written just so.")));
        }
    }
    if alternatives.is_empty() {
        return Err(change.error(format!("This leaves `{name}` with no alternative.")));
    }
    rule.set_alternatives(alternatives);
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::{Analyzer, Language, Options};

    const BASE: &str = r#"darn 1; language "base"; files "*.base";
        fragment digit /[0-9]/; token NUMBER /{digit}+/; token NAME /[a-z]+/;
        program = command*;
        command "command" = ("go" | "turn") value ";" | jump;
        jump = "goto" NAME ";";
        value = NUMBER;
        habit walk -"walk" +"go" cost 1 says "{language} says `go`.";"#;

    fn lineage(child: &str) -> Result<Lineage, DefinitionError> {
        Lineage::read(&format!("darn 1; {child}"), &mut |name| {
            let text = match name {
                "base" => BASE,
                "middle" => "darn 1; language \"middle\";\nextends \"base\"; value |= NAME;",
                "hen" => "darn 1; language \"hen\"; extends \"egg\";",
                "egg" => "darn 1; language \"egg\";\nextends \"hen\";",
                _ => return Err(format!("No `{name}`.")),
            };
            Ok(Parent { text: text.to_owned(), is_built_in: name == "base" })
        })
    }

    fn child(body: &str) -> Result<Language, DefinitionError> {
        lineage(&format!("language \"child\" \"Child\"; extends \"base\";\n{body}"))?.compile()
    }

    fn messages(body: &str, text: &str) -> Vec<String> {
        let analysis = Analyzer::new(Arc::new(child(body).unwrap()), text).analyze(&Options::default());
        analysis.problems.into_iter().map(|problem| problem.message).collect()
    }

    #[test]
    fn a_child_replaces_adds_and_takes_away() {
        for (body, valid, broken) in [
            ("", "go 1; goto a;", "go a;"),
            ("value = NAME;", "go a;", "go 1;"),
            ("value |= NAME | \"-\" value;", "go a; go -1;", "go;"),
            ("command -= jump; drop jump;", "turn 1;", "goto a;"),
            ("program = command;", "go 1;", "go 1; go 2;"),
            ("fragment digit /[01]/;", "go 10;", "go 2;"),
            ("drop token NUMBER; token NUMBER /[IVX]+/;", "go IV;", "go 4;"),
        ] {
            assert_eq!(messages(body, valid), [""; 0], "{body}");
            assert_ne!(messages(body, broken), [""; 0], "{body}");
        }
    }

    #[test]
    fn advice_is_inherited_under_the_childs_title_unless_it_is_dropped() {
        assert_eq!(messages("", "walk 1;"), ["Child says `go`."]);
        assert_ne!(messages("drop habit walk;", "walk 1;"), ["Child says `go`."]);
    }

    #[test]
    fn what_is_forbidden_is_a_problem_with_no_fix() {
        for ban in ["\"goto\"", "jump", "jump[_ \"a\"]"] {
            let language = Arc::new(child(&format!("forbid {ban} says \"No jumps.\";")).unwrap());
            let problems = Analyzer::new(language, "go 1\ngoto a;").analyze(&Options::default()).problems;
            let found: Vec<_> = problems.iter().map(|it| (it.kind.as_str(), it.at, it.fixes.is_empty())).collect();
            assert_eq!(found, [("missing-separator", 4, false), ("forbidden", 5, true)], "{ban}");
            assert_eq!(problems[1].message, "No jumps.");
        }
    }

    #[test]
    fn only_a_namesake_inherits_files_and_costs_come_from_the_nearest_built_in() {
        let about = |text: &str| lineage(text).unwrap().about().unwrap();
        assert_eq!(about("language \"base\"; extends \"base\";").files, ["*.base"]);
        let grandchild = about("language \"low\"; extends \"middle\";");
        assert_eq!((grandchild.files.len(), grandchild.relative.as_deref()), (0, Some("base")));
    }

    #[test]
    fn errors_are_at_the_childs_own_lines() {
        for (body, wanted) in [
            ("\nvalue = numeral;", "line 3: There is no rule `numeral`."),
            ("drop jump;", "line 1: In `base`, line 4: There is no rule `jump`."),
            ("drop habit run;", "line 2: Nothing that comes from `base` starts as this does."),
            ("drop;", "line 2: Before the `;`, this needs the first words"),
            ("valu |= NAME;", "line 2: There is no rule `valu` in `base`"),
            ("command -= \"go\";", "line 2: No alternative of `command`"),
            ("value -= NUMBER;", "line 2: This leaves `value` with no alternative."),
            ("value = NAME;\nvalue = NUMBER;", "line 3: This is already replaced"),
            ("extends \"middle\";", "line 2: A definition extends at most one"),
        ] {
            let error = child(body).err().unwrap().to_string();
            assert!(error.starts_with(wanted), "{body}: {error}");
        }
        let error = |text: &str| lineage(text).unwrap_err().to_string();
        assert_eq!(error("language \"a\";\nextends \"nobody\";"), "line 2: No `nobody`.");
        assert!(error("language \"a\"; extends \"hen\";").contains("In `egg`, line 2: Extending `hen` goes round"));
        assert!(error("language \"a\"; a |= \"b\";").contains("there is no `extends`"));
        assert!(error("extends \"base\";").contains("a name of its own"));
    }
}
