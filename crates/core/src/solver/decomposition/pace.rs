//! How exactly the layers' own problems are solved, and when the Neumann problems have proved too slow.

/// Those problems are solved to this fraction of the last step: beside the Neumann problems, and beside the coarse one.
const FRACTIONS: [f64; 2] = [0.05, 1e-3];
/// The range of their tolerance.
const ROUGHEST: f64 = 5e-3;
const FINEST: f64 = 1e-12;
/// It stays above this fraction of the whole solve's while the steps go on shrinking.
const FLOOR: f64 = 0.3;
/// By how much a fraction falls when the layers' errors get in the way.
const TIGHTENING: f64 = 0.03;
/// The steps in which the Neumann problems have to gain a digit.
const PATIENCE: usize = 20;

pub(super) struct Pace {
    /// The tolerance of the layers' own problems.
    pub accuracy: f64,
    fraction: f64,
    floor: f64,
    /// The shortest step since the last setback, after each step.
    shortest: Vec<f64>,
}

/// What a step's length says of the imbalance that it came from.
#[derive(PartialEq)]
pub(super) enum Imbalance {
    Sound,
    /// The layers' errors are a sizeable part of it.
    Rough,
    /// A thin layer has magnified them so much that the steps grew. Those so far teach nothing.
    Spoilt,
}

impl Pace {
    /// A rough solve would only disturb a state that `is_close` to the solution already.
    pub fn new(tolerance: f64, is_coarse: bool, is_close: bool) -> Self {
        let floor = (FLOOR * tolerance).clamp(FINEST, ROUGHEST);
        let accuracy = if is_close { floor } else { ROUGHEST };
        Self { accuracy, fraction: FRACTIONS[usize::from(is_coarse)], floor, shortest: Vec::new() }
    }

    /// Sets the accuracy after a step of this length.
    pub fn record(&mut self, length: f64) -> Imbalance {
        let shortest = self.shortest.last().copied().unwrap_or(1.0);
        let can_tighten = self.accuracy > FINEST;
        // No length is over 1, so to come back to that is growth too.
        let has_grown = length > 5.0 * shortest || length == 1.0 && shortest < 1.0;
        let is_spoilt = has_grown && can_tighten;
        let is_rough = length < 3.0 * self.accuracy && can_tighten;
        if is_spoilt {
            self.fraction *= TIGHTENING;
        }
        if self.accuracy <= self.floor && (is_rough || length > 0.9 * shortest) {
            self.floor = (TIGHTENING * self.floor).max(FINEST);
        }
        self.shortest.push(if is_spoilt { length } else { shortest.min(length) });
        self.accuracy = (self.fraction * length).max(self.floor).min(self.accuracy);
        match (is_spoilt, is_rough) {
            (true, _) => Imbalance::Spoilt,
            (_, true) => Imbalance::Rough,
            _ => Imbalance::Sound,
        }
    }

    /// Whether the steps shrink too slowly, or are still as long as the solution.
    pub fn is_slow(&self) -> bool {
        let before = |steps: usize| self.shortest.iter().rev().nth(steps).copied();
        let now = before(0).unwrap_or(0.0);
        before(PATIENCE).is_some_and(|then| now > 0.1 * then) || before(1).is_some() && now == 1.0
    }
}
