//! Making a [`Coupling`] from the faces that meet.

use super::basis::{Basis, positive_family};
use super::coupling::{SIGNS, Side};
use super::geometry::{ContactGeometry, Overlap};
use super::mass::moments;
use super::normals::{are_curved, nodal_normals, smooth_frames};
use super::rim::{Faces, heirs};
use super::surface::{Sampling, areas, curved_frames, frame, friction_bounds};
use super::{Body, Coupling, LOWER, Multiplier, Space, UPPER};
use crate::error::ModelError;
use crate::field::Field;
use crate::law::Law;
use crate::linalg::V3;
use crate::mesh::{Across, Cell, Piece, Sheet};
use crate::model::Interface;
use crate::parallel;
use nalgebra::Matrix3;

/// Degrees of quadrature spent on a gap.
const GAP_DEGREE: usize = 5;

/// Some facets of a layer.
#[derive(Clone, Copy)]
pub(super) struct ContactFace<'a> {
    pub body: &'a Body,
    pub facets: &'a [Cell],
}

/// Which supports take a component of the `p1` multiplier away.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rim {
    /// Those of the face that carries it.
    OfHost,
    /// Those that both faces have.
    OfBoth,
    /// None. Traces with nodes inside the facets determine the multiplier up to the rim, and lose their order without it.
    Kept,
}

pub(super) struct Pairing<'a> {
    /// The number of the upper layer.
    pub layer: usize,
    /// The upper face, and the lower unless that is rigid.
    pub faces: Vec<ContactFace<'a>>,
    pub geometry: ContactGeometry,
    /// A body whose top is the contact mesh. Otherwise that is one of the faces.
    pub carrier: Option<&'a Body>,
    pub law: &'a Interface,
    pub gap: Option<&'a Field>,
    /// None for the traces themselves, with their rim.
    pub multiplier: Option<Multiplier>,
    pub rim: Rim,
    /// Whether the clamped walls only stand in for layers without end.
    pub is_infinite: bool,
    /// From this distance in plan on, the faces cannot part.
    pub lift_off_limit: Option<f64>,
}

/// What depends on how the faces meet.
struct Integrals {
    sides: Vec<Side>,
    areas: Vec<f64>,
    frames: Vec<Matrix3<f64>>,
    coverage: Vec<f64>,
    /// ∫ ψ_j g₀, and g₀ at each point.
    gap_moments: Vec<f64>,
    gaps: Vec<f64>,
}

