//! What the lengths of Uzawa's steps so far call for: a restart, a better V, or giving up.

const MAX_STEPS: usize = 600;
/// The steps in which the length has to fall tenfold.
const PATIENCE: usize = 12;
/// The steps in which it has to fall at all.
const HOPELESS: usize = 100;

#[derive(Default)]
pub(super) struct Course {
    lengths: Vec<f64>,
    /// The step at which the iteration was last found slow.
    last_slow: usize,
}

pub(super) enum Trend {
    Falling,
    /// V should be made more accurate.
    Slow,
    Hopeless,
}

impl Course {
    /// Whether a step of this length shows that the earlier ones mislead, as when the contact state has changed.
    pub fn is_setback(&self, length: f64) -> bool {
        self.lengths.last().is_some_and(|&last| length > 2.0 * last)
    }

    pub fn record(&mut self, length: f64) -> Trend {
        let n = self.lengths.len();
        self.lengths.push(length);
        let shortest = |lengths: &[f64]| lengths.iter().copied().fold(f64::INFINITY, f64::min);
        let (earlier, recent) = self.lengths.split_at(n.saturating_sub(HOPELESS));
        if n + 1 == MAX_STEPS || shortest(recent) > 0.9 * shortest(earlier) {
            Trend::Hopeless
        } else if n >= self.last_slow + PATIENCE && length > 0.1 * self.lengths[n - PATIENCE] {
            self.last_slow = n;
            Trend::Slow
        } else {
            Trend::Falling
        }
    }
}
