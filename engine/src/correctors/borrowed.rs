//! Whole constructs in the notation of another language, which need edits on several lines at once.

use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::Site;
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

pub fn slips(site: &Site) -> Vec<Rewrite> {
    braced_block(site).into_iter().chain(assigned_properties(site)).collect()
}

/// Under the offside rule, a heading that ends in `{`, with its `}` at the start of a line.
fn braced_block(site: &Site) -> Option<Rewrite> {
    let (about, opener) = (&site.language.about, site.focus);
    let is_heading = site.is_heading(site.text_at(site.line_start(opener)));
    if !site.language.layout.offside || !is_heading || site.text_at(opener) != "{" {
        return None;
    }
    let closer =
        site.outline.partner(opener).filter(|&it| site.starts_line(it) && site.tokens[opener + 1].is_break())?;
    let (colon, next) = (about.indent_after.first()?, site.tokens.get(closer + 1)?);
    let gone = if next.is_break() { site.whole_line(closer)? } else { site.tokens[closer].start..next.start };
    let edits = vec![Edit::new(site.tokens[opener - 1].end..site.tokens[opener].end, colon), Edit::new(gone, "")];
    let rewrite = Rewrite::new(Slip::BracedBlock, opener, edits);
    let rewrite = rewrite.titled(format!("write `{colon}` for the braces")).marking(site.tokens[opener].range());
    Some(rewrite.says(format!("In {} a block follows a `{colon}` and is indented; it has no braces.", about.title)))
}

/// An object whose properties are written as statements: `{ width = 1; height = 2; }`.
fn assigned_properties(site: &Site) -> Option<Rewrite> {
    // With `=` it may be a pattern, which the parser only rules out after its end.
    let just_closed = (site.focus.saturating_sub(2)..site.focus).rfind(|&at| site.text_at(at) == "}");
    let opener = just_closed.and_then(|closer| site.outline.partner(closer)).or(site.outline.opener(site.focus))?;
    let is_value = opener > 0 && matches!(site.text_at(opener - 1), "=" | "(" | "[" | "," | ":" | "return");
    if !site.language.layout.semicolons || !is_value || site.text_at(opener) != "{" {
        return None;
    }
    let inside = opener + 1..site.outline.partner(opener)?;
    let is_own = |&at: &usize| site.outline.opener(at) == Some(opener) && !site.tokens[at].is_break();
    let own: Vec<usize> = inside.filter(is_own).collect();
    let mut edits = Vec::new();
    for entry in own.split_inclusive(|&at| matches!(site.text_at(at), "," | ";")) {
        let &[key, sign, .., last] = entry else { return None };
        match site.text_at(sign) {
            _ if !site.is_name(key) && site.info_at(key).class != Class::Value => return None,
            "=" => edits.push(Edit::new(site.tokens[key].end..site.tokens[sign].end, ":")),
            ":" => {}
            _ => return None,
        }
        edits.extend((site.text_at(last) == ";").then(|| Edit::new(site.tokens[last].range(), ",")));
    }
    let first = edits.first().map(|edit| site.token_at(edit.end - 1))?;
    let rewrite = Rewrite::new(Slip::AssignedProperties, first, edits);
    let rewrite = rewrite.marking(site.tokens[first].range());
    Some(rewrite.says("In an object, each name has a `:` before its value, and a `,` after it."))
}
