//! The uncertainties of seeded models with contact, against a finer study of each, by kind of quantity.
//!
//! `--nocapture` prints the table of `docs/rates.md`.

use crate::harness::*;
use fastrand::Rng;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const MODELS: u64 = 240;

struct Draw(Rng);

impl Draw {
    fn even(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.f64()
    }

    fn log(&mut self, low: f64, high: f64) -> f64 {
        self.even(low.ln(), high.ln()).exp()
    }

    /// A law that can slip and open, under loads of about a `pressure`.
    fn law(&mut self, pressure: f64) -> String {
        match self.0.u8(..7) {
            0 => "tresca: 0".to_owned(),
            1 | 2 => format!("tresca: {}", pressure * self.log(0.01, 0.5)),
            _ => format!("coulomb: {}", self.even(0.1, 0.8)),
        }
    }

    fn layers(&mut self, thicknesses: &[f64], more: &str) -> String {
        let layer = |thickness: &f64| {
            format!(
                "{{thickness: {thickness}, young: {}, poisson: {}{more}}}",
                self.log(1e8, 1e10),
                self.even(0.15, 0.45)
            )
        };
        thicknesses.iter().map(layer).collect::<Vec<_>>().join(", ")
    }

    /// Three probes within `width` of the `centre`.
    fn probes(&mut self, thicknesses: &[f64], centre: f64, width: f64) -> String {
        let probe = |n: usize| {
            let layer = self.0.usize(..thicknesses.len());
            let depth = thicknesses[..layer].iter().sum::<f64>() + thicknesses[layer] * self.even(0.1, 0.9);
            format!(
                "{{name: p{n}, layer: {}, at: [{}], depth: {depth}}}",
                layer + 1,
                centre + width * self.even(0.05, 1.0)
            )
        };
        format!("probes: [{}]\n", (1..=3).map(probe).collect::<Vec<_>>().join(", "))
    }

    /// Box layers between walls, and the size of a first mesh.
    fn stack(&mut self) -> (String, f64) {
        let (width, is_radial, pressure) = (self.even(1.0, 3.0), self.0.u8(..3) == 0, 2e5);
        let thicknesses: Vec<f64> = (0..self.0.usize(2..=3)).map(|_| width * self.even(0.08, 0.3)).collect();
        let (centre, half) =
            (if is_radial { 0.0 } else { width * self.even(0.42, 0.58) }, width * self.even(0.08, 0.25));
        let contact = |_| {
            let gap = format!(", gap: '{} * (x - {centre})^2'", self.log(1e-5, 1e-3) / width);
            format!("{{{}{}}}", self.law(pressure), if self.0.u8(..3) == 0 { &gap } else { "" })
        };
        let interfaces = (1..thicknesses.len()).map(contact).collect::<Vec<_>>().join(", ");
        let walls = ["clamped", "roller"][self.0.usize(..2)];
        let (plane, from, shear) = match is_radial {
            true => ("axisymmetric", 0.0, 0.0),
            false => ("strain", centre - half, pressure * self.even(-0.2, 0.2)),
        };
        let model = format!(
            "model:\n  plane: {plane}\n  size: [{width}]\n  layers: [{}]\n  interfaces: [{interfaces}]\n  walls: {{sides: {walls}}}\n  \
             loads: [{{x: [{from}, {}], traction: [{shear}, -{pressure}]}}]\n",
            self.layers(&thicknesses, ""),
            centre + half
        );
        (model + &self.probes(&thicknesses, centre, 0.4 * width), width / 10.0)
    }

    /// Infinite layers with their weight, under a wheel.
    fn pavement(&mut self) -> (String, f64) {
        let (radius, pressure) = (self.even(0.1, 0.16), self.even(4e5, 8e5));
        let thicknesses = [self.even(0.08, 0.3), self.even(0.15, 0.4), self.even(0.8, 1.5)];
        let law = match self.0.bool() {
            true => format!("tresca: {}", pressure * self.log(0.01, 0.1)),
            false => format!("coulomb: {}, cohesion: {}", self.even(0.1, 0.5), pressure * self.log(0.003, 0.03)),
        };
        let model = format!(
            "model:\n  plane: axisymmetric\n  size: [infinite]\n  layers: [{}]\n  interfaces: [{{{law}}}, bonded]\n  \
             loads: [{{circle: {{radius: {radius}}}, pressure: {pressure}}}]\n",
            self.layers(&thicknesses, ", body_force: [0, -22000]")
        );
        (model + &self.probes(&thicknesses, 0.0, 4.0 * radius), radius)
    }
}

