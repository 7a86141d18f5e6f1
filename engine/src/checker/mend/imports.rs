//! Fixes for a name that the library has: a header, an import, or the module's name in front.

use super::suspect::Suspect;
use crate::checker::check::{Model, Proposal, insert};
use crate::checker::hir::{Flags, Literal, Node, NodeId};
use crate::checker::lower::table::Export;
use crate::checker::resolve::{Kind, Meaning, Usage};
use crate::checker::spelling::Likeness;
use crate::language::naming::Template;
use crate::language::naming::labels::Label;
use crate::text::Edit;

/// How many modules that have a name are offered.
const MOST_MODULES: usize = 3;

pub fn proposals(suspect: &Suspect) -> Vec<Proposal> {
    let (model, name, first, mut proposals) = (suspect.model, suspect.name, suspect.first(), Vec::new());
    let suits = |export: &&Export| match export.keyword {
        "fn" => suspect.call().is_some() || model.naming.ignores_case,
        "module" => suspect.form() == "owner",
        "class" | "alias" => !matches!(suspect.form(), "set" | "indexed"),
        _ => !suspect.is_set(first),
    };
    let key = if model.naming.ignores_case { name.to_ascii_lowercase() } else { name.to_owned() };
    let mut exports: Vec<&Export> = model.exports_named(&key).iter().filter(suits).collect();
    exports.retain(|export| would_bind(model, export, first));
    // Almost any short name exists in some module, so obscure ones are left out.
    exports.retain(|it| {
        let is_obscure =
            it.flags.has(Flags::RARE) && (suspect.form() == "value" && name.len() < 4 || suspect.form() == "owner");
        !model.traits.is_dynamic || !it.flags.has(Flags::PRIVATE) && !is_obscure
    });
    // A module that the text mentions is likelier than one that beginners use, and that than any other.
    let rarity = |export: &Export| {
        let is_usual =
            model.naming.usual.iter().any(|it| **it == *export.module || export.module.starts_with(&format!("{it}.")));
        (
            suspect.meaning_of(&export.module).symbol().is_none(),
            !is_usual,
            export.flags.has(Flags::RARE),
            export.keyword == "import",
        )
    };
    exports.sort_by_key(|export| rarity(export));
    for (number, &export) in exports.iter().take(MOST_MODULES).enumerate() {
        let rank = (number > 0)
            .then(|| if rarity(export) > rarity(exports[0]) { "rarer module" } else { "another module" })
            .map(str::to_owned);
        let (is_unmentioned, is_unusual, ..) = rarity(export);
        let member =
            model.hir.parent(first).and_then(|it| model.hir.last_name(it)).filter(|_| export.keyword == "module");
        let has_member =
            member.map(|it| model.exports_named(model.hir.text(it)).iter().any(|it| it.module == export.module));
        let more = [format!("module usual {}", !is_unusual || !is_unmentioned)];
        let clues: Vec<String> =
            rank.into_iter().chain(more).chain(has_member.map(|it| format!("module has member {it}"))).collect();
        let Some(edit) = import(model, export, first) else {
            proposals.extend(qualified(suspect, export).map(|it| it.because(clues.clone())));
            proposals.extend(alone(suspect, export).filter(|_| number == 0).map(|it| it.because(clues)));
            continue;
        };
        let line = edit.text.trim_matches([',', ' ', '\t', '\r', '\n']).to_owned();
        let message = match export.keyword {
            "module" => format!("`{name}` has to be imported before it is used."),
            _ if edit.text.starts_with(',') => format!("`{name}` needs `{}`.", export.module),
            _ => format!("`{name}` needs `{line}`."),
        };
        proposals.extend(
            misspelt_import(suspect).filter(|_| export.keyword == "module").map(|it| it.because(clues.clone())),
        );
        let proposal = Proposal { message: Some(message), is_near: true, ..Proposal::new([edit]) };
        proposals.push(proposal.titled(format!("add `{line}`")).because(suspect.clues("import")).because(clues));
    }
    proposals
}

/// Whether a name would mean the export once that is imported. In Java, `int n = Scanner;` needs a variable, so
/// importing the class `Scanner` would leave the name unknown.
fn would_bind(model: &Model, export: &Export, name: NodeId) -> bool {
    let usage = Usage::of(model.hir, name);
    let kind = match export.keyword {
        "class" => Kind::Class,
        "alias" => Kind::Alias,
        "fn" => Kind::Function,
        "var" => Kind::Variable,
        _ => return true,
    };
    export.flags.has(Flags::TAG) == (usage == Usage::Tag) && model.language.rules().sees(usage, kind)
}

/// `import radnom`, where `random` is used.
fn misspelt_import(suspect: &Suspect) -> Option<Proposal> {
    let (model, name) = (suspect.model, suspect.name);
    let imports = model.module.declarations.iter().filter(|it| it.kind == Kind::Import).filter_map(|it| it.name);
    let is_misspelt = |&it: &NodeId| {
        Likeness::of(model.hir.text(it), name).is_near(name.len()) && model.exports_named(model.hir.text(it)).is_empty()
    };
    let wrong = { imports }.find(is_misspelt)?;
    let message = Some(format!("{} is imported, which looks like a slip for `{name}`.", model.quote(wrong)));
    Some(
        Proposal { message, ..Proposal::new([Edit::new(model.hir.range(wrong), name)]) }
            .guess()
            .because(suspect.clues("import"))
            .because(["import misspelt".to_owned()]),
    )
}

