//! The goals of an adaptive study.

use super::Fault;
use super::file::{AdaptiveKeys, StudyFile};
use crate::value::number::Number;
use interlayer_core::{Model, Solver};

/// It ends at the first mesh that reaches either.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Goals {
    pub dofs: Option<f64>,
    /// The estimate of the relative energy error.
    pub error: Option<f64>,
}

impl Goals {
    /// None unless the study is adaptive.
    pub(super) fn of(file: &StudyFile, solver: &Solver, model: &Model) -> Result<Option<Self>, Fault> {
        let Some(AdaptiveKeys { dofs, error, .. }) = file.sweep.as_ref().and_then(|sweep| sweep.adaptive.as_ref())
        else {
            return Ok(None);
        };
        solver.validate_adaptive(model).map_err(|error| match error.place.as_str() {
            "method" => Fault::under("solver")(error),
            "size" => Fault::under("model")(error),
            _ => Fault::under("discretization")(error),
        })?;
        let refuse = |place: &str, message: String| Err(Fault::new(place, message));
        match (*dofs, *error) {
            _ if file.compare.as_ref().is_some_and(|keys| keys.multipliers.is_some() || keys.methods.is_some()) => {
                refuse(
                    "compare",
                    "each choice would lead to other meshes; list them under `discretizations`, or sweep over `h`"
                        .to_owned(),
                )
            }
            (None, None) => refuse("sweep.adaptive", "it has no end; give `dofs`, `error` or both".to_owned()),
            (Some(Number(dofs)), _) if !(1.0..=1e9).contains(&dofs) => {
                refuse("sweep.adaptive.dofs", format!("{dofs} is out of range; give a count from 1 to 1e9"))
            }
            (_, Some(Number(error))) if !(1e-7..1.0).contains(&error) => refuse(
                "sweep.adaptive.error",
                format!("{error} is out of range; give a fraction from 1e-7 to below 1, such as 0.01 for 1%"),
            ),
            _ => Ok(Some(Self { dofs: dofs.map(|dofs| dofs.0), error: error.map(|error| error.0) })),
        }
    }

    pub fn are_reached(&self, dofs: usize, estimate: f64) -> bool {
        self.dofs.is_some_and(|goal| dofs as f64 >= goal) || self.error.is_some_and(|goal| estimate <= goal)
    }
}
