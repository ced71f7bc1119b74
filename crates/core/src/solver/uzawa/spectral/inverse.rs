//! The preconditioner of the Newton systems: the inverse of F̃ for periodic layers with every component free.

use super::ReducedRow;
use super::chain::Chain;
use super::fourier::{Complex, Lattice, Plane, add_product};
use super::map::Map;
use super::plate::{BOTTOM, Plate, TOP};
use crate::discrete::{LOWER, Multiplier, Stack};
use crate::linalg::{V3, tabulate, update};
use crate::parallel;

/// A field that is free at less than this empirical share of its points is treated as fixed by the other fields.
const COUPLED_SHARE: f64 = 0.3;

/// A band matrix per mode, by row, column and mode.
type Bands = Vec<Vec<Vec<Complex>>>;

/// Where the contact points lie.
enum Points {
    /// P1: at the nodes of the lattice.
    Nodes,
    /// P0 on a line. N is then 1.
    Segments(Chain),
    /// P0 in 3D.
    Triangles,
}

pub(super) struct InverseSymbol {
    /// From the contact points to the lattice: one to one for P1, and B for P0.
    map: Map,
    /// N = BᵀB, mode by mode.
    mass: Vec<f64>,
    /// N C + shift on and below the diagonal. Row `a` holds the band that ends in column `a`.
    symbol: Bands,
    /// Which fields are free at enough points to keep their coupling to the others.
    coupled: Vec<bool>,
    /// L, without its diagonal, and D⁻¹ of the factorisation L D Lᴴ.
    lower: Bands,
    inverse_pivots: Vec<Vec<f64>>,
    /// Per interface, the typical compliance of a lattice node.
    compliances: Vec<f64>,
    /// Per interface, what is added to the symbol to keep its inverse bounded where N vanishes.
    shifts: Vec<f64>,
    /// The squared length of an inner row of B.
    row_square: f64,
    points: Points,
    /// Per point, the share of a residual that goes through the symbol, and the diagonal that takes the rest.
    splits: Vec<(V3, V3)>,
    shared: Vec<V3>,
}

impl InverseSymbol {
    /// `coupling` is B, from the contact points to the nodes of a face, without the rim.
    pub fn new(lattice: &Lattice, plates: &[Plate], stack: Stack<'_>, coupling: &Map) -> Self {
        let (d, interfaces, b) = (lattice.dim, stack.couplings.len(), &stack.couplings[0].sides[LOWER].matrix);
        let points = match (stack.multiplier, d) {
            (Multiplier::P0, 2) => Points::Segments(Chain::new(&coupling.matrix)),
            (Multiplier::P0, _) => Points::Triangles,
            (Multiplier::P1 | Multiplier::P1Rim | Multiplier::P2 | Multiplier::P3 | Multiplier::Dual, _) => {
                Points::Nodes
            }
        };
        let on_triangles = matches!(points, Points::Triangles);
        // The rows of B that repeat over the lattice: the facets of one cell, or one inner node.
        let first_inner = if d == 2 { 1.min(b.height - 1) } else { lattice.n[0] + 2 };
        let rows = if on_triangles { 0..2 } else { first_inner..first_inner + 1 };
        let row_symbol = |row: usize, angles: [f64; 2]| -> Complex {
            let phase = |node: usize| (0..2).map(|axis| lattice.index(node)[axis] as f64 * angles[axis]).sum();
            b.row(row).map(|(node, b)| Complex::cis(phase(node)) * b).sum()
        };
        let row_square = b.row_sum(rows.start, |b| b * b);
        let mass_at = |mode| rows.clone().map(|row| row_symbol(row, lattice.angles(mode)).norm_sqr()).sum::<f64>();
        let mass: Vec<f64> = match points {
            Points::Segments(_) => vec![1.0; lattice.modes()],
            Points::Nodes | Points::Triangles => {
                (0..lattice.modes()).map(|mode| mass_at(mode).max(1e-8 * row_square)).collect()
            }
        };

        let symbol = |a: usize, b: usize| jump_symbol(plates, lattice, a, b);
        let typical = |i: usize| {
            let logs = (i * d..(i + 1) * d).flat_map(|a| symbol(a, a)).map(|entry| entry.re.ln());
            (logs.sum::<f64>() / (d * lattice.modes()) as f64).exp()
        };
        let compliances: Vec<f64> = (0..interfaces).map(typical).collect();
        let shift = if on_triangles { 0.1 } else { 1e-8 };
        let shifts: Vec<f64> = compliances.iter().map(|c| shift * c * row_square).collect();
        let entry = |a: usize, b: usize| {
            let shifted =
                |(c, n): (Complex, &f64)| if a == b { c * (n * (1.0 + 1e-12)) + shifts[a / d] } else { c * n };
            symbol(a, b).into_iter().zip(&mass).map(shifted).collect()
        };
        let symbol =
            (0..interfaces * d).map(|a| ((a / d).saturating_sub(1) * d..=a).map(|b| entry(a, b)).collect()).collect();
        let map = match points {
            Points::Nodes => {
                let inner = (0..b.height).filter(|&j| !lattice.is_rim(j));
                Map::new(b.height, lattice, inner.map(|j| (j, lattice.wrap(j), 1.0)))
            }
            Points::Segments(_) => coupling.clone(),
            Points::Triangles => {
                Map::new(b.height, lattice, b.entries().map(|(j, node, entry)| (j, lattice.wrap(node), entry)))
            }
        };
        Self {
            map,
            mass,
            symbol,
            coupled: Vec::new(),
            lower: Vec::new(),
            inverse_pivots: Vec::new(),
            compliances,
            shifts,
            row_square,
            points,
            splits: Vec::new(),
            shared: vec![V3::zeros(); interfaces * b.height],
        }
    }

