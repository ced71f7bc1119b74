//! Units of length, stress, force and time, and their sizes in SI.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dimension {
    Length,
    Stress,
    /// Force per volume, which is also stress per length.
    Density,
    Force,
    /// Force per length, in a plane model.
    LineForce,
    Time,
    Speed,
}

impl Dimension {
    pub fn si(self) -> &'static str {
        ["m", "Pa", "N/m3", "N", "N/m", "s", "m/s"][self as usize]
    }
}

use Dimension::{Density, Force, Length, LineForce, Speed, Stress, Time};

const INCH: f64 = 0.0254;
const POUND: f64 = 4.448_221_615_260_5;
const PSI: f64 = POUND / (INCH * INCH);

/// A name, what it measures, and its size in SI.
#[rustfmt::skip]
pub(crate) const UNITS: [(&str, Dimension, f64); 51] = [
    ("m", Length, 1.0), ("km", Length, 1e3), ("cm", Length, 1e-2), ("mm", Length, 1e-3), ("um", Length, 1e-6),
    ("in", Length, INCH), ("ft", Length, 12.0 * INCH),
    ("Pa", Stress, 1.0), ("kPa", Stress, 1e3), ("MPa", Stress, 1e6), ("GPa", Stress, 1e9), ("bar", Stress, 1e5),
    ("psi", Stress, PSI), ("ksi", Stress, 1e3 * PSI), ("N/m2", Stress, 1.0), ("kN/m2", Stress, 1e3), ("N/mm2", Stress, 1e6),
    ("N/m3", Density, 1.0), ("kN/m3", Density, 1e3), ("MN/m3", Density, 1e6), ("N/mm3", Density, 1e9),
    ("Pa/m", Density, 1.0), ("kPa/m", Density, 1e3), ("MPa/m", Density, 1e6), ("GPa/m", Density, 1e9),
    ("MPa/mm", Density, 1e9), ("pci", Density, PSI / INCH), ("pcf", Density, PSI / INCH / 1728.0),
    ("N", Force, 1.0), ("kN", Force, 1e3), ("MN", Force, 1e6), ("lb", Force, POUND), ("lbf", Force, POUND), ("kip", Force, 1e3 * POUND),
    ("N/m", LineForce, 1.0), ("kN/m", LineForce, 1e3), ("N/mm", LineForce, 1e3), ("lb/in", LineForce, POUND / INCH), ("lb/ft", LineForce, POUND / INCH / 12.0),
    ("s", Time, 1.0), ("ms", Time, 1e-3), ("us", Time, 1e-6), ("min", Time, 60.0), ("h", Time, 3600.0), ("day", Time, 86400.0),
    ("m/s", Speed, 1.0), ("mm/s", Speed, 1e-3), ("km/h", Speed, 1.0 / 3.6),
    ("in/s", Speed, INCH), ("ft/s", Speed, 12.0 * INCH), ("mph", Speed, 0.447_04),
];

#[derive(Debug, Clone, Copy)]
pub(crate) struct Unit {
    pub name: &'static str,
    pub dimension: Dimension,
    size: f64,
}

impl Unit {
    /// In any letter case, but for the spellings that name another prefix.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim().replace(['µ', 'μ'], "u").replace('²', "2").replace('³', "3").replace('^', "");
        let unit = UNITS.iter().find(|unit| unit.0.eq_ignore_ascii_case(&name));
        unit.filter(|_| !["mPa", "Mm", "mN", "Ms"].iter().any(|other| name.starts_with(other)))
            .map(|&(name, dimension, size)| Self { name, dimension, size })
    }

    /// Dividing by a whole number rounds as the same length written in metres would.
    pub fn to_si(self, value: f64) -> f64 {
        if self.size < 1.0 && (1.0 / self.size).fract() == 0.0 { value / (1.0 / self.size) } else { value * self.size }
    }
}

/// The number or formula in a text, and the unit after it.
pub(crate) fn split(text: &str) -> (&str, Option<Unit>) {
    let ends = text
        .char_indices()
        .rev()
        .take(12)
        .filter(|(_, c)| c.is_ascii_digit() || " ).".contains(*c))
        .map(|(at, _)| at + 1);
    ends.filter_map(|end| Some((&text[..end], Some(Unit::named(&text[end..])?)))).last().unwrap_or((text, None))
}
