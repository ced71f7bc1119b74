//! Estimates, rates and uncertainties against known solutions. `--nocapture` prints the figures of `docs/rates.md`.
//!
//! Each study runs twice: with `exact`, which gives the truth, and without, as a user would have to.

use crate::harness::*;
use crate::known::{Known, PROBLEMS};
use std::collections::BTreeMap;

const PROBES: usize = 20;

#[derive(Debug, Default)]
struct Tally {
    effectivities: Vec<f64>,
    /// How far each corrected or settled rate is from the truth, and which it is.
    misses: Vec<(f64, String)>,
    values: usize,
    /// Stated uncertainties over true errors, for the values and for the recovered ones.
    ratios: [Vec<f64>; 2],
    /// For displacements, strains and stresses each: how many have an uncertainty, and how many of those cover.
    by_kind: BTreeMap<String, [usize; 2]>,
}

fn given(row: &Row, column: &str) -> Option<f64> {
    (!row[column].is_empty()).then(|| number(row, column))
}

/// The least-squares rate of some rows of errors between two mesh sizes.
fn fit(rows: &[&Row], [fine, coarse]: [f64; 2]) -> f64 {
    let rows = rows.iter().filter(|row| (fine..=coarse).contains(&number(row, "h")));
    let points: Vec<[f64; 2]> =
        rows.map(|row| ["h", "absolute_error"].map(|column| number(row, column).ln())).collect();
    let mean = points.iter().map(|[x, _]| x).sum::<f64>() / points.len() as f64;
    points.iter().map(|[x, y]| (x - mean) * y).sum::<f64>()
        / points.iter().map(|[x, _]| (x - mean).powi(2)).sum::<f64>()
}

impl Tally {
    fn add(&mut self, problem: &Known, degree: usize, sweep: &str) {
        let probes = problem.probes(PROBES);
        let list = probes
            .iter()
            .enumerate()
            .map(|(n, at)| format!("{{name: {n}, layer: {}, at: {at:?}}}", problem.layer_at(at)));
        let study = format!(
            "{}discretization: {{element: p{degree}}}\nsweep: {sweep}\nprobes: [{}]\nreport: {{formats: [svg]}}\n",
            problem.study,
            list.collect::<Vec<_>>().join(", ")
        );
        let desk = Desk::with(&study);
        desk.write(
            "blind.yaml",
            study.split_inclusive('\n').filter(|line| !line.contains("exact:")).collect::<String>(),
        );
        desk.write("corner.msh", include_str!("../calibration/corner.msh"));
        assert!(!desk.ok("study s.yaml --out known").err.contains("`exact`"));
        desk.ok("study blind.yaml --out blind");

        self.effectivities.extend(desk.csv("known/estimates.csv").iter().map(|row| number(row, "effectivity")));
        let asymptote = (!sweep.contains("adaptive")).then(|| problem.regularity.min(degree as f64));
        self.add_rates(&desk, asymptote, &format!("{} P{degree} {sweep}", problem.name));
        for row in desk.csv("blind/quantities.csv") {
            let Some(truth) =
                row["part"].parse().ok().and_then(|n: usize| problem.reading(&row["quantity"], probes.get(n)?))
            else {
                continue;
            };
            self.values += 1;
            if let Some(bar) = given(&row, "uncertainty") {
                let [stated, covering] =
                    self.by_kind.entry(row["quantity"].split('_').next().unwrap().to_owned()).or_default();
                *stated += 1;
                *covering += usize::from(bar >= (number(&row, "value") - truth).abs());
            }
            for (ratios, [value, bar]) in
                self.ratios.iter_mut().zip([["value", "uncertainty"], ["recovered", "recovered_uncertainty"]])
            {
                ratios.extend(given(&row, bar).map(|bar| bar / (number(&row, value) - truth).abs()));
            }
        }
    }

