//! Finds all uses of one declaration, in all the files of its program.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::meaning::Role;
use super::mentions::{Declared, Form, Key, Mention, Mentions, Reach, What, key_of};
use super::project::{Location, Project, folder_of, starts_of, stem_of};
use super::{NO_NAME, Refusal};
use crate::checker::hir::Flags;
use crate::checker::resolve::{Kind, Meaning};

pub struct Uses {
    pub name: String,
    /// By file and then by offset, with the declarations.
    pub all: Vec<Use>,
    /// What could not be checked, each a sentence.
    pub cautions: Vec<String>,
    /// Why it has to keep its name.
    pub(super) fixed: Option<Refusal>,
    /// The file that is named after it.
    pub(super) own_file: Option<String>,
}

pub struct Use {
    pub place: Location,
    /// If not, the spelling matches but darn cannot tell what the name refers to.
    pub is_sure: bool,
    pub is_declaration: bool,
    pub(super) is_definition: bool,
    pub(super) form: Form,
}

impl Project {
    /// Of the name that holds or ends at an offset.
    pub fn uses(&self, at: usize) -> Result<Uses, Refusal> {
        self.uses_in(self.own(), at)
    }

    pub(super) fn uses_in(&self, file: &str, at: usize) -> Result<Uses, Refusal> {
        let found = self.with_model(file, |model| {
            let (word, meaning) = self.meaning_at(file, model, self.offset_in_model(file, at)).ok_or(NO_NAME)?;
            let key = meaning.symbol().and_then(|symbol| key_of(model, file, symbol));
            key.map(|key| (word.to_owned(), key)).ok_or_else(|| not_declared(word, meaning))
        });
        let (word, key) = found.ok_or(NO_NAME)??;
        self.uses_of(file, &word, &key)
    }

    /// `file` is where the question is asked.
    pub(super) fn uses_of(&self, file: &str, word: &str, key: &Key) -> Result<Uses, Refusal> {
        let mut index =
            Index { files: vec![(key.0.clone(), self.mentions(&key.0, word).ok_or(NO_NAME)?)], ..Index::default() };
        index.link();
        let (mut cautions, mut related) = (Vec::new(), vec![key.0.clone()]);
        let (mut declaring_files, mut read) = (BTreeSet::new(), BTreeSet::from([key.0.clone()]));
        // Each file that turns out to declare one of the family may bring in the files that need it.
        loop {
            let (family, known) = (index.family(key), declaring_files.len());
            declaring_files.extend(family.iter().map(|it| it.0.clone()).chain([file.to_owned()]));
            if declaring_files.len() == known || index.declarations(&family).all(|it| it.reach == Reach::Local) {
                break;
            }
            related = self.maybe_related(declaring_files.iter().cloned().collect());
            // In Python only an import leads to another file, and that spells the file's name.
            let others = if self.traits().passes_receiver { &related[..] } else { self.names() };
            for other in others.iter().filter(|&other| read.insert(other.clone()) && self.has_word(other, word)) {
                match self.mentions(other, word) {
                    Some(mentions) => index.files.push((other.clone(), mentions)),
                    None if related.contains(other) => {
                        cautions.push(format!("darn cannot read {other}, which has `{word}` too."))
                    }
                    None => {}
                }
            }
            index.link();
        }
        let family = index.family(key);
        let declared: Vec<&Declared> = index.declarations(&family).collect();
        cautions.extend(declared.iter().find_map(|it| it.caution.clone()));
        let all =
            Judge { project: self, index: &index, family: &family, declared: &declared, related: &related }.uses();
        // The model has a stand-in for each name that a macro may declare.
        if declared.iter().all(|it| it.flags.has(Flags::MACRO) && it.key.1 == 0) {
            return Err(not_declared(word, Meaning::Unseen));
        }
        let is_unread = declared.iter().any(|it| it.is_key) && all.iter().all(|it| it.is_declaration);
        let unread =
            is_unread.then(|| format!("Your program never reads the key `{word}`, so other code may look for it."));
        Ok(Uses {
            name: word.to_owned(),
            all,
            cautions,
            fixed: declared.iter().find_map(|it| it.fixed.clone()).or(unread),
            own_file: declared.iter().find(|it| it.names_its_file(self, word)).map(|it| it.key.0.clone()),
        })
    }
}

