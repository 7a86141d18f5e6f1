//! Slips of layout under the offside rule: lines and blocks indented too far or too little, tabs against spaces, empty
//! blocks, and lines that are broken or joined in the wrong place.

use std::cmp::Ordering;
use std::ops::Range;

use crate::score::bounds::{CLOSE, FEW, SEVERAL};
use crate::score::proposal::{Rewrite, Shift};
use crate::score::slip::Slip;
use crate::site::{Site, render};
use crate::syntax::lexer::Indent;
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::Edit;

/// A logical line: one that starts outside brackets.
#[derive(Clone, Copy)]
struct Line<'s> {
    /// Its `BREAK`.
    at: usize,
    blanks: &'s str,
    columns: u16,
    follows_blank: bool,
}

struct Lines<'s, 'a> {
    site: &'s Site<'a>,
    all: Vec<Line<'s>>,
    /// The index of the line with the error.
    refused: usize,
    rewrites: Vec<Rewrite>,
}

pub fn slips(site: &Site) -> Vec<Rewrite> {
    if !site.language.layout.offside {
        return Vec::new();
    }
    let mut rewrites: Vec<Rewrite> = line_breaks(site).collect();
    if let Some(mut lines) = Lines::of(site) {
        lines.shift_from_error();
        lines.shift_above_error();
        lines.retab();
        lines.missing_lines();
        rewrites.append(&mut lines.rewrites);
    }
    rewrites
}

/// Only the proposals that add lines above the error.
pub fn missing_lines(site: &Site) -> Vec<Rewrite> {
    let Some(mut lines) = Lines::of(site) else { return Vec::new() };
    lines.missing_lines();
    lines.rewrites
}

impl<'s, 'a> Lines<'s, 'a> {
    /// `None` unless the error is at the start of a logical line.
    fn of(site: &'s Site<'a>) -> Option<Lines<'s, 'a>> {
        if !site.language.layout.offside || !site.starts_line(site.focus) || site.states[site.focus].depth > 0 {
            return None;
        }
        let line = |at: usize| {
            let gap = site.slice(site.tokens[at].range());
            let follows_blank = gap.lines().skip(1).collect::<Vec<_>>().split_last().is_some_and(|(last, above)| {
                above.iter().any(|line| line.trim().is_empty()) || gap.ends_with('\n') && last.trim().is_empty()
            });
            Line { at, blanks: site.blanks(at), columns: site.tokens[at].indent.columns, follows_blank }
        };
        let is_logical = |&at: &usize| site.tokens[at].is_break() && site.outline.opener(at).is_none();
        let all: Vec<Line> = (0..site.tokens.len() - 1).filter(is_logical).map(line).collect();
        let refused = all.iter().position(|line| line.at + 1 == site.focus)?;
        Some(Lines { site, all, refused, rewrites: Vec::new() })
    }

    /// Moves the error's line, alone or with lines below, to each level that it could have.
    fn shift_from_error(&mut self) {
        let first = self.refused;
        if self.site.is_end(self.site.focus) {
            return;
        }
        let mut targets = self.targets(first);
        let below = self.all.get(first + 1).map(|line| line.blanks.to_owned());
        targets.extend(below.filter(|blanks| !targets.contains(blanks)));
        for (stop, extent) in self.stops(first) {
            for target in &targets {
                self.shift(first..stop, target, "here", extent);
            }
        }
    }

    /// Moves lines above the error, which parse where they stand but leave no valid level for the error's line.
    fn shift_above_error(&mut self) {
        let own = self.all[self.refused];
        for first in (self.refused.saturating_sub(CLOSE)..self.refused).rev() {
            let line = self.all[first];
            let mut targets = self.targets(first);
            targets.extend(Some(own.blanks.to_owned()).filter(|blanks| !targets.contains(blanks)));
            let is_run = self.all[first..self.refused].iter().all(|other| other.columns >= line.columns);
            let starts_run = first == 0 || self.all[first - 1].columns != line.columns || line.follows_blank;
            for target in &targets {
                let place = if first + 1 == self.refused { "above" } else { "further-above" };
                self.shift(first..first + 1, target, place, "line");
                if is_run && first + 1 < self.refused && (starts_run || first + FEW >= self.refused) {
                    self.shift(first..self.refused, target, place, "to-error");
                }
            }
        }
    }