/// A study, and a finer one.
fn studies(seed: u64) -> [String; 2] {
    let mut draw = Draw(Rng::with_seed(seed));
    let (model, h) = if seed.is_multiple_of(3) { draw.pavement() } else { draw.stack() };
    let (degree, is_adaptive) = (draw.0.u8(1..=2), draw.0.u8(..4) == 0);
    let family = if !is_adaptive && draw.0.u8(..5) == 0 { "q" } else { "p" };
    let halvings = if degree == 1 && draw.0.bool() { 3 } else { 2 };
    [(halvings, 3000), (halvings + if halvings == 2 && degree == 1 { 2 } else { 1 }, 20_000)].map(|(halvings, dofs)| {
        let sweep = match is_adaptive {
            true => format!("adaptive: {{from: {h}, dofs: {dofs}}}"),
            false => format!("h: {{from: {h}, to: {}}}", h / f64::from(1 << halvings)),
        };
        format!(
            "{model}discretization: {{element: {family}{degree}}}\nsweep: {{{sweep}}}\nreport: {{formats: [svg]}}\n"
        )
    })
}

fn kind(quantity: &str) -> &'static str {
    let kinds = [
        ("displacement", "Displacements"),
        ("strain", "Strains"),
        ("stress", "Stresses"),
        ("energy", "Energies and norms"),
        ("h1_norm", "Energies and norms"),
        ("peak_pressure", "Peak pressures"),
        ("shear_force", "Shear forces"),
        ("normal_force", "Normal forces and reactions"),
        ("pressure_integral", "Normal forces and reactions"),
        ("reaction", "Normal forces and reactions"),
        ("contact_area", "Areas of contact and stick"),
        ("stick_area", "Areas of contact and stick"),
        ("slip", "Slipping and open areas"),
        ("open_area", "Slipping and open areas"),
    ];
    kinds.into_iter().find(|(word, _)| quantity.contains(word)).unwrap().1
}

/// For each value that a finer study moves: its kind, and its uncertainty over that move.
fn ratios(seed: u64) -> Vec<(&'static str, Option<f64>)> {
    let desk = Desk::new();
    let [own, finer] = studies(seed).map(|study| {
        desk.write("s.yaml", study);
        desk.ok("study s.yaml --out out --threads 1");
        desk.csv("out/quantities.csv")
    });
    let ratio = |row: &Row| {
        let other = finer.iter().find(|other| ["quantity", "part"].iter().all(|key| other[*key] == row[*key]))?;
        let (value, bar) = (number(row, "value"), row["uncertainty"].parse::<f64>().ok());
        let alike = own.iter().filter(|other| kind(&other["quantity"]) == kind(&row["quantity"]));
        let scale = alike.map(|other| number(other, "value").abs()).fold(0.0, f64::max);
        if let (Some(bar), Ok(recovered)) = (bar, row["recovered"].parse::<f64>()) {
            assert!((recovered - value).abs() <= bar + 1e-7 * scale, "seed {seed}: {row:?}");
        }
        let error = (value - number(other, "value")).abs();
        (error > 1e-6 * scale).then(|| (kind(&row["quantity"]), bar.map(|bar| bar / error)))
    };
    own.iter().filter_map(ratio).collect()
}

#[test]
#[ignore = "takes three minutes"]
fn the_uncertainties_of_each_kind_cover_a_finer_study_without_being_wide() {
    let next = AtomicU64::new(0);
    let work = || {
        std::iter::from_fn(|| Some(next.fetch_add(1, Relaxed)).filter(|&seed| seed < MODELS)).flat_map(ratios).collect()
    };
    let all: [Vec<(&str, Option<f64>)>; 2] =
        std::thread::scope(|scope| [scope.spawn(work), scope.spawn(work)].map(|thread| thread.join().unwrap()));
    let mut kinds: BTreeMap<&str, Vec<Option<f64>>> = BTreeMap::new();
    all.into_iter().flatten().for_each(|(kind, ratio)| kinds.entry(kind).or_default().push(ratio));
    let mut missed: Vec<&str> = Vec::new();
    for (kind, ratios) in &kinds {
        let mut stated: Vec<f64> = ratios.iter().flatten().copied().collect();
        stated.sort_by(f64::total_cmp);
        let share = |count: usize, of: usize| 100.0 * count as f64 / of as f64;
        let (given, covered) = (
            share(stated.len(), ratios.len()),
            share(stated.iter().filter(|&&ratio| ratio >= 1.0).count(), stated.len()),
        );
        let median = stated[stated.len() / 2];
        println!("| {kind} | {} | {given:.0}% | {covered:.1}% | {median:.1} |", ratios.len());
        missed.extend((!(stated.len() >= 60 && given >= 50.0 && covered >= 95.0 && median <= 5.0)).then_some(*kind));
    }
    assert!(kinds.len() == 9 && missed.is_empty(), "{missed:?}");
}
