//! Single values as people write them: numbers, units, formulas, and words that stand for a choice.

pub(crate) mod choice;
pub(crate) mod number;
pub(crate) mod pattern;
pub(crate) mod shown;
pub(crate) mod unit;
