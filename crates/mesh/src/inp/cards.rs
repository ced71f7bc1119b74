//! An input file as cards: each keyword line with its data lines, and with the included files in their places.

use interlayer_support::text::{decode, excerpt};
use std::path::Path;
use std::rc::Rc;
use xxhash_rust::xxh3::Xxh3;

/// Of a mesh file, with all that it includes.
pub const MAX_MESH_BYTES: u64 = 256 << 20;
const MAX_INCLUDES: usize = 1000;
const MAX_DEPTH: usize = 16;

/// Gives the file of a name that is relative to the study, or says why it cannot.
pub type Files<'a> = &'a dyn Fn(&str) -> Result<Vec<u8>, String>;

/// What is wrong, after its file and its line.
pub(super) type Read<T> = Result<T, String>;

struct File {
    name: String,
    text: String,
}

#[derive(Clone)]
pub(super) struct Line {
    file: Rc<File>,
    /// The range of its bytes.
    range: [u32; 2],
}

impl Line {
    pub fn text(&self) -> &str {
        self.file.text[self.range[0] as usize..self.range[1] as usize].trim()
    }

    pub fn fail<T>(&self, problem: &str) -> Read<T> {
        let number = 1 + self.file.text[..self.range[0] as usize].matches('\n').count();
        Err(format!("{}:{number}: {problem}", self.file.name))
    }

    /// What stands between its commas, without blanks and quotes. Empty ones at the end are left out.
    pub fn fields(&self) -> Vec<&str> {
        let mut is_quoted = false;
        let is_comma = |c: char| {
            is_quoted ^= c == '"';
            c == ',' && !is_quoted
        };
        self.text().trim_end_matches([',', ' ', '\t']).split(is_comma).map(|field| field.trim()).collect()
    }

    /// The number of a node or of an element.
    pub fn label(&self, field: &str) -> Read<u32> {
        let problem =
            || format!("`{}` stands where the number of a node or an element belongs; correct it", excerpt(field));
        field.parse().ok().filter(|&label| label > 0).map_or_else(|| self.fail(&problem()), Ok)
    }

    /// An empty field is zero, and an exponent may be written with a D.
    pub fn number(&self, field: &str) -> Read<f64> {
        let value =
            if field.is_empty() { Ok(0.0) } else { field.parse().or_else(|_| field.replace(['d', 'D'], "e").parse()) };
        let problem = || format!("`{}` stands where a coordinate belongs; correct it", excerpt(field));
        value.ok().filter(|value: &f64| value.abs() < 1e100).map_or_else(|| self.fail(&problem()), Ok)
    }

    pub fn numbers(&self) -> Read<Vec<f64>> {
        self.fields().into_iter().map(|field| self.number(field)).collect()
    }
}

pub(super) struct Card {
    pub line: Line,
    /// As it is written, and in lower case without blanks.
    pub title: String,
    pub keyword: String,
    parameters: Vec<(String, String)>,
    pub data: Vec<Line>,
}

fn squeezed(word: &str) -> String {
    word.split_whitespace().collect::<String>().to_lowercase()
}

pub(super) fn unquoted(name: &str) -> String {
    name.trim().replace('"', "")
}

impl Card {
    fn new(line: Line) -> Self {
        let title = line.fields()[0].to_owned();
        let mut card = Self {
            keyword: squeezed(&title[1..]),
            title,
            parameters: Vec::new(),
            data: Vec::new(),
            line: line.clone(),
        };
        card.add_parameters(&line.fields()[1..]);
        card
    }

    fn add_parameters(&mut self, fields: &[&str]) {
        let pairs = fields.iter().map(|field| field.split_once('=').unwrap_or((field, "")));
        self.parameters.extend(pairs.map(|(key, value)| (squeezed(key), unquoted(value))));
    }

    /// The value of a parameter. One that stands alone has an empty one.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.parameters.iter().find(|own| own.0 == key).map(|own| &own.1[..])
    }

    pub fn require(&self, key: &str) -> Read<&str> {
        let problem = || format!("{} has no `{key}=`; add it", excerpt(&self.title));
        self.get(key).filter(|value| !value.is_empty()).map_or_else(|| self.line.fail(&problem()), Ok)
    }
}

