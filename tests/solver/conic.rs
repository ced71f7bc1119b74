//! An independent solver for small stacks: its own assembly, and Clarabel on the primal problem
//!
//!     min ½ uᵀKu − fᵀu + Σ g_j t_j,   with (G u)_N ≤ 0 and |(G u)_T| ≤ t.

use crate::models::*;
use crate::stacks::Stack;
use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettingsBuilder, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use interlayer_core::{Multiplier, Status};
use std::collections::BTreeMap;

/// A node's layer and its position in the layer's grid. The upright axis is the last one in use.
type Node = (usize, [usize; 3]);
type Entries = BTreeMap<(usize, usize), f64>;

/// The Kuhn simplices of a box of cells, each as its vertices and the order in which it walks the axes.
fn simplices(cells: &[usize]) -> Vec<(Vec<[usize; 3]>, Vec<usize>)> {
    let d = cells.len();
    let count = |axis: usize| cells.get(axis).copied().unwrap_or(1);
    let mut orders: Vec<Vec<usize>> = vec![vec![]];
    for axis in 0..d {
        orders = orders.iter().flat_map(|o| (0..=axis).map(move |at| [&o[..at], &[axis], &o[at..]].concat())).collect();
    }
    let mut all = Vec::new();
    for n in 0..count(0) * count(1) * count(2) {
        for order in &orders {
            let mut vertices = vec![[n % count(0), n / count(0) % count(1), n / count(0) / count(1)]];
            for &axis in order {
                vertices.push(vertices[vertices.len() - 1]);
                vertices.last_mut().unwrap()[axis] += 1;
            }
            all.push((vertices, order.clone()));
        }
    }
    all
}

struct Assembly {
    /// The first dof of each free node.
    dofs: BTreeMap<Node, usize>,
    /// K, layer by layer.
    stiffness: Vec<Entries>,
    load: Vec<f64>,
    cells: Vec<Vec<usize>>,
}

/// The stack's patches must lie on mesh lines.
fn assemble(stack: &Stack, h: f64) -> Assembly {
    let d = stack.size.len() + 1;
    let mut assembly = Assembly { dofs: BTreeMap::new(), stiffness: Vec::new(), load: Vec::new(), cells: Vec::new() };
    for (layer, &[thickness, young, poisson]) in stack.layers.iter().enumerate() {
        let lengths = [&stack.size[..], &[thickness]].concat();
        let cells: Vec<usize> = lengths.iter().map(|length| (length / h - 1e-9).ceil() as usize).collect();
        let spacing: Vec<f64> = lengths.iter().zip(&cells).map(|(length, &n)| length / n as f64).collect();
        let (mu, lambda) = (young / (2.0 + 2.0 * poisson), young * poisson / ((1.0 + poisson) * (1.0 - 2.0 * poisson)));
        let volume = spacing.iter().product::<f64>() / if d == 2 { 2.0 } else { 6.0 };
        let mut k = Entries::new();
        for (vertices, order) in simplices(&cells) {
            let mut gradients = vec![[0.0; 3]; d + 1];
            for (m, &axis) in order.iter().enumerate() {
                (gradients[m][axis], gradients[m + 1][axis]) = (-1.0 / spacing[axis], 1.0 / spacing[axis]);
            }
            let mut free = Vec::new();
            for (v, gradient) in vertices.iter().zip(gradients) {
                if (0..d - 1).all(|a| v[a] % cells[a] != 0) && (layer + 1 < stack.layers.len() || v[d - 1] > 0) {
                    let next = assembly.dofs.len() * d;
                    free.push((*assembly.dofs.entry((layer, *v)).or_insert(next), gradient));
                }
            }
            assembly.load.resize(assembly.dofs.len() * d, 0.0);
            for (&(a, ga), i) in free.iter().flat_map(|node| (0..d).map(move |i| (node, i))) {
                assembly.load[a + i] += stack.body_force[i] * volume / (d + 1) as f64;
                for (&(b, gb), j) in free.iter().flat_map(|node| (0..d).map(move |j| (node, j))) {
                    let both = if i == j { (0..d).map(|c| ga[c] * gb[c]).sum() } else { 0.0 };
                    *k.entry((a + i, b + j)).or_default() +=
                        volume * (lambda * ga[i] * gb[j] + mu * (ga[j] * gb[i] + both));
                }
            }
        }
        for (facet, _) in simplices(&cells[..d - 1]).into_iter().filter(|_| layer == 0) {
            let centre = |axis: usize| facet.iter().map(|v| v[axis] as f64).sum::<f64>() * spacing[axis] / d as f64;
            let covered =
                |patch: &[[f64; 2]]| patch.iter().enumerate().all(|(a, [from, to])| (*from..*to).contains(&centre(a)));
            for (_, traction) in stack.loads.iter().filter(|load| covered(&load.0)) {
                for mut v in facet.clone() {
                    v[d - 1] = cells[d - 1];
                    let Some(&dof) = assembly.dofs.get(&(0, v)) else { continue };
                    (0..d).for_each(|i| assembly.load[dof + i] += traction[i] * volume / spacing[d - 1]);
                }
            }
        }
        assembly.stiffness.push(k);
        assembly.cells.push(cells);
    }
    assembly
}

