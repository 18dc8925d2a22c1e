//! `segue presets` and `segue params`: a table on a terminal, and plain lines in a pipe.

use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};

use super::Result;
use crate::files::Library;
use crate::patch::Param;
use crate::patch::text::excerpt;

pub fn presets() -> Result {
    let library = Library::open();
    let one_line = |text: &str| text.replace(char::is_control, " ");
    let mut seen = HashSet::new();
    let names =
        library.presets().iter().map(|preset| &preset.name).filter(|name| seen.insert(*name));
    let rows = names.filter_map(|name| library.find(name)).map(|preset| {
        [one_line(&preset.name), one_line(&preset.category), excerpt(&preset.description)]
    });
    print(["Name", "Category", "Description"], rows.collect(), 1)
}

pub fn params() -> Result {
    let rows = Param::all().map(Param::spec).map(|spec| {
        [spec.id.clone(), spec.name.clone(), spec.format_range(), spec.format(spec.default)]
    });
    print(["ID", "Name", "Range", "Default"], rows.collect(), 4)
}

fn print<const N: usize>(
    titles: [&str; N],
    rows: Vec<[String; N]>,
    piped_columns: usize,
) -> Result {
    let text = if io::stdout().is_terminal() {
        table(&[vec![titles.map(String::from)], rows].concat())
    } else {
        rows.iter().map(|row| row[..piped_columns].join("\t") + "\n").collect()
    };
    match io::stdout().write_all(text.as_bytes()) {
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => Ok(written.map_err(|error| format!("standard output: {error}"))?),
    }
}

fn table<const N: usize>(rows: &[[String; N]]) -> String {
    /// A long list of options should not widen its column for every row.
    const WIDEST: usize = 28;
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter().map(|row| row[column].chars().count().min(WIDEST)).max().unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  "));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