    /// The truth is the rate of the true errors on the same meshes. A settled total has to be the asymptote too.
    fn add_rates(&mut self, desk: &Desk, asymptote: Option<f64>, name: &str) {
        let errors = desk.csv("known/all_errors.csv");
        let reference = number(desk.csv("known/solves.csv").last().unwrap(), "h");
        for row in ["known", "blind"].iter().flat_map(|run| desk.csv(&format!("{run}/all_rates.csv"))) {
            if row["quantity"].starts_with("multiplier") {
                continue;
            }
            let own: Vec<&Row> =
                errors.iter().filter(|e| e["quantity"] == row["quantity"] && e["part"] == row["part"]).collect();
            let mut note =
                |rate: f64, truth: f64| self.misses.push(((rate - truth).abs(), format!("{name}, {truth}: {row:?}")));
            if let Some(rate) = given(&row, "corrected_rate") {
                note(rate, fit(&own, [1.0001 * reference, f64::MAX]));
            }
            if let Some(rate) = given(&row, "settled_rate") {
                note(rate, fit(&own, ["settled_to", "settled_from"].map(|end| number(&row, end))));
                asymptote
                    .filter(|_| row["quantity"] == "energy_error" && row["part"] == "total")
                    .inspect(|&truth| note(rate, truth));
            }
        }
    }

    fn judge(mut self) {
        self.effectivities.sort_by(f64::total_cmp);
        let (least, most) = (self.effectivities[0], self.effectivities[self.effectivities.len() - 1]);
        let worst = self.misses.iter().map(|miss| miss.0).fold(0.0, f64::max);
        println!("{} effectivities from {least:.2} to {most:.2}", self.effectivities.len());
        println!("{} checks of rates, off by at most {worst:.3}", self.misses.len());
        for ratios in &mut self.ratios {
            ratios.sort_by(f64::total_cmp);
            let stated = ratios.len() as f64 / self.values as f64;
            let covered = ratios.iter().filter(|&&ratio| ratio >= 1.0).count() as f64 / ratios.len() as f64;
            let median = ratios[ratios.len() / 2];
            println!(
                "of {} values {stated:.3} have a bar, {covered:.3} of those cover, median {median:.1}",
                self.values
            );
            assert!(stated >= 2.0 / 3.0 && covered >= 0.95 && median < 10.0);
        }
        println!("with a bar, and covered: {:?}", self.by_kind);
        assert!(
            self.by_kind.len() == 3 && self.by_kind.values().all(|[stated, covering]| 100 * covering >= 95 * stated)
        );
        assert!(least >= 0.7 && most <= 2.0);
        let (near, far): (Vec<_>, Vec<_>) = self.misses.iter().partition(|miss| miss.0 <= 0.05);
        assert!(far.is_empty() && near.len() > 100, "{far:#?}");
    }
}

#[test]
#[ignore = "full size"]
fn error_bars_hold_on_uniform_meshes_in_2d() {
    let mut tally = Tally::default();
    for problem in PROBLEMS.iter().filter(|problem| problem.size.len() == 2) {
        for degree in [1, 2] {
            if problem.name == "corner" {
                tally.add(problem, degree, &format!("{{refinements: {}}}", 7 - degree));
                continue;
            }
            let unit = problem.size[0] * degree as f64;
            tally.add(problem, degree, &format!("{{h: {{from: {unit}/4, to: {unit}/128}}}}"));
            tally.add(
                problem,
                degree,
                &format!("{{h: {:?}}}", [12.0, 20.0, 32.0, 52.0, 84.0, 136.0].map(|n| unit / n)),
            );
        }
    }
    tally.judge();
}

#[test]
#[ignore = "takes half a minute"]
fn error_bars_hold_on_adapted_meshes_and_in_3d() {
    let mut tally = Tally::default();
    for problem in &PROBLEMS {
        let from = if problem.name == "corner" { "" } else { "from: 1/2, " };
        for degree in [1, 2] {
            tally.add(problem, degree, &format!("{{adaptive: {{{from}dofs: {}}}}}", 20_000 / degree));
            if problem.size.len() == 3 {
                tally.add(problem, degree, &format!("{{h: {{from: 1/2, to: {degree}/32}}}}"));
            }
        }
    }
    tally.judge();
}