    /// The indentation that a line may take: one step into the block that the line above opens, or any open level.
    fn targets(&self, line: usize) -> Vec<String> {
        let Some(above) = line.checked_sub(1).map(|above| self.all[above]) else { return vec![String::new()] };
        if self.opens_block(line) {
            let deeper = self.all[line..].iter().take(FEW).find(|other| other.columns > above.columns);
            let mut targets = vec![format!("{}{}", above.blanks, self.site.indent_unit())];
            targets.extend(deeper.map(|line| line.blanks.to_owned()).filter(|blanks| *blanks != targets[0]));
            return targets;
        }
        self.open_levels(line)
    }

    /// The indentation of the line above `line`, and of the blocks around that.
    fn open_levels(&self, line: usize) -> Vec<String> {
        let mut levels = Vec::new();
        let mut columns = u16::MAX;
        for above in self.all[..line].iter().rev() {
            if above.columns < columns && levels.len() < SEVERAL {
                columns = above.columns;
                levels.push(above.blanks.to_owned());
            }
        }
        levels
    }

    /// Whether the line above `line` ends with a token that opens a block.
    fn opens_block(&self, line: usize) -> bool {
        let last = self.all.get(line).and_then(|line| line.at.checked_sub(1));
        last.is_some_and(|last| self.site.indents_after(last))
    }

    /// Where a shifted block that starts at `first` may stop, each with the reason for stopping there.
    fn stops(&self, first: usize) -> Vec<(usize, &'static str)> {
        let columns = self.all[first].columns;
        let mut stops = Vec::new();
        let mut is_first_statement = true;
        let mut has_crossed_blank = false;
        for stop in first + 1..=self.all.len() {
            let next = self.all.get(stop).filter(|line| !self.site.is_end(line.at + 1));
            let order = next.map_or(Ordering::Less, |line| line.columns.cmp(&columns));
            let follows_blank = next.is_some_and(|line| line.follows_blank);
            let extent = match (order, is_first_statement, follows_blank, has_crossed_blank) {
                (Ordering::Greater, ..) if stop == first + 1 => Some("line-alone"),
                (Ordering::Greater, ..) => None,
                (Ordering::Less, true, ..) => Some("only-statement"),
                (Ordering::Less, _, _, false) => Some("all"),
                (Ordering::Less, _, _, true) => Some("all-past-blank"),
                (Ordering::Equal, _, true, false) => Some("to-blank"),
                (Ordering::Equal, _, true, true) => Some("to-later-blank"),
                (Ordering::Equal, true, ..) => Some("statement"),
                (Ordering::Equal, false, ..) => Some("some"),
            };
            if stops.len() < SEVERAL || order == Ordering::Less || follows_blank && !has_crossed_blank {
                stops.extend(extent.map(|extent| (stop, extent)));
            }
            if order == Ordering::Less {
                break;
            }
            is_first_statement &= order != Ordering::Equal;
            has_crossed_blank |= follows_blank && order == Ordering::Equal;
        }
        stops
    }