/// `math.sqrt` for `sqrt`, with the import of `math` if that is missing too.
fn qualified(suspect: &Suspect, export: &Export) -> Option<Proposal> {
    let (model, name, owner) = (suspect.model, suspect.name, &*export.module);
    let root = owner.split('.').next().filter(|_| export.keyword != "module" && model.traits.is_dynamic)?;
    let is_bound = suspect.meaning_of(root) != Meaning::Unbound;
    let module = model.exports_named(root).iter().find(|it| it.keyword == "module");
    let import = if is_bound { None } else { Some(import(model, module?, suspect.first())?) };
    let whole = format!("{owner}.{name}");
    let message = Some(format!("`{name}` belongs to `{owner}`, so it is written `{whole}`."));
    let title = format!("change `{name}` to `{whole}`{}", if is_bound { "" } else { ", and import that" });
    let is_near = suspect.call().is_some() || is_bound;
    let proposal =
        Proposal { message, is_near, is_guess: !is_near, ..Proposal::new(suspect.rewritten(&whole).chain(import)) };
    Some(
        proposal
            .titled(title)
            .because(suspect.clues("qualify"))
            .because([format!("qualify with import {}", !is_bound)]),
    )
}

/// `from math import sqrt`.
fn alone(suspect: &Suspect, export: &Export) -> Option<Proposal> {
    let (model, name) = (suspect.model, suspect.name);
    let proposal = model.language.rules().import_alone(model, export, suspect.first())?;
    let message = Some(format!("`{name}` has to be imported from `{}` before it is used.", export.module));
    let is_bound = suspect.meaning_of(&export.module) != Meaning::Unbound;
    let proposal =
        Proposal { message, is_near: suspect.call().is_some(), is_guess: suspect.call().is_none(), ..proposal };
    Some(
        proposal.because(suspect.clues("import alone")).because([format!("import alone beside its module {is_bound}")]),
    )
}

/// The edit that imports a name above a node.
pub fn import(model: &Model, export: &Export, above: NodeId) -> Option<Edit> {
    let (hir, line) = (model.hir, model.language.rules().import(model, export)?);
    let beside = model.naming.write(Template::ImportBeside, &[("home", &export.module), ("name", &export.name)]);
    let last_word = || {
        imports_above(model, above)
            .filter_map(|it| if let Node::Import { module, .. } = hir[it] { Some(hir.end(module)) } else { None })
            .max()
    };
    match beside.and_then(|text| Some(insert(last_word()?, text))) {
        Some(edit) => Some(edit),
        None => Some(model.line_at_top(above, &line)),
    }
}

fn imports_above<'m>(model: &'m Model, above: NodeId) -> impl Iterator<Item = NodeId> + 'm {
    let (hir, file) = (model.hir, model.module.scope(crate::checker::resolve::ScopeId::FILE));
    let named = file
        .declarations
        .iter()
        .map(|&index| model.module.declaration(index))
        .filter(|it| it.kind == Kind::Import)
        .map(|it| it.item);
    let is_at_top = move |&it: &NodeId| {
        !hir.range(it).is_empty() && hir.end(it) <= hir.start(above) && model.tree.indent(hir.start(it)).is_empty()
    };
    // A language that follows its imports itself gives them this tag.
    let statements = if let Node::Group(all) = hir[hir.root()] { hir.list(all) } else { &[] };
    let own = statements.iter().filter(|&&it| matches!(hir[it], Node::Other { tag: "import", .. }));
    file.imports.iter().chain(own).copied().chain(named).filter(is_at_top)
}

impl Model<'_> {
    /// Adds a line after the headers, imports or first words of the file, and above a node.
    pub fn line_at_top(&self, above: NodeId, line: &str) -> Edit {
        let (tree, hir, ending) = (self.tree, self.hir, self.tree.line_ending());
        let Some(&first) = tree.tokens.first() else { return insert(0, format!("{line}{ending}")) };
        // The statement that a node is in may go on over several lines.
        let statement_end = |node: NodeId| {
            let own = tree
                .ancestors(tree.covering(hir.range(node)))
                .take_while(|&it| it != crate::language::tree::Tree::ROOT && tree.end(it) <= hir.start(above));
            own.filter(|&it| {
                tree.start(it) <= hir.start(node)
                    && tree.line_start(tree.start(it)) >= tree.line_start(hir.start(node)).min(tree.start(it))
            })
            .map(|it| tree.end(it))
            .max()
            .unwrap_or(0)
            .max(hir.end(node))
        };
        let is_header = |&it: &NodeId| self.language.lexer.directives.is_empty() || hir.end(it) <= tree.start(first);
        let labelled = tree
            .parts(crate::language::tree::Tree::ROOT)
            .filter(|&it| self.labelling.has(it, Label::Preamble))
            .map(|it| tree.end(it));
        // A docstring, a `package` line and the like stay first.
        let opening = tree.parts(crate::language::tree::Tree::ROOT).next().filter(|&it| {
            matches!(tree.text(first), "package")
                || hir[self.node_covering(tree.range(first))] == Node::Literal(Literal::Text)
                    && tree.tokens(it).len() <= 2
        });
        let ends = imports_above(self, above)
            .filter(is_header)
            .map(statement_end)
            .chain(labelled)
            .chain(opening.map(|it| tree.end(it)));
        match ends.filter(|&end| end <= hir.start(above)).max() {
            Some(end) if tree.line_end(end) <= hir.start(above) => {
                insert(tree.line_end(end), format!("{ending}{line}"))
            }
            Some(end) => insert(end, format!(" {line}")),
            None => insert(tree.line_start(tree.start(first)), format!("{line}{ending}")),
        }
    }
}
