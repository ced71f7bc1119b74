//! How a table of results came about: all that a verdict may rest on, beside the numbers.

use super::fit::power_law;
use super::{Cause, ENERGY_ERROR, Results, Series, TOTAL};
use crate::spec::{ESTIMATE, ElementChoice, Locking, NarrowLoad, Norm, REFERENCE_ESTIMATE, Study};
use crate::value::shown::Shown;
use interlayer_core::Solution;

/// An error that is this many times its estimate is not the discretisation's.
const FOREIGN: f64 = 3.0;
/// From this relative error on, an error is of the size of the solution.
pub(super) const LARGE: f64 = 0.5;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Conditions {
    /// The finest and the coarsest mesh size of the fit.
    pub range: Option<[f64; 2]>,
    /// The size of the mesh that errors were measured against.
    pub reference: Option<f64>,
    /// Whether the other meshes are nested in it.
    pub is_nested: bool,
    /// That reference, if it is not the sweep's finest solution.
    pub separate: Option<Separate>,
    /// Whether the displacement's errors are against an exact solution instead.
    pub exact: bool,
    /// Whether the multiplier's are too.
    pub exact_tractions: bool,
    /// The solver's relative tolerance.
    pub tolerance: f64,
    /// None for a user's own table.
    pub study: Option<Setting>,
    /// Of the sizes in its words.
    pub length: Shown,
    /// For such a table, the formal order of its values.
    pub order: Option<f64>,
}

/// A reference that a study names.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Separate {
    pub element: ElementChoice,
    pub dofs: usize,
    pub is_adapted: bool,
    /// Whether its space holds those of all the sweep's solutions.
    pub holds_the_others: bool,
    /// Its estimated relative error.
    pub estimate: Option<f64>,
}

/// What is known of a study's model and meshes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Setting {
    pub degree: f64,
    /// The dimension, if h is dofs^(−1/d).
    pub adaptive: Option<usize>,
    /// The mesh size, if the degree rises on one mesh. A series then runs over that size divided by the degree.
    pub degrees: Option<f64>,
    /// Those of a sweep of steps. A series then runs over the time step.
    pub in_time: Option<InTime>,
    pub load: Option<NarrowLoad>,
    pub locking: Option<Locking>,
    pub has_unstable_tractions: bool,
    /// Whether every solution is the true one's projection in energy, whatever its mesh.
    pub is_projection: bool,
    /// Whether the solutions approach something other than `exact`.
    pub misses_exact: bool,
    /// The rate of the estimate on the finest meshes.
    pub energy_rate: Option<f64>,
    /// The relative total energy error on the finest mesh of the fit that has one.
    pub last_error: f64,
    /// The slope that its energy errors are set beside.
    pub guide: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct InTime {
    /// Of the history.
    pub end: f64,
    /// The formal order of every error.
    pub order: f64,
    pub unit: Shown,
}

impl Conditions {
    pub fn of_study(study: &Study, results: &Results) -> Self {
        let estimates = results.find(ESTIMATE, TOTAL).map_or(&[][..], |series| &series.values);
        let error = results.find(ENERGY_ERROR, TOTAL).and_then(|series| series.values.last());
        let finest = results.find("energy", TOTAL).and_then(|series| series.values.last());
        let of_reference = results.records.iter().find(|own| own.quantity == REFERENCE_ESTIMATE && own.part == TOTAL);
        let separate = study.reference.as_ref().map(|reference| Separate {
            element: reference.element(),
            dofs: of_reference.and_then(|own| own.dofs).unwrap_or_default(),
            is_adapted: reference.adaptive.is_some(),
            holds_the_others: reference.holds(study),
            estimate: of_reference.and_then(|own| own.relative),
        });
        let mut conditions = Self {
            range: study.fit_range,
            reference: study.reference.as_ref().map(|own| own.finest().h()).or(finest.map(|point| point.0)),
            separate,
            is_nested: study.is_nested(),
            exact: study.exact.is_some() && separate.is_none(),
            exact_tractions: study.model.is_manufactured() && separate.is_none(),
            tolerance: study.solver.tolerance(&study.model),
            length: study.window.units.length,
            ..Self::default()
        };
        let is_foreign = error.zip(estimates.last()).is_some_and(|(error, estimate)| error.1 > FOREIGN * estimate.1);
        let in_time = study.model.end().filter(|_| !study.step_counts.is_empty()).map(|end| InTime {
            end,
            order: study.order_in_time(),
            unit: study.window.units.time,
        });
        conditions.study = Some(Setting {
            degree: study.degree() as f64,
            adaptive: study.adaptive.map(|_| study.model.dim()),
            degrees: results.records.iter().find(|record| record.degree.is_some()).map(|record| record.h),
            in_time,
            load: study.narrowest_load(),
            locking: study.locking(),
            has_unstable_tractions: study.has_unstable_tractions() && in_time.is_none(),
            is_projection: study.is_projection() && in_time.is_none(),
            // The estimate does not see the error in time.
            misses_exact: conditions.exact && is_foreign && study.model.end().is_none(),
            energy_rate: power_law(super::fit::finest_step(&conditions.within(estimates)))
                .filter(|_| in_time.is_none()),
            last_error: results
                .find(ENERGY_ERROR, TOTAL)
                .and_then(|own| Some(conditions.within(&own.relative).last()?.1))
                .unwrap_or(0.0),
            guide: study.guide(),
        });
        conditions
    }