    fn shift(&mut self, lines: Range<usize>, target: &str, place: &'static str, extent: &'static str) {
        let site = self.site;
        let first = self.all[lines.start];
        if first.blanks == target {
            return;
        }
        let stop = self.all.get(lines.end).map_or(site.tokens.len() - 1, |line| line.at);
        let columns = Indent::of(target.as_bytes()).columns;
        let edit = |at: usize| {
            let blanks = site.blanks(at);
            let deeper = site.tokens[at].indent.columns.checked_sub(first.columns)?;
            let rest = blanks.strip_prefix(first.blanks).map_or_else(|| " ".repeat(deeper.into()), str::to_owned);
            reindent(site, at, &format!("{target}{rest}"))
        };
        let edits: Vec<Edit> = (first.at..stop).filter(|&at| site.tokens[at].is_break()).filter_map(edit).collect();
        let subject = if lines.len() == 1 { "this line".to_owned() } else { format!("these {} lines", lines.len()) };
        let head = site.text_at(first.at + 1);
        let is_mixed = first.blanks.contains('\t') != target.contains('\t') && !first.blanks.is_empty() && columns > 0;
        let (slip, verb, message) = if is_mixed {
            (Slip::TabsAndSpaces, "re-indent", "This line mixes tabs and spaces with the lines around it.".to_owned())
        } else if columns <= first.columns {
            let message = format!("This `{head}` is indented further than the block that it belongs to.");
            (Slip::TooMuchIndent, "dedent", message)
        } else if self.opens_block(lines.start) {
            let opener = site.text_at(self.all[lines.start - 1].at + 1);
            (Slip::TooLittleIndent, "indent", format!("The lines that belong to `{opener}` must be indented under it."))
        } else {
            let message = format!("This `{head}` does not line up with the block that it belongs to.");
            (Slip::TooLittleIndent, "indent", message)
        };
        let unit = Indent::of(site.indent_unit().as_bytes()).columns;
        let size = match columns.abs_diff(first.columns).cmp(&unit) {
            Ordering::Less if columns.abs_diff(first.columns) * 2 <= unit => "nudge",
            Ordering::Less => "part-step",
            Ordering::Equal => "step",
            Ordering::Greater => "leap",
        };
        let above = lines.start.checked_sub(1).map(|above| self.all[above]);
        let joins = match above.map(|above| columns.cmp(&above.columns)) {
            _ if self.opens_block(lines.start) => "opens",
            Some(Ordering::Equal) => "joins-above",
            _ => "leaves-above",
        };
        let below = self.all.get(lines.end).filter(|line| !site.is_end(line.at + 1));
        let meets = below.map_or("last", |line| {
            ["below-outer", "below-level", "below-inner"][(line.columns.cmp(&columns) as isize + 1) as usize]
        });
        let shift = Shift {
            place,
            extent,
            size,
            above: joins,
            below: meets,
            follows_blank: first.follows_blank,
            is_to_margin: columns == 0,
            head_above: above.map(|line| line.at + 1),
            first_head: first.at + 1,
            last_head: self.all[lines.end - 1].at + 1,
            head_below: below.map(|line| line.at + 1),
        };
        let rewrite = Rewrite { shift: Some(shift), ..Rewrite::new(slip, first.at + 1, edits).detail(place, extent) };
        self.rewrites
            .push(rewrite.titled(format!("{verb} {subject}")).marking(site.tokens[first.at + 1].range()).says(message));
    }

    /// Turns every tab in the indentation nearby into spaces, or the other way round.
    fn retab(&mut self) {
        let site = self.site;
        let with_tabs = self.all.iter().filter(|line| line.blanks.contains('\t')).count();
        let with_spaces = self.all.iter().filter(|line| line.blanks.contains(' ')).count();
        if with_tabs == 0 || with_spaces == 0 {
            return;
        }
        for width in [4, 8, 2] {
            let spaces = " ".repeat(width);
            let (from, to) = if with_tabs > with_spaces { (spaces.as_str(), "\t") } else { ("\t", spaces.as_str()) };
            let edits = self.all.iter().filter_map(|line| reindent(site, line.at, &line.blanks.replace(from, to)));
            let rewrite =
                Rewrite::new(Slip::TabsAndSpaces, site.focus, edits.collect()).detail("all", &width.to_string());
            let rewrite = rewrite.titled(if to == "\t" { "indent with tabs only" } else { "indent with spaces only" });
            let rewrite = rewrite.marking(site.tokens[site.focus].range());
            self.rewrites.push(rewrite.says("Some lines here are indented with tabs and some with spaces."));
        }
    }

