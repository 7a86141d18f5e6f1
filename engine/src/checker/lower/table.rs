//! Reads a library's table, a module at a time. The scripts in `tools/libraries/` write the built-in ones.
//!
//! ```text
//! # Credit. Modules are sorted by name, so that one is found without reading the others.
//! module shapes
//! use math                              all of that module's names come in too
//! import Path from os.path              `import path = os.path` for a module itself
//! open                                  the module has more names than these
//! const var origin: (int, int)          any flag, in small letters, may stand first; `RARE` is `rare`
//! alias size = unsigned long
//! class Bag<T> : java.util.List<T>      members follow, each after one more tab
//!     new(first?: T, *rest: T)          `?` is optional, `*` and `**` take the rest, and `/` and `*` are as in Python
//!     static fn `operator+`<U>(const U&, ?) -> T[] | null throws Full      a parameter need have no name
//!     fn stop(code: char*) -> !         `?` is any type, and `!` never returns
//! ```

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use memchr::memmem;

use crate::checker::hir::{Flags, Hir, List, Literal, Node, NodeId, Sequence};

const HEADING: &str = "\nmodule ";

/// The rows of a module.
pub fn section<'a>(table: &'a str, name: &str) -> Option<&'a str> {
    let finder = memmem::Finder::new(HEADING);
    let heading_from = |at: usize| match at == 0 && table.starts_with(&HEADING[1..]) {
        true => Some(HEADING.len() - 1),
        false => finder.find(&table.as_bytes()[at..]).map(|found| at + found + HEADING.len()),
    };
    let (mut low, mut high) = (0, table.len());
    while low < high {
        let middle = low.midpoint(high);
        let Some(start) = heading_from(middle) else {
            high = middle;
            continue;
        };
        let own = table[start..].lines().next().unwrap_or_default();
        match own.cmp(name) {
            Ordering::Less => low = start,
            Ordering::Greater => high = middle,
            Ordering::Equal => {
                let rows = start + own.len();
                return Some(&table[rows..heading_from(rows).map_or(table.len(), |next| next - HEADING.len())]);
            }
        }
    }
    None
}

/// A name that a module declares outside its classes.
#[derive(Clone, Debug)]
pub struct Export {
    pub name: Box<str>,
    pub module: Box<str>,
    /// The row's keyword: `class`, `fn`, `var`, `alias`, `import`, or `module` for the module itself.
    pub keyword: &'static str,
    pub flags: Flags,
}

/// In the order of the table, without the overloads of a function.
pub fn exports(table: &str) -> Vec<Export> {
    let (mut exports, mut module) = (Vec::<Export>::new(), "");
    for line in table.lines().filter(|line| !line.starts_with(['\t', '#'])) {
        let mut row = Row { text: line, at: 0, end: line.len() };
        let (flags, keyword) = row.start();
        let name = if keyword == "module" { line[row.at..].trim() } else { &line[row.name()] };
        module = if keyword == "module" { name } else { module };
        let is_new = exports.last().is_none_or(|last| (&*last.name, last.keyword) != (name, keyword));
        if is_new && !matches!(keyword, "" | "use") {
            exports.push(Export { name: name.into(), module: module.into(), keyword, flags });
        }
    }
    exports
}

/// Also gives the rows that were not understood to their end.
pub fn lower(rows: Cow<'static, str>, primitives: &[&str]) -> (Hir, Vec<String>) {
    let text = rows.clone();
    let mut offset = 0;
    let lines = text.split_inclusive('\n').map(|line| {
        offset += line.len();
        let depth = line.len() - line.trim_start_matches('\t').len();
        (depth, offset - line.len() + depth..offset - line.len() + line.trim_end().len().max(depth))
    });
    let lines: Vec<_> = lines.filter(|(_, range)| !range.is_empty() && !text[range.clone()].starts_with('#')).collect();
    let (hir, row) = (Hir::new(rows, text.len() / 5), Row { text: &text, at: 0, end: 0 });
    let mut reader = Reader { hir, row, lines: &lines, primitives, flags: Flags::NONE, misread: Vec::new() };
    let items = reader.items(0);
    reader.hir.finish(&items, reader.flags);
    (reader.hir, reader.misread)
}

/// A place in one line.
struct Row<'a> {
    text: &'a str,
    at: usize,
    end: usize,
}

impl<'a> Row<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..self.end].trim_start_matches(' ');
        self.at = self.end - rest.len();
        rest
    }

    fn take(&mut self, sign: &str) -> bool {
        let is_there = self.rest().starts_with(sign);
        self.at += if is_there { sign.len() } else { 0 };
        is_there
    }

    fn take_while(&mut self, is_part: impl Fn(char) -> bool) -> Range<usize> {
        let (rest, start) = (self.rest(), self.at);
        self.at += rest.find(|it| !is_part(it)).unwrap_or(rest.len());
        start..self.at
    }

    fn name(&mut self) -> Range<usize> {
        if !self.take("`") {
            return self.take_while(|it| it.is_alphanumeric() || "_$.".contains(it));
        }
        let name = self.take_while(|it| it != '`');
        self.take("`");
        name
    }

    /// The flags of a row, and its keyword.
    fn start(&mut self) -> (Flags, &'static str) {
        let mut flags = Flags::NONE;
        loop {
            let word = &self.text[self.name()];
            let keywords = ["fn", "var", "new", "class", "alias", "use", "import", "module"];
            match keywords.into_iter().find(|keyword| *keyword == word) {
                Some(keyword) => return (flags, keyword),
                None if let Some(flag) = Flags::spelt(word) => flags |= flag,
                None => return (flags, ""),
            }
        }
    }
}

