//! A table in aligned columns. One that is too wide wraps its headings, and then goes on in further blocks.

use super::{Table, escape};
use std::fmt;

/// Unless the variable COLUMNS says otherwise.
const WIDTH: usize = 100;
const GAP: &str = "  ";

struct Column {
    heading: Vec<String>,
    cells: Vec<String>,
    is_text: bool,
}

impl Column {
    fn width(&self) -> usize {
        self.heading.iter().chain(&self.cells).map(|text| text.chars().count()).max().unwrap_or(0).min(100)
    }

    /// Puts as many words on each line of the heading as fit over the cells.
    fn wrap(&mut self) {
        let heading = std::mem::take(&mut self.heading).concat();
        let width = heading.split(' ').map(|word| word.chars().count()).fold(self.width(), usize::max);
        for word in heading.split(' ') {
            match self.heading.last_mut() {
                Some(line) if line.chars().count() + word.chars().count() < width => *line += &format!(" {word}"),
                _ => self.heading.push(word.to_owned()),
            }
        }
    }
}

fn width_of(columns: &[&Column]) -> usize {
    columns.iter().map(|column| column.width() + GAP.len()).sum::<usize>() - GAP.len()
}

fn write_block(f: &mut fmt::Formatter<'_>, columns: &[&Column]) -> fmt::Result {
    let height = columns.iter().map(|column| column.heading.len()).max().unwrap_or(0);
    let widths: Vec<usize> = columns.iter().map(|column| column.width()).collect();
    for line in 0..height + columns[0].cells.len() {
        let pad = |(column, &width): (&&Column, &usize)| {
            let text = match line.checked_sub(height) {
                Some(row) => &column.cells[row],
                None => (line + column.heading.len()).checked_sub(height).map_or("", |n| &column.heading[n]),
            };
            if column.is_text { format!("{text:width$}") } else { format!("{text:>width$}") }
        };
        writeln!(f, "{}", columns.iter().zip(&widths).map(pad).collect::<Vec<_>>().join(GAP).trim_end())?;
    }
    Ok(())
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limit = std::env::var("COLUMNS").ok().and_then(|width| width.parse().ok()).unwrap_or(WIDTH);
        let lines = self.lines(escape::terminal);
        let column = |c: usize| Column {
            heading: vec![lines[0][c].clone()],
            cells: lines[1..].iter().map(|cells| cells[c].clone()).collect(),
            is_text: self.is_text(c),
        };
        let mut columns: Vec<Column> = (0..self.columns.len()).map(column).collect();
        if width_of(&columns.iter().collect::<Vec<_>>()) > limit {
            columns.iter_mut().for_each(Column::wrap);
        }
        // Every block repeats the columns that name a row.
        let names = 1 + usize::from(self.columns[0] == "quantity");
        let mut block: Vec<&Column> = Vec::new();
        for column in &columns {
            if block.len() > names && width_of(&block) + GAP.len() + column.width() > limit {
                write_block(f, &block)?;
                writeln!(f)?;
                block.truncate(names);
            }
            block.push(column);
        }
        write_block(f, &block)
    }
}
