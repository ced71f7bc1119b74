//! A report as a list of blocks, written as Markdown and as one self-contained HTML file.

use super::figure::Figure;
use super::parquet::write_parquet;
use super::{Cell, Column, Table, columns, escape};
use crate::error::{Error, Result};
use crate::folder::{Draft, file_name};
use crate::format::excerpt;
use crate::spec::{FigureFormat, Study};
use crate::sweep::Observer;
use crate::value::shown::Units;
use interlayer_core::parallel;
use interlayer_picture::in_base64;
use polars::prelude::DataFrame;
use serde_json::{Value, json};
use std::collections::BTreeSet;

const RESULTS: &str = "results";
/// The stem of the one table that is written as LaTeX whatever the formats.
pub(super) const COMPARISON: &str = "comparison";
/// A longer table is data for a program, and is never written as LaTeX.
const MOST_LATEX_ROWS: usize = 1000;

enum Block {
    Heading(String),
    Paragraph(String),
    /// Where the page's findings stand.
    Findings,
    /// YAML that holds no backtick.
    Yaml(String),
    Table(Table),
    Figure(Figure),
}

/// All text given to a page is plain text.
pub(crate) struct Page {
    title: String,
    /// Of the tables that are shown.
    pub units: Units,
    /// Those of the dashed lines in its plots of errors, if the study gives any.
    pub slopes: Option<Vec<f64>>,
    /// What it opens with, after any readings at the probes.
    pub findings: Vec<String>,
    /// Every result, which goes beside it as Parquet.
    pub results: Option<DataFrame>,
    blocks: Vec<Block>,
    /// Tables that go beside the page as CSV, by file name.
    data: Vec<(String, Table)>,
}