struct Reader<'a> {
    hir: Hir,
    row: Row<'a>,
    /// Those still to read, each with its depth.
    lines: &'a [(usize, Range<usize>)],
    primitives: &'a [&'a str],
    flags: Flags,
    misread: Vec<String>,
}

impl Reader<'_> {
    fn items(&mut self, depth: usize) -> Vec<NodeId> {
        let mut items = Vec::new();
        while let Some(((_, line), rest)) = self.lines.split_first().filter(|((own, _), _)| *own >= depth) {
            (self.lines, self.row.at, self.row.end) = (rest, line.start, line.end);
            let (flags, keyword) = self.row.start();
            let Some(node) = self.item(keyword, line, depth) else {
                self.flags |= flags;
                self.misread.extend((flags != Flags::OPEN).then(|| self.row.text[line.clone()].to_owned()));
                continue;
            };
            let item = self.hir.add(line.clone(), node);
            if let Some(name) = self.hir.last_name(item).filter(|_| flags.has(Flags::TAG)) {
                self.hir.flag(name, Flags::TAG);
            }
            items.push(self.hir.flag(item, flags | Flags::CONSTRUCTOR.when(keyword == "new")));
        }
        items
    }

    fn item(&mut self, keyword: &str, line: &Range<usize>, depth: usize) -> Option<Node> {
        let node = match keyword {
            "fn" | "new" => {
                let name = (keyword == "fn").then(|| self.leaf(Node::Name));
                let (generics, parameters) = (self.generics(), self.parameters());
                let returns = self.row.take("->").then(|| self.union());
                let throws = if self.row.take("throws") { self.types() } else { List::EMPTY };
                Node::Function { name, generics, parameters, returns, throws, body: None }
            }
            "var" => {
                let name = Some(self.leaf(Node::Name));
                Node::Variable { name, typed: self.row.take(":").then(|| self.union()), value: None }
            }
            "alias" => Node::Alias { name: self.leaf(Node::Name), target: self.row.take("=").then(|| self.union())? },
            "class" => {
                let (name, generics) = (Some(self.leaf(Node::Name)), self.generics());
                let bases = if self.row.take(":") { self.types() } else { List::EMPTY };
                self.expect_end(line);
                let members = self.items(depth + 1);
                Node::Class { name, generics, bases, members: self.hir.add_list(&members) }
            }
            "use" => Node::Import { module: self.module(), member: None, binding: None },
            "import" => {
                let binding = Some(self.leaf(Node::Name));
                let member = if self.row.take("=") { None } else { self.row.take("from").then_some(binding)? };
                Node::Import { module: self.module(), member, binding }
            }
            _ => return None,
        };
        self.expect_end(line);
        Some(node)
    }

    fn expect_end(&mut self, line: &Range<usize>) {
        self.misread.extend((!self.row.rest().is_empty()).then(|| self.row.text[line.clone()].to_owned()));
        self.row.at = self.row.end;
    }

    fn leaf(&mut self, node: Node) -> NodeId {
        let name = self.row.name();
        self.hir.add(name, node)
    }

    fn module(&mut self) -> NodeId {
        let name = self.row.take_while(|it| it != ' ');
        self.hir.add(name, Node::Word)
    }

    /// Things that commas part, up to a closer if there is one.
    fn separated(&mut self, closer: &str, mut read: impl FnMut(&mut Self, &mut Vec<NodeId>)) -> List {
        let mut all = Vec::new();
        if closer.is_empty() || !self.row.take(closer) {
            read(self, &mut all);
            while self.row.take(",") {
                read(self, &mut all);
            }
            self.row.take(closer);
        }
        self.hir.add_list(&all)
    }

    fn generics(&mut self) -> List {
        if !self.row.take("<") {
            return List::EMPTY;
        }
        self.separated(">", |reader, all| {
            let name = reader.leaf(Node::Name);
            let typed = reader.row.take(":").then(|| reader.union());
            all.push(reader.hir.add(reader.hir.range(name), Node::Variable { name: Some(name), typed, value: None }));
        })
    }

    fn parameters(&mut self) -> List {
        let mut later = Flags::NONE;
        self.row.take("(");
        self.separated(")", |reader, all| {
            let (_, start) = (reader.row.rest(), reader.row.at);
            if reader.row.take("/") {
                return all.iter().for_each(|&earlier| _ = reader.hir.flag(earlier, Flags::POSITIONAL_ONLY));
            }
            let mut flags =
                if reader.row.take("**") { Flags::KEYWORDS } else { Flags::REST.when(reader.row.take("*")) };
            if flags == Flags::REST && reader.row.rest().starts_with(',') {
                return later = Flags::KEYWORD_ONLY;
            }
            let (before, written) = (reader.row.at, reader.row.name());
            let is_optional = reader.row.take("?:");
            let is_named = is_optional || reader.row.take(":");
            reader.row.at = if is_named { reader.row.at } else { before };
            let name = (is_named && !written.is_empty()).then(|| reader.hir.add(written, Node::Name));
            let typed = Some(reader.union());
            let parameter = reader.hir.add(start..reader.row.at, Node::Variable { name, typed, value: None });
            flags |= later | Flags::OPTIONAL.when(is_optional);
            later |= Flags::KEYWORD_ONLY.when(flags.has(Flags::REST));
            all.push(reader.hir.flag(parameter, flags));
        })
    }

    fn types(&mut self) -> List {
        self.separated("", |reader, all| all.push(reader.union()))
    }

    fn union(&mut self) -> NodeId {
        let mut all = vec![self.derived()];
        while self.row.take("|") {
            all.push(self.derived());
        }
        let [first, .., last] = all[..] else { return all[0] };
        let members = self.hir.add_list(&all);
        self.hir.add(self.hir.start(first)..self.hir.end(last), Node::UnionOf(members))
    }

    /// A type with any `*`, `&` and `[]` after it.
    fn derived(&mut self) -> NodeId {
        let (_, start) = (self.row.rest(), self.row.at);
        let flags = Flags::CONST.when(self.row.take("const "));
        let simple = self.simple();
        let mut whole = self.hir.flag(simple, flags);
        loop {
            let node = match () {
                () if self.row.take("*") => Node::PointerTo(whole),
                () if self.row.take("&") => Node::ReferenceTo(whole),
                () if self.row.take("[]") => Node::ArrayOf { element: whole, size: None },
                () => return whole,
            };
            whole = self.hir.add(start..self.row.at, node);
        }
    }

    fn simple(&mut self) -> NodeId {
        let (rest, start) = (self.row.rest(), self.row.at);
        let is_next = |word: &&&str| {
            rest.strip_prefix(**word)
                .is_some_and(|it| !it.starts_with(|it: char| it.is_alphanumeric() || "_.".contains(it)))
        };
        let primitive = self.primitives.iter().filter(is_next).max_by_key(|word| word.len());
        let node = match primitive {
            Some(word) if self.row.take(word) => Node::Primitive,
            _ if self.row.take("?") => Node::Other { tag: "", parts: List::EMPTY },
            _ if self.row.take("!") => Node::Never,
            _ if self.row.take("(") => {
                let items = self.separated(")", |reader, all| all.push(reader.union()));
                Node::Sequence { kind: Sequence::Tuple, items }
            }
            _ => return self.named(),
        };
        self.hir.add(start..self.row.at, node)
    }

    fn named(&mut self) -> NodeId {
        let flags = Flags::TYPE | Flags::TAG.when(self.row.take("struct "));
        let name = self.row.name();
        let node = match &self.row.text[name.clone()] {
            "null" => Node::Literal(Literal::Null),
            text if text.contains('.') => Node::Path,
            _ => Node::Name,
        };
        let base = self.hir.add(name.clone(), node);
        self.hir.flag(base, flags);
        if !self.row.take("<") {
            return base;
        }
        let arguments = self.separated(">", |reader, all| all.push(reader.union()));
        self.hir.add(name.start..self.row.at, Node::Generic { base, arguments })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_module_is_found_by_its_name() {
        for start in ["", "# Credit\n"] {
            let table = format!("{start}module a\nvar x\nmodule a.b\nmodule b\nvar y\nvar z\nmodule c\nopen\n");
            let found = ["a", "a.b", "b", "c", "a.", "", "d"].map(|name| section(&table, name));
            assert_eq!(found, [Some("\nvar x"), Some(""), Some("\nvar y\nvar z"), Some("\nopen\n"), None, None, None]);
        }
    }

    #[test]
    fn a_row_becomes_an_item_and_a_wrong_one_is_told() {
        let rows = "class Bag<T> : a.List<T>\n\tfn put(long int, /, at?: T[] | null, *, key: ?) -> !\nfn f(int;)\n";
        let (hir, misread) = lower(rows.into(), &["int", "long", "long int"]);
        assert_eq!(misread, ["fn f(int;)"]);
        let put = hir.all().find(|&it| matches!(hir[it], Node::Function { .. })).unwrap();
        let parameters: Vec<_> = hir.parameters(put).iter().map(|&it| (hir.text(it), hir.flags(it))).collect();
        let wanted = [
            ("long int", Flags::POSITIONAL_ONLY),
            ("at?: T[] | null", Flags::OPTIONAL),
            ("key: ?", Flags::KEYWORD_ONLY),
        ];
        assert_eq!(parameters, wanted);
        assert_eq!(hir.class_around(put).map(|class| hir.text(class)), Some("class Bag<T> : a.List<T>"));
    }
}
