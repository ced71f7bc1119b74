//! Quadrature on the part of a triangle that lies over a disc, exact to rounding for polynomials.
//!
//! That part is convex. It is covered by a fan from an inner point to its boundary, which is made of chords and arcs.

use super::quadrature::{gauss, quadrature};
use crate::linalg::V3;
use crate::mesh::Simplex;
use std::f64::consts::{FRAC_PI_4, TAU};

/// Gauss points on an arc of at most 45°.
const ARC_POINTS: usize = 14;

fn cross(a: &V3, b: &V3) -> f64 {
    a.x * b.y - a.y * b.x
}

/// The disc is in plan. A sloping triangle gets the points above or below it.
pub(crate) fn points_in_disc(triangle: &Simplex, centre: [f64; 2], radius: f64, degree: usize) -> Vec<(V3, f64)> {
    let centre = V3::new(centre[0], centre[1], 0.0);
    let plan: Simplex = triangle.points.iter().map(|p| V3::new(p.x, p.y, 0.0) - centre).collect();
    let slope = triangle.measure() / plan.measure();
    if plan.points.iter().all(|p| p.norm() <= radius) {
        return quadrature(triangle, degree).collect();
    }
    if slope > 1e9 {
        return Vec::new();
    }
    let gradients = plan.gradients();
    let rim = |angle: f64| V3::new(angle.cos(), angle.sin(), 0.0) * radius;
    let (chords, mut angles) = chords(&plan, radius);
    angles.extend((0..8).map(|n| f64::from(n) * FRAC_PI_4));
    angles.push(TAU);
    angles.sort_by(f64::total_cmp);
    // Testing off the middle keeps a tangent edge from deciding on an arc by rounding.
    let inside =
        |arc: &&[f64]| plan.barycentric(&gradients, &rim(0.6 * arc[0] + 0.4 * arc[1])).iter().all(|&b| b >= 0.0);
    let arcs: Vec<&[f64]> = angles.windows(2).filter(inside).collect();
    let outline: Vec<V3> =
        chords.concat().into_iter().chain(arcs.iter().map(|arc| rim((arc[0] + arc[1]) / 2.0))).collect();
    let hub = outline.iter().sum::<V3>() / outline.len() as f64;

    let mut points: Vec<(V3, f64)> = Vec::new();
    for [a, b] in chords {
        points.extend(quadrature(&Simplex::from_iter([hub, a, b]), degree));
    }
    for arc in arcs {
        for (t, along) in gauss(ARC_POINTS) {
            let end = rim(arc[0] + t * (arc[1] - arc[0]));
            let sweep = cross(&(end - hub), &V3::new(-end.y, end.x, 0.0)) * (arc[1] - arc[0]) * along;
            points.extend(gauss(degree / 2 + 2).into_iter().map(|(s, out)| (hub.lerp(&end, s), sweep * s * out)));
        }
    }
    points
        .into_iter()
        .map(|(x, weight)| triangle.image((triangle.point(&plan.barycentric(&gradients, &x)), weight * slope)))
        .collect()
}

/// The parts of the edges inside the circle about the origin, and the angles at which the edges' lines cross it.
fn chords(triangle: &Simplex, radius: f64) -> (Vec<[V3; 2]>, Vec<f64>) {
    let (mut chords, mut angles) = (Vec::new(), Vec::new());
    for n in 0..3 {
        let (start, edge) = (triangle.points[n], triangle.points[(n + 1) % 3] - triangle.points[n]);
        let nearest = -start.dot(&edge) / edge.norm_squared();
        let reach = ((radius * radius - (start + edge * nearest).norm_squared()) / edge.norm_squared()).sqrt();
        let crossings = [nearest - reach, nearest + reach];
        // An edge that only grazes the circle cuts off less than rounding, and would be counted twice with its arc.
        if reach * edge.norm() > 3e-7 * radius {
            angles.extend(crossings.map(|t| start + edge * t).map(|p| p.y.atan2(p.x).rem_euclid(TAU)));
            chords.extend(
                (crossings[0] < 1.0 && crossings[1] > 0.0).then(|| crossings.map(|t| start + edge * t.clamp(0.0, 1.0))),
            );
        }
    }
    (chords, angles)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::{Grid, Mesh};
    use std::f64::consts::PI;

    #[test]
    fn the_moments_of_a_disc_are_exact_on_any_mesh() {
        // Through mesh nodes, tangent to mesh lines, inside one triangle, and in general position.
        for (centre, radius) in [
            ([1.0, 1.0], 0.5),
            ([1.0, 1.0], 0.5f64.sqrt()),
            ([0.9, 0.6], 0.03),
            ([1.03, 0.91], 0.777),
            ([0.75, 0.75], 0.25),
        ] {
            for cells in [1, 4, 13] {
                let mesh = Mesh::Grid(Grid::uniform(&[[0.0, 2.0]; 2], &[cells; 2]));
                let points: Vec<_> = (0..mesh.cell_count())
                    .flat_map(|e| points_in_disc(&mesh.simplex(&mesh.cell(e)), centre, radius, 2))
                    .collect();
                let moment = |power: i32| {
                    points.iter().map(|(x, w)| w * ((x.x - centre[0]) / radius).powi(power)).sum::<f64>()
                        / (PI * radius * radius)
                };
                let misses = [moment(0) - 1.0, moment(1), moment(2) - 0.25];
                assert!(misses.iter().all(|miss| miss.abs() < 1e-13), "{centre:?}, {radius}, {cells}: {misses:?}");
            }
        }
    }
}