impl Pairing<'_> {
    pub fn couple(&self) -> Result<Coupling, ModelError> {
        let (host_side, takes_traces) = (self.host_side(), self.takes_traces());
        let host = self.carrier.map_or(self.faces[host_side], |body| ContactFace { body, facets: &body.faces.top });
        let (facets, pieces) = self.facets_in_contact(host, host_side);
        let (trace, nodes) = host.body.space.trace(&facets);
        let (space, is_dual) = self.space_on(trace);
        let is_dual_on_simplices = is_dual && space.bricks().is_none();
        let basis = if is_dual_on_simplices { Basis::dual(&space, &pieces) } else { Basis::of(&space) };
        let basis = if self.has_gap() { basis.cut_at_corners(&pieces) } else { basis };
        let integrals = match self.geometry.overlap {
            Overlap::Whole => self.on_one_surface(&basis, host.body, host_side),
            Overlap::Projected { .. } | Overlap::Plane { .. } => {
                self.on_pieces(&basis, ContactFace { facets: &facets, ..host }, host_side, &pieces)
            }
        };
        let Integrals { sides, areas, mut frames, coverage, mut gap_moments, gaps } = integrals;
        if let Some(side) = self.side_of_normals() {
            let touching = pieces.iter().filter(|piece| matches!(piece.across, Across::Touching));
            let (body, facet) =
                (self.faces[side].body, |piece: &Piece| if side == host_side { piece.facet } else { piece.target });
            let normals = nodal_normals(body, &sides[side], touching.map(facet));
            let cosines;
            (frames, cosines) = smooth_frames(&space, (body, &sides[side]), &normals, self.multiplier.is_some());
            gap_moments.iter_mut().zip(cosines).for_each(|(moment, cosine)| *moment *= cosine);
        }
        (0..gaps.len()).try_for_each(|j| space.require_finite("gap", &space.position(j), gaps[j] + gap_moments[j]))?;

        let positions: Vec<V3> = (0..space.node_count()).map(|j| space.position(j)).collect();
        let (laws, parts) = self.laws_at(&positions, space.dim);
        let bodies: Vec<&Body> = self.faces.iter().map(|face| face.body).collect();
        let faces = Faces { bodies: &bodies, sides: &sides };
        // Traces with nodes inside the facets determine any multiplier of a lower degree.
        let is_rich = host.body.space.family.is_rich();
        let is_of_full_degree =
            self.multiplier.is_some() && !takes_traces && !is_dual && space.degree >= host.body.space.degree.max(2);
        // Whether the multiplier ends at the supports, and whether the points there hand their functions on.
        let is_masked = self
            .multiplier
            .is_some_and(|own| takes_traces || is_dual || own == Multiplier::P1 && self.rim != Rim::Kept);
        let is_merged = is_dual_on_simplices || is_of_full_degree;
        // On the rim, the constraints of `p1-rim` are all but redundant. They forbid a point inside to open or slip alone, by
        // tractions that alternate and grow towards the rim until the law limits them. Where it does not, they are left out.
        let is_unlimited = |j: usize, c: usize| {
            let law = &laws[parts[j]];
            let is_tied = if c + 1 == space.dim { !law.lifts_off() } else { law.tangential.is_linear() };
            let is_far = self.is_infinite && (0..space.dim).all(|c| host.body.is_supported(nodes[j], c));
            is_tied && laws.len() > 1 || is_far
        };
        let has_redundant_rim = self.multiplier == Some(Multiplier::P1Rim) && !is_rich;
        let free = |j: usize| {
            let is_held = |c: usize| {
                if is_merged {
                    return faces.are_held_at(&space.position(j), c);
                }
                let node = (is_masked || has_redundant_rim && is_unlimited(j, c)).then(|| nodes[j]);
                node.is_some_and(|node| {
                    self.is_on_rim(host.body, node, c, &sides) || !takes_traces && host.body.is_joined(node)
                }) || self.may_be_forced() && faces.are_held_throughout(j, c)
            };
            V3::from_fn(|c, _| f64::from(c < space.dim && !is_held(c)))
        };
        let free: Vec<V3> = (0..space.node_count()).map(free).collect();
        let mask = |j: usize| frames[j % frames.len()].abs().tr_mul(&free[j]).map(|share| f64::from(share > 1e-6));

        let own_mass = || moments(&basis, &space, &pieces, |piece| piece.facet);
        let sampling = match (is_dual_on_simplices, is_rich && !is_dual || is_of_full_degree) {
            (true, _) => Sampling::Means,
            (false, true) => Sampling::Projection,
            (false, false) => Sampling::Nodes,
        };

        let finest = self.faces.iter().map(|face| face.facets.len()).max().unwrap_or(0);
        let is_stable = (is_masked || is_rich && !is_of_full_degree) && facets.len() <= finest;
        let is_unique =
            is_stable || self.multiplier.is_none() || facets.len() <= finest && faces.determine(&space, &free);
        let is_redundant = !(is_stable || is_merged && is_unique);
        let mut coupling = Coupling {
            pointwise: None,
            heirs: if is_merged { heirs(&space, &free) } else { Vec::new() },
            is_dual,
            layer: self.layer,
            masks: (0..space.node_count()).map(mask).collect(),
            bounds: friction_bounds(&laws, &parts, &space, sampling)?,
            spring_mass: laws.iter().any(|law| law.compliance() != V3::zeros()).then(own_mass),
            overburden: 0.0,
            parts,
            is_unique,
            is_redundant: is_redundant || (0..free.len()).any(|j| mask(j).sum() > free[j].sum()),
            offsets: gap_moments.iter().map(|gap| V3::z() * -*gap).collect(),
            face: if pieces.is_empty() { sides.len() - 1 } else { host_side },
            interface: self.law.clone(),
            laws,
            has_gap: self.has_gap(),
            pieces,
            space,
            sides,
            areas,
            frames,
            coverage,
            gaps,
        };
        if is_merged {
            coupling.merge_rim();
        }
        Ok(coupling)
    }

    /// The multiplier's space on the host's `traces`, and whether its basis is the dual one. On bricks it always is.
    fn space_on(&self, traces: Space) -> (Space, bool) {
        let Some(multiplier) = self.multiplier else { return (traces, false) };
        let is_dual = multiplier == Multiplier::Dual;
        let are_facets_whole = !matches!(self.geometry.overlap, Overlap::Projected { .. });
        let family = multiplier.family().unwrap_or_else(|| positive_family(&traces, are_facets_whole));
        match (self.takes_traces(), traces.bricks().is_some()) {
            // A function whose integral is zero has no mean normal.
            (true, false) if self.is_curved() => {
                let family = positive_family(&traces, are_facets_whole);
                (Space::new(traces.mesh, family, traces.kinematics), false)
            }
            (true, are_bricks) => (traces, are_bricks),
            (false, true) if is_dual => (traces, true),
            (false, _) => (Space::new(traces.mesh, family, traces.kinematics), is_dual),
        }
    }

    /// Whether the multiplier has all the traces, as under a linear law. On a curved face that slides, so rich a one would
    /// cost quadratic elements half an order: each point holds the jump along one normal, over all its facets.
    fn takes_traces(&self) -> bool {
        let slides_on_curve =
            !matches!(self.law, Interface::Bonded) && self.faces[0].body.space.family.is_rich() && self.is_curved();
        self.law.is_linear() && !slides_on_curve
    }

    fn is_curved(&self) -> bool {
        self.faces.iter().any(|face| are_curved(face.body, face.facets))
    }

    /// The side whose smooth surface gives the normals, if a face is curved: a flat one, or else one that is free to turn.
    fn side_of_normals(&self) -> Option<usize> {
        let (host, sides) = (self.host_side(), || 0..self.faces.len());
        let flat = || sides().find(|&n| !are_curved(self.faces[n].body, self.faces[n].facets));
        let loose = || sides().find(|&n| !self.faces[n].body.free_motions().is_empty());
        let is_on_plane = matches!(self.geometry.overlap, Overlap::Plane { .. });
        (self.is_curved() && !is_on_plane).then(|| flat().or_else(loose).unwrap_or(host))
    }

    /// The laws, and for each of some points which of them holds there.
    pub fn laws_at(&self, points: &[V3], dim: usize) -> (Vec<Law>, Vec<usize>) {
        let mut laws = self.law.laws();
        let closed = laws.len();
        laws.extend(self.lift_off_limit.map(|_| laws[0].closed()));
        let part = |x: &V3| match self.law.part_at(x) {
            0 if self.lift_off_limit.is_some_and(|limit| x.rows(0, dim - 1).amax() > limit) => closed,
            part => part,
        };
        (laws, points.iter().map(part).collect())
    }

    /// Whether supports take component `c` of the multiplier away at a node of the host.
    fn is_on_rim(&self, host: &Body, node: usize, c: usize, sides: &[Side]) -> bool {
        let other = 1 - self.host_side();
        let is_held_opposite = |(face, side): (&ContactFace<'_>, &Side)| {
            side.holds_at(&host.space.position(node), |node| face.body.is_supported(node, c))
        };
        host.is_supported(node, c)
            && (self.rim == Rim::OfHost || self.faces.get(other).zip(sides.get(other)).is_none_or(is_held_opposite))
    }

    fn may_be_forced(&self) -> bool {
        self.gap.is_some() || self.rim != Rim::OfHost
    }

    /// Of two faces of one surface, the coarser carries the multiplier.
    pub fn host_side(&self) -> usize {
        match (self.geometry.overlap, &self.faces[..]) {
            (Overlap::Projected { host }, _) => host,
            (Overlap::Whole, [upper, lower]) if self.carrier.is_some() || upper.facets.len() >= lower.facets.len() => {
                LOWER
            }
            (Overlap::Whole | Overlap::Plane { .. }, _) => UPPER,
        }
    }

    /// The host's facets that are in contact, and if they are projected their pieces, numbered among those.
    fn facets_in_contact(&self, host: ContactFace<'_>, side: usize) -> (Vec<Cell>, Vec<Piece>) {
        let sheet = |face: ContactFace<'_>| {
            let charts = face.facets.iter().filter_map(|facet| face.body.chart(facet).cloned()).collect();
            Sheet {
                charts,
                ..Sheet::new(face.facets, |v| face.body.space.mesh.vertex(v), |facet| face.body.outward(facet))
            }
        };
        let mut pieces = match self.geometry.overlap {
            Overlap::Whole => return (host.facets.to_vec(), Vec::new()),
            Overlap::Projected { .. } => sheet(host).over(&sheet(self.faces[1 - side])),
            Overlap::Plane { origin, normal } => sheet(host).over_plane(origin, normal),
        };
        let mut facets = Vec::new();
        for of_facet in pieces.chunk_by_mut(|a, b| a.facet == b.facet) {
            let facet = &host.facets[of_facet[0].facet];
            let curve = host.body.space.mesh.simplex(facet).curve;
            for piece in of_facet {
                (piece.facet, piece.part.curve) = (facets.len(), curve.clone());
                if self.geometry.touching.holds(piece) {
                    piece.across = Across::Touching;
                }
            }
            facets.push(facet.clone());
        }
        (facets, pieces)
    }

    /// The sides of faces that cover each other, the upper first.
    fn whole_sides(&self, basis: &Basis<'_>) -> Vec<Side> {
        let trace = |n: usize| self.faces[n].body.space.trace(self.faces[n].facets);
        let side = |n: usize, trace| Side::new(n, trace, |trace| moments(basis, trace, &[], |piece| piece.facet));
        if self.faces.len() == 1 {
            return vec![side(UPPER, trace(UPPER))];
        }
        let (above, below) = parallel::join(|| trace(UPPER), || trace(LOWER));
        // Flat faces with the same traces have the same integrals.
        if !above.0.mesh.is_curved() && !below.0.mesh.is_curved() && above.0.is_like(&below.0) {
            let above = side(UPPER, above);
            let below = Side::new(LOWER, below, |_| above.matrix.clone());
            return vec![above, below];
        }
        let (above, below) = parallel::join(|| side(UPPER, above), || side(LOWER, below));
        vec![above, below]
    }

    fn on_one_surface(&self, basis @ Basis { space, .. }: &Basis<'_>, host: &Body, host_side: usize) -> Integrals {
        let sides = self.whole_sides(basis);
        let frames = match host.space.mesh.grid() {
            Some(_) => vec![frame(&V3::ith(space.dim - 1, 1.0), space.dim)],
            None => curved_frames(space, &host.space.mesh, SIGNS[host_side]),
        };
        let mut gap_moments = vec![0.0; space.node_count()];
        if space.bricks().is_none() && (self.law.lifts_off() || self.law.is_linear()) {
            for (e, facet) in space.mesh.simplices().enumerate().take_while(|_| self.gap.is_some()) {
                basis.add_moments(e, &facet, GAP_DEGREE, |x| self.given_gap(x), &mut gap_moments);
            }
        } else {
            // The faces must close the whole gap at every multiplier, or at every node of bricks. So it has to be one that
            // their traces can take.
            let Side { matrix, trace, .. } = &sides[host_side];
            matrix
                .entries()
                .for_each(|(j, node, entry)| gap_moments[j] += entry * self.given_gap(&trace.position(node)));
        }
        Integrals {
            sides,
            areas: areas(space),
            coverage: vec![1.0; space.mesh.cell_count()],
            gaps: (0..space.node_count()).map(|j| self.given_gap(&space.position(j))).collect(),
            frames,
            gap_moments,
        }
    }

    /// Every integral is over the pieces' shadows, so the pressure is a force per area of the flatter face.
    fn on_pieces(
        &self,
        basis @ Basis { space, .. }: &Basis<'_>,
        host: ContactFace<'_>,
        host_side: usize,
        pieces: &[Piece],
    ) -> Integrals {
        let side = |n: usize| {
            let face = if n == host_side { host } else { self.faces[n] };
            let under: fn(&Piece) -> usize = if n == host_side { |piece| piece.facet } else { |piece| piece.target };
            Side::new(n, face.body.space.trace(face.facets), |trace| moments(basis, trace, pieces, under))
        };
        let has_gap = self.has_gap();
        let gap = |piece: &Piece, x: &V3| self.given_gap(x) + if has_gap { piece.gap(x) } else { 0.0 };
        let count = space.node_count();
        let [mut areas, mut gap_moments, mut gaps] = [(); 3].map(|()| vec![0.0; count]);
        let mut normals = vec![V3::zeros(); count];
        let mut nearest = vec![f64::INFINITY; count];
        let mut coverage = vec![0.0; space.mesh.cell_count()];
        for piece in pieces {
            let element = space.element(piece.facet);
            coverage[piece.facet] += piece.shadow() / element.simplex.measure();

            basis.add_moments(piece.facet, &piece.part, GAP_DEGREE, |x| piece.cosine * gap(piece, x), &mut gap_moments);

            let centre = piece.part.centroid();
            for (j, psi) in element.weights(&centre) {
                let share = if space.family.is_affine() { psi.max(1e-9) } else { 1.0 / element.nodes.len() as f64 };
                areas[j] += share * piece.shadow() * space.weight(&centre);
                normals[j] -= piece.normal * (SIGNS[host_side] * share * piece.shadow());
                let x = space.position(j);
                if piece.part.distance(&x) < nearest[j] {
                    (nearest[j], gaps[j]) = (piece.part.distance(&x), gap(piece, &x));
                }
            }
        }
        let frames = normals.iter().map(|normal| frame(&normal.normalize(), space.dim)).collect();
        Integrals { sides: (0..self.faces.len()).map(side).collect(), areas, frames, coverage, gap_moments, gaps }
    }

    /// A law that cannot open ties the faces as they lie.
    fn has_gap(&self) -> bool {
        self.geometry.has_gap && self.law.lifts_off()
    }

    pub fn given_gap(&self, x: &V3) -> f64 {
        self.gap.map_or(0.0, |gap| gap.at((*x).into()))
    }
}