impl Page {
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            units: Units::default(),
            slopes: None,
            findings: Vec::new(),
            results: None,
            blocks: vec![Block::Findings],
            data: Vec::new(),
        }
    }

    pub fn of_study(study: &Study) -> Self {
        Self { units: study.window.units, slopes: study.slopes.clone(), ..Self::new(&study.name) }
    }

    pub fn finding(&mut self, text: impl Into<String>) {
        self.findings.extend(Some(text.into()).filter(|text| !text.is_empty()));
    }

    /// Puts some tables, which are in their units already, before all else, and a `finding` before the others.
    pub fn open_with(&mut self, tables: Vec<(String, Table)>, finding: String) {
        self.blocks
            .splice(..0, tables.into_iter().flat_map(|(words, table)| [Block::Paragraph(words), Block::Table(table)]));
        self.findings.splice(..0, Some(finding).filter(|text| !text.is_empty()));
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Heading(text.into()));
    }

    pub fn paragraph(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Paragraph(text.into()));
    }

    pub(super) fn yaml(&mut self, text: String) {
        self.blocks.push(Block::Yaml(text));
    }

    pub fn table(&mut self, table: Table) {
        self.blocks.push(Block::Table(table.in_units(&self.units)));
    }

    pub fn data(&mut self, name: impl Into<String>, table: Table) {
        self.data.push((name.into(), table));
    }

    /// A table that is both shown and stored.
    pub fn table_with_data(&mut self, name: &str, table: Table) {
        self.data(name, table.clone());
        self.table(table);
    }

    /// The stems of its data files.
    pub fn table_names(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.data.iter().map(|(name, _)| name.trim_end_matches(".csv")).collect();
        names.extend((self.results.is_some() && !names.contains(&RESULTS)).then_some(RESULTS));
        names
    }

    pub fn columns_of(&self, stem: &str) -> Option<Vec<Column>> {
        if stem == RESULTS {
            return columns::of_frame(self.results.as_ref()?);
        }
        self.data.iter().find(|(name, _)| name.trim_end_matches(".csv") == stem).map(|(_, table)| table.by_column())
    }

    /// Adds what another page holds.
    pub fn append(&mut self, other: Self) {
        self.blocks.extend(other.blocks.into_iter().filter(|block| !matches!(block, Block::Findings)));
        self.data.extend(other.data);
        self.findings.extend(other.findings);
    }

    /// Shows another page's figure under a number. Returns whether that page has it.
    pub fn borrow_figure(&mut self, from: &Self, name: &str, number: usize) -> bool {
        let found = from.blocks.iter().find_map(|block| match block {
            Block::Figure(figure) if figure.name == name => Some(figure.renamed(
                format!("fig{number:02}-{}-{name}", file_name(&from.title)),
                format!("Figure {number}, from {}. {}", from.title, figure.caption),
            )),
            Block::Findings
            | Block::Figure(_)
            | Block::Heading(_)
            | Block::Paragraph(_)
            | Block::Yaml(_)
            | Block::Table(_) => None,
        });
        found.map(|figure| self.figures([figure])).is_some()
    }

    pub(super) fn figures(&mut self, figures: impl IntoIterator<Item = Figure>) {
        self.blocks.extend(figures.into_iter().map(Block::Figure));
    }

    /// Writes the data files and the figures, then `STEM.md` and `STEM.html`.
    pub fn write(
        &self,
        draft: &Draft<'_>,
        stem: &str,
        formats: &[FigureFormat],
        observer: &dyn Observer,
    ) -> Result<()> {
        if formats.iter().any(|format| format.is_converted()) {
            self.font_warning().iter().for_each(|warning| observer.warn(warning));
        }
        let (tables, figures) = parallel::join(
            || self.data.iter().try_for_each(|(name, table)| table.write_csv(draft, name)),
            || {
                parallel::map(self.all_figures(), |figure| figure.write(draft, formats))
                    .into_iter()
                    .collect::<Result<()>>()
            },
        );
        tables.and(figures)?;
        for (stem, table) in self.data.iter().map(|(name, table)| (name.trim_end_matches(".csv"), table)) {
            if stem == COMPARISON || formats.contains(&FigureFormat::Tex) && table.rows.len() <= MOST_LATEX_ROWS {
                draft.write(&format!("{stem}.tex"), table.booktabs())?;
            }
        }
        self.results.iter().try_for_each(|frame| write_parquet(frame, draft, &format!("{RESULTS}.parquet")))?;
        draft.write(&format!("{stem}.md"), self.markdown())?;
        let name = format!("{stem}.html");
        draft.write(&name, self.html().map_err(|e| Error::output(draft.path(&name), e))?)
    }

    pub fn all_figures(&self) -> Vec<&Figure> {
        self.blocks
            .iter()
            .filter_map(|block| if let Block::Figure(figure) = block { Some(figure) } else { None })
            .collect()
    }

    fn font_warning(&self) -> Option<String> {
        let missing: BTreeSet<char> = self.all_figures().into_iter().flat_map(Figure::missing_characters).collect();
        (!missing.is_empty()).then(|| {
            let characters = excerpt(&missing.into_iter().collect::<String>());
            format!(
                "the font of PDF and PNG figures lacks the characters `{characters}`; use the SVG files, or other names"
            )
        })
    }

    fn markdown(&self) -> String {
        let block = |block: &Block| match block {
            Block::Heading(text) => format!("\n## {}\n", escape::markdown(text)),
            Block::Paragraph(text) => format!("\n{}\n", escape::markdown(text)),
            Block::Findings => self.findings.iter().map(|text| format!("\n{}\n", escape::markdown(text))).collect(),
            Block::Yaml(text) => format!("\n```yaml\n{text}```\n"),
            Block::Table(table) => format!("\n{}", table.markdown()),
            Block::Figure(figure) => {
                format!("\n![{0}]({0}.svg)\n\n{1}\n", figure.name, escape::markdown(&figure.caption))
            }
        };

        format!("# {}\n{}", escape::markdown(&self.title), self.blocks.iter().map(block).collect::<String>())
    }

    fn html(&self) -> std::result::Result<String, minijinja::Error> {
        let block = |block: &Block| match block {
            Block::Heading(text) => json!({"heading": text}),
            Block::Paragraph(text) => json!({"paragraph": text}),
            Block::Findings => json!({"findings": self.findings}),
            Block::Yaml(text) => json!({"code": text}),
            Block::Table(table) => {
                let columns = 0..table.columns.len();
                json!({
                    "headings": columns.clone().map(|column| table.heading(column)).collect::<Value>(),
                    "classes": columns.map(|column| if table.is_text(column) { "text" } else { "number" }).collect::<Value>(),
                    "rows": table.rows.iter().map(|row| row.iter().map(Cell::shown).collect::<Value>()).collect::<Value>(),
                })
            }
            Block::Figure(figure) => {
                json!({"image": in_base64(figure.svg.as_bytes()), "caption": figure.caption})
            }
        };
        let context = json!({"title": self.title, "blocks": self.blocks.iter().map(block).collect::<Value>()});
        // The name's ending turns escaping on.
        minijinja::Environment::new().render_named_str("page.html", include_str!("page.html"), context)
    }
}
