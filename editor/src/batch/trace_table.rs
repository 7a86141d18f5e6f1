//! A trace as the table that students draw by hand: a row for each step, and a column for each variable.
//!
//! Variables that are too long or too many for the columns stand at a row's end, and only when they have changed.

use std::io;

use unicode_width::UnicodeWidthStr;

use super::console::{Console, FAINT, MENDED, Palette, STRONG};
use crate::printable;
use crate::trace::{Printed, Trace};

const WIDEST_VALUE: usize = 24;
const WIDEST_COLUMNS: usize = 64;
const GAP: &str = "  ";

struct Column<'a> {
    name: &'a str,
    width: usize,
}

pub fn print(trace: &Trace, palette: Palette, console: &mut Console) -> io::Result<()> {
    let has_one_file = (0..trace.end()).all(|at| trace.call(at).file == trace.call(0).file);
    let has_calls = (0..trace.end()).any(|at| trace.call(at).function != trace.call(0).function);
    let place = |at: usize| {
        let call = trace.call(at);
        let line = if has_one_file { call.line.to_string() } else { format!("{}:{}", call.file, call.line) };
        let indent = " ".repeat((call.depth - 1).min(8));
        [(at + 1).to_string(), line, if has_calls { indent + call.function } else { String::new() }]
    };
    let titles = ["step", "line", if has_calls { "function" } else { "" }].map(str::to_owned);
    let mut widths = [0; 3];
    for cells in (0..trace.end()).map(place).chain([titles.clone()]) {
        widths = std::array::from_fn(|index| widths[index].max(cells[index].width()));
    }
    let start = |[step, line, function]: [String; 3]| {
        let function = if has_calls { padded(&function, &function, widths[2]) } else { function };
        format!("{step:>0$}{GAP}{line:>1$}{GAP}{function}", widths[0], widths[1])
    };
    let columns = columns_of(trace);
    let names: String = columns.iter().map(|column| padded(column.name, column.name, column.width)).collect();
    console.print(palette.paint(STRONG, (start(titles) + &names).trim_end()) + "\n")?;

    let mut printed = trace.printed().peekable();
    for at in 0..=trace.end() {
        while let Some(piece) = printed.next_if(|piece| piece.from <= at) {
            let line = piece.maker.map(|step| place(step)[1].clone()).unwrap_or_default();
            console.print(output_rows(&piece, &start([String::new(), line, String::new()]), palette))?;
        }
        let variables = trace.variables(at, 0, at.saturating_sub(1));
        let mut row = start(if at < trace.end() { place(at) } else { ["end".into(), String::new(), String::new()] });
        for column in &columns {
            let variable = variables.iter().find(|variable| variable.name == column.name);
            let value = variable.map_or("", |variable| variable.value);
            let is_new = variable.is_some_and(|variable| variable.changed.is_some());
            row += &padded(&if is_new { palette.paint(MENDED, value) } else { value.to_owned() }, value, column.width);
        }
        for variable in variables.iter().filter(|variable| at == 0 || variable.changed.is_some()) {
            if columns.iter().all(|column| column.name != variable.name) {
                row += &format!("{} = {}{GAP}", variable.name, variable.value);
            }
        }
        console.print(row.trim_end().to_owned() + "\n")?;
    }
    Ok(())
}

/// In the order in which they first appear, as many as fit.
fn columns_of(trace: &Trace) -> Vec<Column<'_>> {
    let mut columns: Vec<Column> = Vec::new();
    for at in 0..=trace.end() {
        for variable in trace.variables(at, 0, at) {
            let width = variable.value.width().max(variable.name.width());
            match columns.iter_mut().find(|column| column.name == variable.name) {
                Some(column) => column.width = column.width.max(width),
                None => columns.push(Column { name: variable.name, width }),
            }
        }
    }
    let mut room = WIDEST_COLUMNS;
    columns.retain(|column| {
        let fits = column.width <= WIDEST_VALUE && column.width + GAP.len() <= room;
        room -= if fits { column.width + GAP.len() } else { 0 };
        fits
    });
    columns
}

/// `shown` is `text` with its colours.
fn padded(shown: &str, text: &str, width: usize) -> String {
    format!("{shown}{}{GAP}", " ".repeat(width - text.width()))
}

fn output_rows(piece: &Printed, start: &str, palette: Palette) -> String {
    let label = palette.paint(FAINT, if piece.is_error { "stderr:" } else { "prints:" });
    let text = String::from_utf8_lossy(piece.bytes).replace('\t', "⇥");
    let row = |line: &str| match line.strip_suffix('\n') {
        Some(line) => format!("{start}{label} {}↵\n", printable::text(line.trim_end_matches('\r'))),
        None => format!("{start}{label} {}\n", printable::text(line)),
    };
    text.split_inclusive('\n').map(row).collect()
}