pub fn not_declared(word: &str, meaning: Meaning) -> Refusal {
    match meaning {
        Meaning::Symbol(_) | Meaning::Module(_) => {
            format!("`{word}` is the library's, and is not declared in your program.")
        }
        Meaning::Unseen => format!("darn cannot tell where this `{word}` is declared."),
        Meaning::Unbound => format!("`{word}` is not declared."),
    }
}

/// The mentions of one word in several files.
#[derive(Default)]
struct Index {
    files: Vec<(String, Mentions)>,
    neighbours: FxHashMap<Key, Vec<Key>>,
}

type Family = FxHashSet<Key>;

impl Index {
    fn join(&mut self, (one, other): (Key, Key)) {
        self.neighbours.entry(one.clone()).or_default().push(other.clone());
        self.neighbours.entry(other).or_default().push(one);
    }

    fn link(&mut self) {
        let links: Vec<_> = self.files.iter_mut().flat_map(|(_, it)| std::mem::take(&mut it.links)).collect();
        links.into_iter().for_each(|link| self.join(link));
        self.link_externals().into_iter().for_each(|link| self.join(link));
    }

    /// Pairs each external declaration with a definition in another file, as a linker would, unless both have a `main`.
    fn link_externals(&self) -> Vec<(Key, Key)> {
        let all =
            self.files.iter().flat_map(|(_, file)| file.declared.iter().map(move |it| (file.has_entry_point, it)));
        let externals: Vec<(bool, &Declared)> = all.filter(|(_, it)| it.external.is_some()).collect();
        let mut links = Vec::new();
        for &(is_program, own) in externals.iter().filter(|(_, it)| it.external == Some(false)) {
            let family = self.family(&own.key);
            if externals.iter().all(|(_, it)| it.external == Some(false) || !family.contains(&it.key)) {
                let fitting = externals.iter().filter(|(is_too, it)| {
                    it.kind == own.kind && !(is_program && *is_too) && folder_of(&it.key.0) == folder_of(&own.key.0)
                });
                links.extend(fitting.map(|(_, it)| (own.key.clone(), it.key.clone())));
            }
        }
        links
    }

    fn family(&self, key: &Key) -> Family {
        let (mut family, mut waiting) = (Family::default(), vec![key]);
        while let Some(next) = waiting.pop() {
            if family.insert(next.clone()) {
                waiting.extend(self.neighbours.get(next).into_iter().flatten());
            }
        }
        family
    }

    fn declarations<'a>(&'a self, family: &Family) -> impl Iterator<Item = &'a Declared> {
        self.files.iter().flat_map(|(_, file)| &file.declared).filter(|it| family.contains(&it.key))
    }
}

/// Decides which mentions are, or may be, of one family of declarations.
struct Judge<'a> {
    project: &'a Project,
    index: &'a Index,
    family: &'a Family,
    declared: &'a [&'a Declared],
    /// The files that may be part of its program.
    related: &'a [String],
}

