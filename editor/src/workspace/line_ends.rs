//! Makes a regular expression take a line end as one character, be it LF, CRLF or CR.
//!
//! Otherwise `\n` and `\s` would match half of a CRLF, and `[^\n]` the other half.

use regex_syntax::hir::{Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};

/// An expression that matches in any text what `hir` matches in that text with LF for its line ends.
pub fn for_any_line_end(hir: Hir) -> Hir {
    let each = |parts: Vec<Hir>| parts.into_iter().map(for_any_line_end).collect();
    match hir.into_kind() {
        HirKind::Empty => Hir::empty(),
        HirKind::Look(look) => Hir::look(look),
        HirKind::Literal(literal) => {
            let lines = literal.0.split(|&byte| byte == b'\n');
            Hir::concat(lines.flat_map(|line| [line_end(), Hir::literal(line)]).skip(1).collect())
        }
        HirKind::Class(Class::Unicode(class)) => without_halves(class),
        HirKind::Class(Class::Bytes(class)) => class.to_unicode_class().map_or_else(Hir::fail, without_halves),
        HirKind::Repetition(it) => Hir::repetition(Repetition { sub: for_any_line_end(*it.sub).into(), ..it }),
        HirKind::Capture(it) => Hir::capture(Capture { sub: for_any_line_end(*it.sub).into(), ..it }),
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(parts) => Hir::alternation(each(parts)),
    }
}

fn without_halves(mut class: ClassUnicode) -> Hir {
    let has_line_end = class.iter().any(|range| (range.start()..=range.end()).contains(&'\n'));
    class.difference(&ClassUnicode::new(['\n', '\r'].map(|half| ClassUnicodeRange::new(half, half))));
    let rest = Hir::class(Class::Unicode(class));
    if has_line_end { Hir::alternation(vec![rest, line_end()]) } else { rest }
}

/// No line starts or ends between the halves of a CRLF.
fn line_end() -> Hir {
    let alone = Hir::alternation(vec![Hir::literal(*b"\n"), Hir::literal(*b"\r")]);
    let alone = Hir::concat(vec![Hir::look(Look::EndCRLF), alone, Hir::look(Look::StartCRLF)]);
    Hir::alternation(vec![Hir::literal(*b"\r\n"), alone])
}