/// The scalar rows of G on the interface under `layer`, in units of a facet's area, by the first dof of each node.
fn coupling(assembly: &Assembly, layer: usize, multiplier: Multiplier) -> Vec<BTreeMap<usize, f64>> {
    let below = &assembly.cells[layer + 1];
    let d = below.len();
    let mut rows: BTreeMap<[usize; 3], BTreeMap<usize, f64>> = BTreeMap::new();
    for (n, (facet, _)) in simplices(&below[..d - 1]).into_iter().enumerate() {
        for (point, node) in facet.iter().flat_map(|a| facet.iter().map(move |b| (*a, *b))) {
            let (row, weight) = match multiplier {
                Multiplier::P0 => ([n, 0, 0], 1.0 / (d * d) as f64),
                Multiplier::P1 if (0..d - 1).any(|a| point[a] % below[a] == 0) => continue,
                _ => (point, if point == node { 2.0 } else { 1.0 } / (d * (d + 1)) as f64),
            };
            let mut top = node;
            top[d - 1] = below[d - 1];
            for (node, sign) in [((layer + 1, top), 1.0), ((layer, node), -1.0)] {
                if let Some(&dof) = assembly.dofs.get(&node) {
                    *rows.entry(row).or_default().entry(dof).or_default() += sign * weight;
                }
            }
        }
    }
    rows.into_values().collect()
}

fn matrix(rows: usize, columns: usize, entries: impl Iterator<Item = ((usize, usize), f64)>) -> CscMatrix<f64> {
    let (places, values): (Vec<(usize, usize)>, Vec<f64>) = entries.unzip();
    let (i, j) = places.into_iter().unzip();
    CscMatrix::new_from_triplets(rows, columns, i, j, values)
}

/// Each layer's energy norm.
fn conic_solution(stack: &Stack, h: f64, multiplier: Multiplier) -> Vec<f64> {
    let (assembly, d) = (assemble(stack, h), stack.size.len() + 1);
    let area = stack.size.iter().zip(&assembly.cells[0]).map(|(l, &n)| l / n as f64).product::<f64>() / (d - 1) as f64;
    // The unknown is `modulus` times u, which is of order one.
    let modulus = stack.layers.iter().map(|layer| layer[1]).fold(f64::MAX, f64::min);
    let mut linear: Vec<f64> = assembly.load.iter().map(|f| -f).collect();
    let (mut constraints, mut cones, mut next) = (Vec::new(), Vec::new(), 0);
    for (layer, &bound) in stack.bounds.iter().enumerate() {
        for row in coupling(&assembly, layer, multiplier) {
            let mut add = |row_number: usize, c: usize| {
                constraints.extend(row.iter().map(|(&dof, &g)| ((row_number, dof + c), g)))
            };
            add(next, d - 1);
            cones.push(SupportedConeT::NonnegativeConeT(1));
            next += 1;
            if bound > 0.0 {
                (0..d - 1).for_each(|c| add(next + 1 + c, c));
                constraints.push(((next, linear.len()), -1.0));
                linear.push(bound * area);
                cones.push(SupportedConeT::SecondOrderConeT(d));
                next += d;
            }
        }
    }
    let upper =
        assembly.stiffness.iter().flatten().filter(|((i, j), _)| i <= j).map(|(&place, k)| (place, k / modulus));
    let (p, a) = (matrix(linear.len(), linear.len(), upper), matrix(next, linear.len(), constraints.into_iter()));
    let settings = DefaultSettingsBuilder::default()
        .verbose(false)
        .tol_gap_abs(1e-13)
        .tol_gap_rel(1e-12)
        .tol_feas(1e-11)
        .build()
        .unwrap();
    let mut clarabel = DefaultSolver::new(&p, &linear, &a, &vec![0.0; next], &cones, settings).unwrap();
    clarabel.solve();
    assert!(
        matches!(clarabel.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved),
        "{:?}",
        clarabel.solution.status
    );
    let u = &clarabel.solution.x;
    assembly
        .stiffness
        .iter()
        .map(|k| (k.iter().map(|(&(i, j), k)| u[i] * k * u[j]).sum::<f64>() / 2.0).abs().sqrt() / modulus)
        .collect()
}

/// Compares both back ends and all multipliers with Clarabel, and requires that the stacks did stick, slip and lift off.
fn compare_random_stacks(dim: usize, seeds: std::ops::Range<u64>, h: f64) {
    let (mut seen, mut frictionless) = (Vec::new(), false);
    for seed in seeds {
        let mut stack = Stack::random(seed, dim, 2..=3);
        stack.bounds.iter_mut().for_each(|bound| *bound = if *bound < 1e-3 { 0.0 } else { bound.min(100.0) });
        for (range, length) in stack.loads.iter_mut().flat_map(|load| load.0.iter_mut().zip(&stack.size)) {
            let spacing = length / (length / h).ceil();
            *range = [(range[0] / spacing).floor() * spacing, (range[1] / spacing).ceil() * spacing];
        }
        if stack.loads.is_empty() {
            continue;
        }
        frictionless |= stack.bounds.contains(&0.0);
        for multiplier in MULTIPLIERS {
            let expected = conic_solution(&stack, h, multiplier);
            let total = expected.iter().map(|norm| norm * norm).sum::<f64>().sqrt();
            for backend in BACKENDS {
                let solution = solver(multiplier, backend).solve(&stack.model(), h).unwrap();
                let miss = over_layers(&solution, |layer| solution.norms(layer).energy - expected[layer]) / total;
                assert!(miss < 1e-5, "seed {seed}, {multiplier:?}, {backend:?}: {miss}");
                seen.extend(solution.interface(0).points.iter().map(|point| point.status));
            }
        }
    }
    assert!(frictionless && [Status::Stick, Status::Slip, Status::Open].iter().all(|status| seen.contains(status)));
}

#[test]
fn random_stacks_in_2d_match_clarabel() {
    compare_random_stacks(2, 100..124, 0.125);
}

#[test]
fn random_stacks_in_3d_match_clarabel() {
    compare_random_stacks(3, 200..206, 0.55);
}