    fn on_triangles(&self) -> bool {
        matches!(self.points, Points::Triangles)
    }

    /// D at every point. Rows that the clamped rim empties keep a small value.
    pub fn scales(&self, coupling: &Map) -> Vec<f64> {
        let square = |j| coupling.matrix.row_sum(j, |b| b * b).max(0.01 * self.row_square);
        self.compliances.iter().flat_map(|c| (0..coupling.matrix.height).map(move |j| c * square(j))).collect()
    }

    /// rᵀ(F + κ)⁻¹r is the least r₁ᵀF⁻¹r₁ + r₂ᵀκ⁻¹r₂ over r = r₁ + r₂. This fixes r₁ = s r, with s = D/(D + κ).
    pub fn prepare(&mut self, lattice: &Lattice, system: &[ReducedRow], scales: &[f64]) {
        let points = self.map.matrix.height;
        let split = |(j, (point, &d)): (usize, (&ReducedRow, &f64))| {
            if self.map.matrix.row(j % points).next().is_none() {
                return (V3::zeros(), point.free.component_div(&point.kappa.add_scalar(d)));
            }
            let share = point.kappa.map(|kappa| d / (d + kappa)).component_mul(&point.free);
            let null_space = if self.on_triangles() { 1.0 / self.shifts[j / points] } else { 0.0 };
            (share, share.zip_map(&point.kappa, |s, kappa| s * s * (kappa / (d * d) + null_space)))
        };
        self.splits = tabulate(system.len(), |j| split((j, (&system[j], &scales[j]))));

        if let Points::Segments(chain) = &mut self.points {
            chain.factor(system, &self.compliances);
        }

        let mut coupled = Vec::new();
        for splits in self.splits.chunks(points) {
            let share = splits.iter().map(|split| split.0).sum::<V3>() / lattice.len() as f64;
            let share = share / if self.on_triangles() { (lattice.dim - 1) as f64 } else { 1.0 };
            let tangential = (share.x + share.y) / (lattice.dim - 1) as f64;
            let shares = lattice.components().iter().map(|&c| if c == 2 { share.z } else { tangential });
            coupled.extend(shares.map(|share| share > COUPLED_SHARE));
        }
        if coupled != self.coupled {
            (self.lower, self.inverse_pivots) = factor(&self.symbol, &coupled);
            self.coupled = coupled;
        }
    }

    pub fn apply(&mut self, lattice: &Lattice, planes: &mut [Plane], system: &[ReducedRow], r: &[V3], z: &mut [V3]) {
        let splits = &self.splits;
        if let Points::Segments(chain) = &self.points {
            self.shared.copy_from_slice(r);
            chain.solve(&mut self.shared);
            self.through_symbol(lattice, planes, z);
            let points = self.map.matrix.height;
            for (j, z) in z.iter_mut().enumerate() {
                *z += system[j].kappa.component_mul(&self.shared[j]) / self.compliances[j / points].powi(2);
            }
            return chain.solve(z);
        }
        update(&mut self.shared, |j, shared| *shared = system[j].rotation.to_global(&r[j].component_mul(&splits[j].0)));
        self.through_symbol(lattice, planes, z);
        update(z, |j, z| {
            *z = system[j].rotation.to_local(z).component_mul(&splits[j].0) + r[j].component_mul(&splits[j].1)
        });
    }