    /// A block with nothing in it, or a clause that must follow one.
    fn missing_lines(&mut self) {
        let site = self.site;
        let Some(above) = self.refused.checked_sub(1).map(|above| self.all[above]) else { return };
        let end = site.line_end(site.tokens[self.all[self.refused].at].start);
        let (newline, unit) = (site.newline(), site.indent_unit());
        let advice = &site.language.advice;
        let (targets, levels) = (self.targets(self.refused), self.open_levels(self.refused));
        let mut add = |slip: Slip, blanks: &str, lines: &str, message: String| {
            let lines = lines.replace('\t', unit).replace('\n', &format!("{newline}{blanks}"));
            let edit = Edit::new(end..end, format!("{newline}{blanks}{lines}"));
            let title = format!("add `{}`", lines.lines().next().unwrap_or_default().trim());
            self.rewrites.push(Rewrite::new(slip, site.focus, vec![edit]).guess().titled(title).says(message));
        };
        let opener = site.text_at(above.at + 1);
        let empty = format!("This `{opener}` has nothing indented under it.");
        if let Some(filler) = &advice.filler {
            add(Slip::EmptyBlock, &format!("{}{unit}", above.blanks), filler, empty.clone());
            for (lines, level) in advice.missing_lines.iter().flat_map(|it| levels.iter().map(move |level| (it, level)))
            {
                let Some(deeper) = above.blanks.strip_prefix(level) else { continue };
                let both = format!("{}\t{filler}\n{lines}", deeper.replace('\t', unit));
                add(Slip::EmptyBlock, level, &both, empty.clone());
            }
        }
        for (lines, blanks) in advice.missing_lines.iter().flat_map(|lines| targets.iter().map(move |it| (lines, it))) {
            let word = lines.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
            add(Slip::MissingClause, blanks, lines, format!("The block above needs its `{word}` part."));
        }
    }
}

/// The least edit that gives the line after the `BREAK` at `at` these blanks.
fn reindent(site: &Site, at: usize, blanks: &str) -> Option<Edit> {
    let old = site.blanks(at);
    let shared = old.bytes().zip(blanks.bytes()).take_while(|(old, new)| old == new).count();
    let end = site.tokens[at].end;
    (old != blanks && !site.is_end(at + 1)).then(|| Edit::new(end - old.len() + shared..end, &blanks[shared..]))
}

/// Two statements on one line, or one statement on two.
fn line_breaks(site: &Site) -> impl Iterator<Item = Rewrite> {
    let start = site.line_start(site.focus);
    let splits = (start + 1..=site.focus).rev().take(CLOSE).filter(move |&at| {
        let gap = site.tokens[at - 1].end..site.tokens[at].start;
        let may_start = matches!(site.info_at(at).class, Class::Name | Class::Keyword);
        start > 0 && site.states[at].depth == 0 && may_start && site.slice(gap).trim().is_empty()
    });
    let splits = splits.map(move |at| {
        let opens = site.indents_after(at - 1);
        let text =
            format!("{}{}{}", site.newline(), site.blanks(start - 1), if opens { site.indent_unit() } else { "" });
        let edit = Edit::new(site.tokens[at - 1].end..site.tokens[at].start, text);
        let rewrite = Rewrite::new(Slip::MissingLineBreak, at, vec![edit]).titled("start a new line");
        rewrite.marking(site.tokens[at].range()).says(format!("`{}` must start a line of its own.", site.text_at(at)))
    });
    let at = if site.tokens[site.focus].is_break() { site.focus } else { start.saturating_sub(1) };
    let can_join =
        at > 0 && at + 2 >= site.focus && site.tokens.get(at + 1).is_some_and(|next| next.kind != Terminal::END);
    let join = (can_join && site.slice(site.tokens[at].range()).trim().is_empty()).then(|| {
        let space = if render::wants_space(site, site.text_at(at - 1), site.text_at(at + 1)) { " " } else { "" };
        let rewrite = Rewrite::new(Slip::BrokenLine, at, vec![Edit::new(site.tokens[at].range(), space)]);
        let rewrite = rewrite.titled("join the lines").marking(site.tokens[at - 1].range());
        rewrite.says("The statement cannot go on to the next line here.")
    });
    splits.chain(join)
}