pub(super) struct Deck<'a> {
    pub cards: Vec<Card>,
    pub hash: Xxh3,
    files: Files<'a>,
    /// The files that are being read, the outermost first.
    open: Vec<String>,
    includes: usize,
    bytes: u64,
}

impl<'a> Deck<'a> {
    pub fn read(name: &str, bytes: &[u8], files: Files<'a>) -> Read<Self> {
        let mut deck = Self { cards: Vec::new(), hash: Xxh3::new(), files, open: Vec::new(), includes: 0, bytes: 0 };
        deck.add_file(name, bytes).map(|()| deck)
    }

    fn add_file(&mut self, name: &str, bytes: &[u8]) -> Read<()> {
        let text = decode(bytes).map_err(|why| format!("{name}:1: {why}"))?.text;
        self.hash.update(text.as_bytes());
        self.bytes += bytes.len() as u64;
        self.open.push(name.to_owned());
        let file = Rc::new(File { name: name.to_owned(), text });
        let mut end = 0;
        let line = |text: &str| {
            end += text.len() as u32;
            Line { file: file.clone(), range: [end - text.len() as u32, end] }
        };
        let mut lines = file
            .text
            .split_inclusive('\n')
            .map(line)
            .filter(|line| !(line.text().is_empty() || line.text().starts_with("**")))
            .peekable();
        while let Some(mut line) = lines.next() {
            if !line.text().starts_with('*') {
                match self.cards.last_mut() {
                    Some(card) => card.data.push(line),
                    None => return line.fail("data stands before any keyword; begin a comment with **"),
                }
                continue;
            }
            let mut card = Card::new(line.clone());
            let goes_on = |line: &Line, next: &Line| {
                let is_parameter = next.text().contains('=') || next.text().eq_ignore_ascii_case("generate");
                line.text().ends_with(',') && is_parameter && !next.text().starts_with('*')
            };
            while let Some(next) = lines.next_if(|next| goes_on(&line, next)) {
                card.add_parameters(&next.fields());
                line = next;
            }
            // Nodes and elements may have their data in a file too. What other keywords take from one is of no use here.
            let input = match &card.keyword[..] {
                "include" => Some(card.require("input")?.to_owned()),
                "node" | "element" | "nset" | "elset" | "surface" => card.get("input").map(str::to_owned),
                _ => None,
            };
            self.cards.extend((card.keyword != "include").then_some(card));
            input.map_or(Ok(()), |input| self.include(&line, &input))?;
        }
        self.open.pop();
        Ok(())
    }

    /// A file is sought beside the one that names it, and then beside the first.
    fn include(&mut self, line: &Line, input: &str) -> Read<()> {
        let beside = |name: &str| {
            Path::new(name)
                .with_file_name("")
                .join(input.replace('\\', "/"))
                .components()
                .collect::<std::path::PathBuf>()
        };
        let names = [&line.file.name, &self.open[0]].map(|name| beside(name).to_string_lossy().into_owned());
        let read = |name: &String| (self.files)(name).map(|bytes| (name.clone(), bytes));
        let (name, bytes) =
            read(&names[0]).or_else(|why| read(&names[1]).map_err(|_| why)).or_else(|why| line.fail(&why))?;
        self.includes += 1;
        if self.open.contains(&name) || self.open.len() > MAX_DEPTH {
            let problem = format!(
                "`{}` includes itself, or lies deeper than {MAX_DEPTH} files; remove this line",
                excerpt(input)
            );
            return line.fail(&problem);
        }
        if self.includes > MAX_INCLUDES || self.bytes + bytes.len() as u64 > MAX_MESH_BYTES {
            let limits = format!("{MAX_INCLUDES} included files or {} MiB in all", MAX_MESH_BYTES >> 20);
            return line.fail(&format!("this goes beyond the limit of {limits}; include only the mesh"));
        }
        self.add_file(&name, &bytes)
    }
}
