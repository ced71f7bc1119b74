//! The 128-bit XXH3 checksums of stored files.

use std::hash::Hasher;
use std::io::{self, Write};
use xxhash_rust::xxh3::{Xxh3, xxh3_128};

#[inline(never)]
pub fn checksum_of(bytes: &[u8]) -> u128 {
    xxh3_128(bytes)
}

/// The checksum of bytes that come in parts.
#[derive(Default)]
pub struct Checksum(Xxh3);

impl Checksum {
    pub fn value(&self) -> u128 {
        self.0.digest128()
    }
}

impl Hasher for Checksum {
    #[inline(never)]
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        self.0.digest()
    }
}

/// A writer that keeps the checksum of what passes through.
pub struct Summed<W> {
    writer: W,
    sum: Checksum,
}

impl<W: Write> Summed<W> {
    pub fn new(writer: W) -> Self {
        Self { writer, sum: Checksum::default() }
    }

    pub fn checksum(&self) -> u128 {
        self.sum.value()
    }
}

impl<W: Write> Write for Summed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).inspect(|&written| self.sum.write(&bytes[..written]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
