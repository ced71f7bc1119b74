//! The solutions of the studies in `tests/calibration`, written out once more so that probes can be checked.

pub struct Known {
    pub name: &'static str,
    pub study: &'static str,
    /// Of the box around it.
    pub size: &'static [f64],
    /// The energy rate that uniform meshes cannot pass.
    pub regularity: f64,
    /// Lamé's λ and μ.
    moduli: [f64; 2],
    displacement: fn(&[f64]) -> Vec<f64>,
}

const PI: f64 = std::f64::consts::PI;
/// Of E = 1 and ν = 0.3, for which Kolosov's κ is 1.8.
const USUAL: [f64; 2] = [0.3 / (1.3 * 0.4), 0.5 / 1.3];
const CORNER: f64 = 0.544483737;

macro_rules! known {
    ($name:literal, $size:expr, $regularity:expr, $moduli:expr, $displacement:expr) => {
        Known {
            name: $name,
            study: include_str!(concat!("../calibration/", $name, ".yaml")),
            size: &$size,
            regularity: $regularity,
            moduli: $moduli,
            displacement: $displacement,
        }
    };
}

pub const PROBLEMS: [Known; 6] = [
    known!("smooth", [1.0, 1.0], f64::INFINITY, [1.0, 1.0], |p| {
        vec![(PI * p[0]).sin() * (PI * p[1]).sin() / 4.0, -p[1] * (PI * p[0]).sin().powi(2)]
    }),
    known!("crack", [2.0, 2.0], 0.5, USUAL, |p| {
        let (r, t) = polar(p[0] - 1.0, p[1] - 1.0);
        vec![r.sqrt() * (3.8 + t.cos()) * (t / 2.0).sin(), -r.sqrt() * (t.cos() - 0.2) * (t / 2.0).cos() - 3.0 * p[1]]
    }),
    known!("corner", [2.0, 2.0], CORNER, USUAL, |p| {
        let (r, t) = polar(p[0], p[1]);
        let (a, q) = (CORNER, 0.543075579);
        let x = (1.8 - q * (a + 1.0)) * (a * t).cos() - a * ((a - 2.0) * t).cos();
        let y = (1.8 + q * (a + 1.0)) * (a * t).sin() + a * ((a - 2.0) * t).sin();
        vec![r.powf(a) * x, r.powf(a) * y]
    }),
    known!("lift-off", [2.0, 1.0], 1.5, USUAL, |p| {
        let (r, t) = polar(p[0] - 0.9, p[1]);
        let x = 2.3 * (1.5 * t).cos() - 1.5 * (0.5 * t).cos();
        let y = 1.3 * (1.5 * t).sin() - 1.5 * (0.5 * t).sin();
        vec![-r.powf(1.5) * x, -r.powf(1.5) * y]
    }),
    known!("axisymmetric", [1.0, 1.0], f64::INFINITY, USUAL, |p| {
        let cube = p[0].hypot(p[1] - 1.6).powi(3);
        vec![p[0] / cube, (p[1] - 1.6) / cube]
    }),
    known!("solid", [1.0, 1.0, 1.0], f64::INFINITY, USUAL, |p| {
        let ((sx, cx), (sy, cy)) = ((2.0 * p[0]).sin_cos(), (2.0 * p[1]).sin_cos());
        [cx * sy, sx * cy, 2f64.sqrt() * sx * sy].map(|u| u * (8f64.sqrt() * p[2]).exp()).to_vec()
    }),
];

fn polar(x: f64, y: f64) -> (f64, f64) {
    (x.hypot(y), y.atan2(x))
}

impl Known {
    /// Seeded points. Every fifth lies on the loaded top, or on the foundation, where there is one.
    pub fn probes(&self, count: usize) -> Vec<Vec<f64>> {
        let mut random = fastrand::Rng::with_seed(1);
        let point = |n: usize| {
            let mut at: Vec<f64> = self.size.iter().map(|size| size * (0.02 + 0.96 * random.f64())).collect();
            match self.name {
                "smooth" if n.is_multiple_of(5) => at[1] = 1.0,
                "lift-off" if n.is_multiple_of(5) => at[1] = 0.0,
                "corner" => {
                    at.iter_mut().for_each(|x| *x -= 1.0);
                    return (at[0].abs() + at[1].abs() < 1.0 && at[1].atan2(at[0]).abs() < 0.75 * PI).then_some(at);
                }
                _ => {}
            }
            Some(at)
        };
        (0..).filter_map(point).take(count).collect()
    }

    pub fn layer_at(&self, at: &[f64]) -> usize {
        let has_two = self.study.contains("interfaces:");
        1 + usize::from(has_two && at[at.len() - 1] < self.size[at.len() - 1] / 2.0)
    }

    /// The true value of one of a probe's readings. The differences look upwards, to stay inside on the floor.
    pub fn reading(&self, quantity: &str, at: &[f64]) -> Option<f64> {
        const STEP: f64 = 1e-5;
        let u = (self.displacement)(at);
        let slope = |component: usize, axis: usize| {
            let ahead = |steps: f64| {
                let mut at = at.to_vec();
                at[axis] += steps * STEP;
                (self.displacement)(&at)[component]
            };
            (4.0 * ahead(1.0) - ahead(2.0) - 3.0 * u[component]) / (2.0 * STEP)
        };
        let strain = |axis: usize| slope(axis, axis);
        let hoop = if self.name == "axisymmetric" { u[0] / at[0] } else { 0.0 };
        let trace = (0..at.len()).map(strain).sum::<f64>() + hoop;
        if quantity == "strain_horizontal_max" {
            let (across, shear) =
                if at.len() == 3 { (strain(1), (slope(0, 1) + slope(1, 0)) / 2.0) } else { (hoop, 0.0) };
            return Some((strain(0) + across) / 2.0 + ((strain(0) - across) / 2.0).hypot(shear));
        }
        let (kind, direction) = quantity.split_once('_')?;
        let axis = if direction == "horizontal" { 0 } else { at.len() - 1 };
        match kind {
            "displacement" => Some(u[axis]),
            "strain" => Some(strain(axis)),
            "stress" => Some(self.moduli[0] * trace + 2.0 * self.moduli[1] * strain(axis)),
            _ => None,
        }
    }
}
