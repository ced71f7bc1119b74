//! Where the smooth surfaces of two faces are one surface, so that what lies between their meshes is no gap.
//!
//! Two patches are one surface if they are nowhere further apart than their reconstructions may be off. Two meshes of one
//! surface cross each other, since each has its nodes on it. So a distance that keeps its sign is a gap, however small.

use crate::mesh::{Across, Chart, Piece};
use std::collections::{BTreeMap, BTreeSet};

/// A piece below this share of its facet may only be the corner of one patch that is projected on the next.
const SLIVER: f64 = 0.02;

#[derive(Debug, Clone)]
pub(crate) struct Touching {
    /// Each as a patch of the face that is projected, and one of the other face.
    patches: BTreeSet<[usize; 2]>,
    /// The first face's facets that touch, on patches that part elsewhere.
    facets: BTreeSet<usize>,
    /// The largest distance beyond rounding that was taken for none, where it could also be a gap.
    pub doubted: Option<f64>,
}

/// The distances across some pieces.
#[derive(Clone, Copy)]
struct Span {
    least: f64,
    greatest: f64,
    /// The largest doubt about the two surfaces together, and whether the nodes show what they are.
    doubt: f64,
    is_sure: bool,
}

impl Span {
    fn of(piece: &Piece, own: &Chart, other: &Chart) -> Self {
        let gaps = piece.part.samples().map(|x| piece.gap(&x));
        let (least, greatest) =
            gaps.fold((f64::MAX, f64::MIN), |(least, greatest), gap| (least.min(gap), greatest.max(gap)));
        Self { least, greatest, doubt: own.doubt + other.doubt, is_sure: own.is_sure && other.is_sure }
    }

    fn join<K: Ord>(self, key: K, spans: &mut BTreeMap<K, Self>) {
        let own = spans.entry(key).or_insert(self);
        *own = Self {
            least: own.least.min(self.least),
            greatest: own.greatest.max(self.greatest),
            doubt: own.doubt.max(self.doubt),
            is_sure: own.is_sure && self.is_sure,
        };
    }

    fn furthest(&self) -> f64 {
        self.greatest.max(-self.least)
    }
}

fn charts(piece: &Piece) -> Option<[&Chart; 2]> {
    if let Across::Charts(own, Some(other)) = &piece.across { Some([own, other]) } else { None }
}

impl Touching {
    pub const NOWHERE: Self = Self { patches: BTreeSet::new(), facets: BTreeSet::new(), doubted: None };

    /// Whether there is a gap anywhere, and where there is none. The `pieces` are those of the meshes as they were given.
    pub(super) fn judge(pieces: &[Piece], rounding: f64) -> (bool, Self) {
        let is_large = |piece: &&Piece| {
            charts(piece).is_some_and(|both| both.iter().any(|own| piece.part.measure() > SLIVER * own.facet.measure()))
        };
        let spans = pieces.iter().filter(is_large).filter_map(|piece| {
            charts(piece).map(|[own, other]| (own, [own.patch, other.patch], Span::of(piece, own, other)))
        });
        let spans: Vec<_> = spans.collect();
        let (mut of_patches, mut of_facets) = (BTreeMap::new(), BTreeMap::new());
        spans.iter().for_each(|(_, patches, span)| span.join(*patches, &mut of_patches));
        let keeps_sign = |span: &Span| span.least > rounding || span.greatest < -rounding;
        let (one, parting): (BTreeMap<_, _>, BTreeMap<_, _>) =
            of_patches.into_iter().partition(|(_, span)| span.furthest() <= span.doubt + rounding && !keeps_sign(span));

        // Free-form surfaces may fit in one place, and part smoothly in another.
        for (own, patches, span) in &spans {
            let Some(whole) = parting.get(patches) else { continue };
            let greatest = if whole.is_sure || keeps_sign(whole) { f64::INFINITY } else { span.greatest };
            Span { greatest, ..*span }.join(own.number, &mut of_facets);
        }
        of_facets.retain(|_, span| span.furthest() <= span.doubt);
        let unsure = one.values().chain(of_facets.values()).filter(|span| !span.is_sure);
        let doubted = unsure.map(Span::furthest).filter(|&distance| distance > rounding).reduce(f64::max);
        (
            !parting.is_empty(),
            Self { patches: one.into_keys().collect(), facets: of_facets.into_keys().collect(), doubted },
        )
    }

    pub fn holds(&self, piece: &Piece) -> bool {
        charts(piece).is_some_and(|[own, other]| {
            self.patches.contains(&[own.patch, other.patch]) || self.facets.contains(&own.number)
        })
    }
}
