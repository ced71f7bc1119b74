//! Reading the numbers of an MSH file, as text or in binary.

use interlayer_support::text::excerpt;

/// What is wrong, after its place in the file.
pub(super) type Read<T> = Result<T, String>;

#[derive(Clone, Copy)]
pub(super) struct Binary {
    pub is_swapped: bool,
    /// The bytes of a count in formats 4.0 and 4.1.
    pub size: usize,
}

pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
    /// None while text is read.
    pub binary: Option<Binary>,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, at: 0, binary: None }
    }

    pub fn fail<T>(&self, problem: &str) -> Read<T> {
        let before = &self.bytes[..self.at];
        let place = match self.binary {
            Some(_) => format!("byte {}", self.at),
            None => (1 + before.trim_ascii_end().iter().filter(|&&byte| byte == b'\n').count()).to_string(),
        };
        Err(format!("{place}: {problem}; export the mesh from Gmsh again"))
    }

    /// Takes the bytes up to the first that `ends`, after any blanks.
    fn until(&mut self, ends: impl Fn(&u8) -> bool) -> &'a [u8] {
        let rest = self.bytes[self.at..].trim_ascii_start();
        let taken = &rest[..rest.iter().position(ends).unwrap_or(rest.len())];
        self.at = self.bytes.len() - rest.len() + taken.len();
        taken
    }

    /// The next line that is not blank.
    pub fn line(&mut self) -> Option<&'a [u8]> {
        let line = self.until(|&byte| byte == b'\n').trim_ascii();
        self.at = self.bytes.len().min(self.at + 1);
        (!line.is_empty()).then_some(line)
    }

    /// In text, passes the end of the line. Returns whether nothing else was left on it.
    pub fn end_line(&mut self) -> bool {
        let rest = &self.bytes[self.at..];
        let length = rest.iter().position(|&byte| byte == b'\n').map_or(rest.len(), |n| n + 1);
        self.at += if self.binary.is_some() { 0 } else { length };
        self.binary.is_some() || rest[..length].trim_ascii().is_empty()
    }

    /// Passes a section that is of no use here.
    pub fn skip_to(&mut self, marker: &[u8]) -> Read<()> {
        match self.bytes[self.at..].windows(marker.len()).position(|window| window == marker) {
            Some(n) => self.at += n,
            None => return self.fail("a section has no end"),
        }
        Ok(())
    }

    /// Runs `read` on a line of text, which a binary file has too.
    pub fn as_text<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        let binary = self.binary.take();
        let result = read(self);
        self.end_line();
        self.binary = binary;
        result
    }

    /// The next bytes, the least significant first.
    fn take<const N: usize>(&mut self, Binary { is_swapped, .. }: Binary) -> Read<[u8; N]> {
        let Some(mut bytes) = self.bytes[self.at..].first_chunk::<N>().copied() else {
            return self.fail("the file ends too early");
        };
        self.at += N;
        if is_swapped {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn word(&mut self) -> Read<f64> {
        let word = self.until(u8::is_ascii_whitespace);
        match str::from_utf8(word).ok().and_then(|word| word.parse().ok()) {
            Some(number) => Ok(number),
            None if word.is_empty() => self.fail("the file ends too early"),
            None => self.fail(&format!("`{}` stands where a number belongs", excerpt(&String::from_utf8_lossy(word)))),
        }
    }

    /// Any double, finite or not.
    pub fn real(&mut self) -> Read<f64> {
        match self.binary {
            Some(binary) => self.take(binary).map(f64::from_le_bytes),
            None => self.word(),
        }
    }

    pub fn point(&mut self) -> Read<[f64; 3]> {
        let point = [self.real()?, self.real()?, self.real()?];
        if point.iter().all(|x| x.is_finite()) { Ok(point) } else { self.fail("a coordinate is not finite") }
    }

    /// An `int`, without the sign that gives an orientation.
    pub fn int(&mut self) -> Read<usize> {
        if let Some(binary) = self.binary {
            return self.take(binary).map(|bytes| i32::from_le_bytes(bytes).unsigned_abs() as usize);
        }
        match self.word()? {
            number if number.fract() == 0.0 && number.abs() < 9e15 => Ok(number.abs() as usize),
            number => self.fail(&format!("{number:?} stands where a whole number belongs")),
        }
    }

    /// A `size_t`.
    pub fn size(&mut self) -> Read<usize> {
        match self.binary {
            Some(binary) if binary.size == 8 => self.take(binary).map(|bytes| u64::from_le_bytes(bytes) as usize),
            _ => self.int(),
        }
    }

    /// Reads `count` items. Memory is taken as they come, since the count may be damaged.
    pub fn many<T>(&mut self, count: usize, read: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let mut items = Vec::new();
        for _ in 0..count {
            items.push(read(self)?);
        }
        Ok(items)
    }

    /// A `size_t`, and then as many `int`s.
    pub fn list(&mut self) -> Read<Vec<usize>> {
        let count = self.size()?;
        self.many(count, Self::int)
    }
}
