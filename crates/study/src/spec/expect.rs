//! The bands that a study expects its results in, and the meshes that its rates are fitted on.

use super::Fault;
use super::file::{ExpectKeys, Span};
use super::model::exactly;
use crate::format::mesh_size;
use interlayer_core::MeshSize;

/// A result about the energy error.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Expected {
    Rate,
    CorrectedRate,
    Error,
}

impl std::fmt::Display for Expected {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(["rate", "corrected_rate", "error"][*self as usize])
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Expectation {
    pub what: Expected,
    /// `total`, or a layer's number.
    pub part: String,
    pub band: [f64; 2],
}

pub(super) fn expectations(keys: &ExpectKeys, layers: usize) -> Result<Vec<Expectation>, Fault> {
    let mut expectations = Vec::new();
    for (what, bands) in
        [(Expected::Rate, &keys.rate), (Expected::CorrectedRate, &keys.corrected_rate), (Expected::Error, &keys.error)]
    {
        for (part, band) in bands.iter().flatten() {
            let place = format!("expect.{what}.{part}");
            if part != "total" && !(1..=layers).any(|layer| layer.to_string() == *part) {
                return Err(Fault::new(
                    place,
                    format!("there is no such layer; use `total` or a number from 1 to {layers}"),
                ));
            }
            let [low, high] = exactly(&place, band)?;
            if low > high {
                return Err(Fault::new(place, format!("the band [{low}, {high}] is empty; put the lower first")));
            }
            expectations.push(Expectation { what, part: part.clone(), band: [low, high] });
        }
    }
    Ok(expectations)
}

/// The finest and the coarsest size of the fit.
pub(super) fn fit_range(Span { from, to }: &Span, meshes: &[MeshSize]) -> Result<[f64; 2], Fault> {
    let [fine, coarse] = [from.0.min(to.0), from.0.max(to.0)];
    if meshes.iter().filter(|mesh| 0.999 * fine <= mesh.h() && mesh.h() <= 1.001 * coarse).count() < 2 {
        let message =
            format!("fewer than two meshes lie from {} to {}; widen the range", mesh_size(coarse), mesh_size(fine));
        return Err(Fault::new("analysis.fit", message));
    }
    Ok([fine, coarse])
}