impl Judge<'_> {
    fn uses(&self) -> Vec<Use> {
        let is_in = |it: &Mention, family: &Family| matches!(&it.what, What::Declaration(key) if family.contains(key));
        let has_one = |file: &Mentions| file.all.iter().any(|it| is_in(it, self.family));
        // The scripts of a web page share their names with no import.
        let is_global =
            self.project.traits().is_dynamic && !self.project.traits().reexports && self.reaches(Reach::File);
        let has_free =
            |file: &Mentions| file.all.iter().any(|it| matches!(it.what, What::Unknown { role: Role::Plain, .. }));
        let counts = |(name, file): &&(String, Mentions)| {
            self.related.contains(name) || has_one(file) || is_global && has_free(file)
        };
        let files: Vec<_> = self.index.files.iter().filter(counts).collect();
        let rivals = self.rivals(&files);
        let mut all = Vec::new();
        for (name, file) in files {
            let is_alone = file.all.iter().all(|it| is_in(it, self.family) || matches!(it.what, What::Unread { .. }));
            let starts: Vec<usize> =
                file.declared.iter().map(|it| self.project.location(name, it.key.1..it.key.1).start).collect();
            for mention in &file.all {
                let is_sure = match mention.what {
                    _ if is_in(mention, self.family) => true,
                    What::Unread { is_member: true } if !self.reaches(Reach::Member) => continue,
                    // A macro takes the place of its name everywhere.
                    What::Unread { is_member } => {
                        let is_macro = self.declared.iter().any(|it| it.flags.has(Flags::MACRO) && it.key.1 > 0);
                        is_macro || is_alone && !is_member && has_one(file)
                    }
                    _ if is_in(mention, &rivals) || self.may_be_one(mention) => false,
                    _ => continue,
                };
                // An import that darn has resolved is renamed together with what it imports.
                let is_followed = mention.form == Form::Imported
                    && (!is_sure || self.declared.iter().any(|it| it.kind != Kind::Import && it.key.0 != *name));
                let (place, is_definition) = (mention.place.clone(), mention.is_definition);
                let (is_declaration, form) =
                    (starts.contains(&place.start), if is_followed { Form::Alone } else { mention.form });
                all.push(Use { place, is_sure, is_declaration, is_definition, form });
            }
        }
        all.sort_by(|one, other| one.place.cmp(&other.place));
        all.dedup_by(|next, first| {
            let is_same = next.place == first.place;
            if is_same {
                first.is_sure &= next.is_sure;
                first.form = if first.form == next.form { first.form } else { Form::Alone };
            }
            is_same
        });
        all
    }

    fn reaches(&self, reach: Reach) -> bool {
        self.declared.iter().any(|it| it.reach == reach)
    }

    /// Whether a module or a receiver is named after a file that declares it.
    fn is_source(&self, source: &str) -> bool {
        // A path to a file of the program may be one that passes the name on.
        let is_named =
            |it: &Declared| source.starts_with("./") || starts_of(source, stem_of(&it.key.0)).next().is_some();
        self.declared.iter().any(|it| it.reach == Reach::File && is_named(it))
    }

    /// For a mention whose meaning is not known.
    fn may_be_one(&self, mention: &Mention) -> bool {
        let traits = self.project.traits();
        let is_any = |kind: Kind| self.declared.iter().any(|it| it.kind == kind);
        let is_hidden = !traits.reexports
            && self.declared.iter().all(|it| it.flags.has(Flags::PRIVATE) && it.key.0 != mention.place.file);
        match &mention.what {
            _ if is_hidden => false,
            What::Text { is_member } => self.reaches(if *is_member { Reach::Member } else { Reach::File }),
            What::Unknown { is_called: true, .. }
                if traits.has_overloads && !is_any(Kind::Function) && !is_any(Kind::Class) =>
            {
                false
            }
            What::Unknown { role: Role::Member, source, .. } => {
                self.reaches(Reach::Member) || self.is_source(source) || !traits.is_dynamic && is_any(Kind::Class)
            }
            // A class may make its fields into parameters, as a Python dataclass does.
            What::Unknown { role: Role::Keyword, .. } => self.reaches(Reach::Parameter) || is_any(Kind::Field),
            What::Unknown { role: Role::Imported, source, .. } => self.is_source(source),
            What::Unknown { role: Role::Plain, .. } => {
                self.reaches(Reach::File) || self.reaches(Reach::Member) && !traits.hides_members
            }
            _ => false,
        }
    }

    /// The declarations that have to go along with the mentions that are unknown: `Cat.speak` for `pet.speak()`.
    fn rivals(&self, files: &[&(String, Mentions)]) -> Family {
        let has_unknown = |wanted: Role| {
            let mut all = files.iter().flat_map(|(_, file)| &file.all);
            let role = |it: &Mention| match it.what {
                What::Unknown { role, .. } => Some(role),
                What::Text { is_member: true } => Some(Role::Member),
                _ => None,
            };
            all.any(|it| role(it) == Some(wanted) && self.may_be_one(it))
        };
        let (for_members, for_keywords) = (has_unknown(Role::Member), has_unknown(Role::Keyword));
        let is_rival = |it: &&Declared| match it.reach {
            _ if it.fixed.is_some() || self.family.contains(&it.key) => false,
            Reach::Member => {
                let is_alike = |own: &&Declared| self.project.traits().is_dynamic || own.kind == it.kind;
                for_members && self.reaches(Reach::Member) && self.declared.iter().any(is_alike)
            }
            Reach::Parameter => for_keywords && self.reaches(Reach::Parameter),
            _ => it.unseen_source.as_ref().is_some_and(|source| self.is_source(source)),
        };
        let rivals = files.iter().flat_map(|(_, file)| &file.declared).filter(is_rival);
        rivals.flat_map(|it| self.index.family(&it.key)).collect()
    }
}