    /// Takes `shared` to the lattice, through the inverse symbol, and back.
    ///
    /// On triangles, Woodbury gives (B C Bᵀ + shift)⁻¹ = 1/shift + B N⁻¹ ((N C + shift)⁻¹ − 1/shift) Bᵀ.
    fn through_symbol(&self, lattice: &Lattice, planes: &mut [Plane], z: &mut [V3]) {
        self.map.forward(lattice, &self.shared, planes);
        let loads: Vec<Vec<Complex>> =
            planes.iter().filter(|_| self.on_triangles()).map(|p| p.spectrum.clone()).collect();
        let (count, mut halves) = (lattice.modes().div_ceil(2), [Vec::new(), Vec::new()]);
        for plane in planes.iter_mut() {
            halves.iter_mut().zip(plane.spectrum.chunks_mut(count)).for_each(|(half, modes)| half.push(modes));
        }
        parallel::for_each(halves.iter_mut().enumerate(), |(n, x)| {
            let (first, scale) = (n * count, 1.0 / lattice.len() as f64);
            self.substitute(x, first, scale);
            for (a, (y, load)) in x.iter_mut().zip(&loads).enumerate() {
                let inverse_shift = scale / self.shifts[a / lattice.dim];
                let modes = y.iter_mut().zip(&load[first..]).zip(&self.mass[first..]);
                modes.for_each(|((y, load), n)| *y = (*y - load * inverse_shift) / n);
            }
        });
        self.map.backward(lattice, planes, z);
    }

    /// x ← scale · (L D Lᴴ)⁻¹ x, for the modes from `first` on.
    fn substitute(&self, x: &mut [&mut [Complex]], first: usize, scale: f64) {
        for (a, band) in self.lower.iter().enumerate() {
            let (earlier, rest) = x.split_at_mut(a);
            for (l, known) in band.iter().zip(&earlier[a - band.len()..]).filter(|(l, _)| !l.is_empty()) {
                add_product(rest[0], -1.0, &l[first..], false, known);
            }
        }
        for (x, pivots) in x.iter_mut().zip(&self.inverse_pivots) {
            x.iter_mut().zip(&pivots[first..]).for_each(|(x, pivot)| *x *= pivot * scale);
        }
        for (a, band) in self.lower.iter().enumerate().rev() {
            let (earlier, rest) = x.split_at_mut(a);
            for (l, unknown) in band.iter().zip(&mut earlier[a - band.len()..]).filter(|(l, _)| !l.is_empty()) {
                add_product(unknown, -1.0, &l[first..], true, rest[0]);
            }
        }
    }
}

/// The periodic compliance between the jump components `a` and `b ≤ a`, numbered interface by interface.
fn jump_symbol(plates: &[Plate], lattice: &Lattice, a: usize, b: usize) -> Vec<Complex> {
    let d = lattice.dim;
    let part = |layer: usize, row: usize, column: usize| plates.get(layer)?.symbol((row, a % d), (column, b % d));
    let parts = match a / d - b / d {
        0 => [part(a / d, BOTTOM, BOTTOM), part(a / d + 1, TOP, TOP)],
        _ => [part(a / d, BOTTOM, TOP), None],
    };
    (0..lattice.modes()).map(|mode| parts.iter().flatten().map(|part| part[mode]).sum()).collect()
}

/// L and D⁻¹ for all modes at once. An empty entry of L is zero.
fn factor(symbol: &Bands, coupled: &[bool]) -> (Bands, Vec<Vec<f64>>) {
    let first = |a: usize| a + 1 - symbol[a].len();
    let (mut lower, mut inverse_pivots) = (Bands::new(), Vec::<Vec<f64>>::new());
    for a in 0..symbol.len() {
        // The band of L D, then of L.
        let (mut scaled, mut band): (Vec<Vec<Complex>>, Vec<Vec<Complex>>) = (Vec::new(), Vec::new());
        for b in first(a)..=a {
            let mut value =
                if a == b || coupled[a] && coupled[b] { symbol[a][b - first(a)].clone() } else { Vec::new() };
            for k in first(a)..b {
                let l = if b == a { &band[k - first(a)] } else { &lower[b][k - first(b)] };
                add_product(&mut value, -1.0, l, true, &scaled[k - first(a)]);
            }
            if b == a {
                inverse_pivots.push(value.iter().map(|pivot| 1.0 / pivot.re.abs()).collect());
            } else {
                band.push(value.iter().zip(&inverse_pivots[b]).map(|(value, pivot)| value * pivot).collect());
                scaled.push(value);
            }
        }
        lower.push(band);
    }
    (lower, inverse_pivots)
}
