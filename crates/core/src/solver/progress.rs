//! How every loop tells whether it still gains, and how far to go along a step where it does not.

/// A loop has stalled if its last `steps` have not cut its shortest step by this `factor`.
#[derive(Clone, Copy)]
pub(super) struct Patience {
    pub steps: usize,
    pub factor: f64,
}

/// The lengths of a loop's steps so far.
#[derive(Default)]
pub(super) struct Lengths(pub Vec<f64>);

impl Lengths {
    pub fn shortest(&self) -> f64 {
        shortest(&self.0)
    }

    /// A length that is NaN is no gain.
    pub fn has_stalled(&self, Patience { steps, factor }: Patience) -> bool {
        self.0.len().checked_sub(steps).is_some_and(|n| shortest(&self.0[n..]) >= factor * shortest(&self.0[..n]))
    }
}

fn shortest(lengths: &[f64]) -> f64 {
    lengths.iter().copied().fold(f64::INFINITY, f64::min)
}

/// The share of a step, at most 1, at which a convex function stops to descend. It is 0 if it never descends.
///
/// It ends just past the minimum. That crosses the kink which the step ran into, so the next step knows of it.
pub(super) fn line_search(descends: impl Fn(f64) -> bool, bisections: usize) -> f64 {
    let Some(mut low) = (0..64).map(|n| 0.5f64.powi(n)).find(|&t| descends(t)) else { return 0.0 };
    let mut high = (2.0 * low).min(1.0);
    for _ in 0..if low < high { bisections } else { 0 } {
        let middle = (low + high) / 2.0;
        *(if descends(middle) { &mut low } else { &mut high }) = middle;
    }
    high
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_stalls_when_its_recent_steps_gain_too_little() {
        let has_stalled = |lengths: &[f64]| Lengths(lengths.to_vec()).has_stalled(Patience { steps: 2, factor: 0.5 });
        assert!(!has_stalled(&[1.0]) && !has_stalled(&[1.0, 2.0]) && !has_stalled(&[1.0, 0.4, 3.0]));
        assert!(
            has_stalled(&[1.0, 0.6, 0.55]) && has_stalled(&[1.0, f64::NAN, f64::NAN]) && has_stalled(&[f64::NAN; 2])
        );
    }

    #[test]
    fn a_line_search_ends_just_past_the_minimum() {
        let [none, short, whole] = [0.0, 0.003, 5.0].map(|minimum| line_search(|t| t < minimum, 10));
        assert!(none == 0.0 && (0.003..0.003003).contains(&short) && whole == 1.0, "{short}");
    }
}