    pub fn within(&self, points: &[(f64, f64)]) -> Vec<(f64, f64)> {
        let inside = |h: f64| self.range.is_none_or(|[fine, coarse]| 0.999 * fine <= h && h <= 1.001 * coarse);
        points.iter().copied().filter(|point| inside(point.0)).collect()
    }

    /// The part of a value's series that is within the fit.
    pub(super) fn fitted(&self, series: &Series) -> Series {
        let [values, recovered, resolutions] =
            [&series.values, &series.recovered, &series.resolutions].map(|points| self.within(points));
        Series { values, recovered, resolutions, ..series.clone() }
    }

    /// Relative differences below this may be the solver's own.
    pub(super) fn noise(&self) -> f64 {
        (100.0 * self.tolerance).max(1e-14)
    }

    /// The reference's size, unless errors in this norm are against the exact solution.
    pub fn reference_for(&self, norm: Norm) -> Option<f64> {
        self.reference.filter(|_| if norm == Norm::Traction { !self.exact_tractions } else { !self.exact })
    }

    /// Whether the reference's space holds those of the other solutions, so that their errors are about orthogonal to its own.
    pub(super) fn is_in_reference(&self) -> bool {
        self.separate.map_or(self.is_nested, |reference| reference.holds_the_others)
    }

    /// What keeps a study whose error is of the size of its solution from its asymptotic range, on a mesh of size `h`.
    pub(super) fn large_error(&self, h: f64) -> Cause {
        self.locking(h).map_or(Cause::LargeError, Cause::Locking)
    }

    /// The dimension, if h is dofs^(−1/d).
    pub fn adaptive(&self) -> Option<usize> {
        self.study?.adaptive
    }

    /// The mesh size, if the degree rises on one mesh.
    pub fn degrees(&self) -> Option<f64> {
        self.study?.degrees
    }

    /// What is known of a sweep of steps.
    pub fn in_time(&self) -> Option<InTime> {
        self.study?.in_time
    }

    /// Sentences on a sweep. The meshes of a sweep of steps are those of the time axis, and go by that name.
    pub fn worded(&self, text: &str) -> String {
        let names = [
            ("from mesh to mesh", "from one time step to the next"),
            ("meshes", "time steps"),
            ("mesh size", "time step"),
            ("mesh", "time step"),
            ("log H", "log Δt"),
        ];
        names
            .into_iter()
            .filter(|_| self.in_time().is_some())
            .fold(text.to_owned(), |text, (own, other)| text.replace(own, other))
    }

    /// Where a solution stands in a series.
    pub fn abscissa_of(&self, solution: &Solution) -> f64 {
        if let Some(InTime { end, .. }) = self.in_time() {
            return end / solution.discretization().steps as f64;
        }
        solution.h() / self.degrees().map_or(1, |_| solution.discretization().order.degree()) as f64
    }

    /// The load that a mesh of size `h` does not resolve.
    pub(super) fn unresolved_load(&self, h: f64) -> Option<NarrowLoad> {
        self.study?.load.filter(|load| h > 1.001 * load.resolved_at)
    }

    /// The layer whose elements may lock on a mesh of size `h`.
    pub(super) fn locking(&self, h: f64) -> Option<Locking> {
        self.study?.locking.filter(|locking| h > 1.001 * locking.above)
    }

    /// A mesh, in words.
    pub fn name_of(&self, h: f64) -> String {
        match self.adaptive() {
            _ if let Some(InTime { end, .. }) = self.in_time() => format!("{} steps", (end / h).round()),
            _ if let Some(size) = self.degrees() => format!("degree {}", (size / h).round()),
            Some(dim) => format!("{} dofs", crate::format::grouped(h.powi(-(dim as i32)).round() as usize)),
            None => format!("H = {}", self.length.size(h)),
        }
    }
}
