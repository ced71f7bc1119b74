//! What a column's heading says of it.

const SIZES: [&str; 11] =
    ["h", "hmax", "meshsize", "size", "dx", "dt", "spacing", "gridspacing", "elementsize", "cellsize", "step"];
const CELLS: [&str; 6] = ["n", "cells", "ncells", "elements", "nelements", "numberofactivecells"];
const UNKNOWNS: [&str; 4] = ["dofs", "ndofs", "nodes", "numberofdegreesoffreedom"];
const PER_SIDE: [&str; 6] = ["nx", "cellsperside", "elementsperside", "nperside", "divisions", "1/h"];
const LEVELS: [&str; 6] = ["level", "levels", "refinement", "refinements", "refinementlevel", "cycle"];
/// Columns that tell several series apart.
const GROUPS: [&str; 8] = ["quantity", "layer", "part", "series", "name", "method", "case", "group"];
/// By the last word of their name: rates, and other columns that are neither errors nor values.
const RATES: [&str; 3] = ["rate", "order", "eoc"];
const OTHERS: [&str; 7] = ["level", "steps", "iterations", "seconds", "index", "cycle", "row"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    Size,
    /// The number of cells, in all or along a side.
    Cells,
    Unknowns,
    PerSide,
    Level,
    Group,
    Rate,
    Ignored,
    Data,
}

/// A heading in lower-case words, without a unit in brackets.
pub(super) fn words(heading: &str) -> Vec<String> {
    let name = heading.split(['(', '[']).next().unwrap_or_default().to_lowercase();
    let words = name.split(|c: char| !c.is_alphanumeric() && !"/^".contains(c));
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

impl Role {
    pub fn of(heading: &str) -> Self {
        let words = words(heading);
        let name = words.concat();
        let last = words.last().map_or("", String::as_str);
        let by_name = [
            (&SIZES[..], Self::Size),
            (&CELLS, Self::Cells),
            (&UNKNOWNS, Self::Unknowns),
            (&PER_SIDE, Self::PerSide),
            (&LEVELS, Self::Level),
            (&GROUPS, Self::Group),
        ];
        match by_name.iter().find(|(names, _)| names.contains(&name.as_str())) {
            Some(&(_, role)) => role,
            None if name.contains("flow") => Self::Data,
            None if RATES.contains(&last) => Self::Rate,
            None if name.is_empty() || OTHERS.contains(&last) => Self::Ignored,
            None => Self::Data,
        }
    }

    pub fn tells_the_mesh(self, by_levels: bool) -> bool {
        matches!(self, Self::Size | Self::Cells | Self::Unknowns | Self::PerSide) || by_levels && self == Self::Level
    }
}

/// Whether an error is named as a norm of the solution itself, such as L², and not of its derivatives.
pub(super) fn is_l2(name: &str) -> bool {
    let name: String = name.to_lowercase().chars().filter(|c| c.is_alphanumeric() || "∞∇".contains(*c)).collect();
    let has = |parts: &[&str]| parts.iter().any(|part| name.contains(part));
    has(&["l2", "l²", "l₂", "linf", "l∞", "rms"])
        && !has(&["h1", "h¹", "grad", "nabla", "∇", "energy", "stress", "strain", "flux", "multiplier", "level2"])
}
