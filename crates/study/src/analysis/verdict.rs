//! What is said of a rate or a value, and why.

use crate::spec::{Locking, NarrowLoad};
use crate::value::shown::Shown;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Verdict {
    Asymptotic,
    /// The fit as a whole is not asymptotic, but its finest meshes are.
    Settled,
    PreAsymptotic,
    NotConverging,
    ReferenceLimited,
    ToleranceLimited,
    TooFewMeshes,
    /// In a sweep of degrees: an error that falls by a steady, steep factor, and a value whose changes shrink.
    Exponential,
    Converging,
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Asymptotic => "asymptotic",
            Self::Settled => "settled on the finer meshes",
            Self::PreAsymptotic => "pre-asymptotic",
            Self::NotConverging => "does not converge",
            Self::ReferenceLimited => "limited by the reference",
            Self::ToleranceLimited => "limited by the solver's tolerance",
            Self::TooFewMeshes => "too few meshes",
            Self::Exponential => "exponential",
            Self::Converging => "converging",
        })
    }
}

/// What keeps an error or a value from converging as it would on a smooth solution.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Cause {
    UnresolvedLoad(NarrowLoad),
    Drifting,
    /// On adapted meshes, the rate is still above this formal order.
    CatchingUp(f64),
    Erratic,
    /// The solutions converge, but not to `exact`.
    OtherLimit,
    /// Successive solutions come no closer to each other.
    NoLimit,
    /// The rate has settled below this formal order.
    Singularity(f64),
    /// The same in time.
    Abrupt(f64),
    /// A value grows without a bound in sight.
    SingularValue,
    Locking(Locking),
    /// The error is of the size of the solution.
    LargeError,
    UnstableTractions,
    /// Rising degrees gain less than they do on a smooth solution.
    NotSmooth,
    /// It depends on the distance at which an infinite model is ended.
    FarWalls,
    /// The finest mesh all but ignores a patch or a load.
    HiddenFeature,
    /// The peak pressure on a contact whose law changes from place to place.
    PatchEdge,
    /// A value's last change is no less than those before.
    NoShrinking,
    /// The value has just reversed, so its last change is small by accident.
    TurningPoint,
    /// A zone of contact or of stick is about as narrow as a facet.
    NarrowZone,
    /// The estimate of the energy error hardly falls.
    Stalled,
}

impl std::fmt::Display for Cause {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::UnresolvedLoad(_) => "unresolved load",
            Self::Drifting | Self::CatchingUp(_) => "still drifting",
            Self::Erratic => "erratic",
            Self::OtherLimit | Self::NoLimit => "no convergence",
            Self::Singularity(_) => "singularity",
            Self::Abrupt(_) => "abrupt history",
            Self::SingularValue => "singular value",
            Self::Locking(_) => "locking",
            Self::LargeError => "large error",
            Self::UnstableTractions => "unstable tractions",
            Self::NotSmooth => "not smooth on these cells",
            Self::FarWalls => "held by the far walls",
            Self::HiddenFeature => "unresolved feature",
            Self::PatchEdge => "edge of a patch",
            Self::Stalled => "energy error stalls",
            Self::NarrowZone => "unresolved zone",
            Self::NoShrinking => "changes do not shrink",
            Self::TurningPoint => "turning point",
        })
    }
}

impl Cause {
    /// The cause and its remedy, in sentences.
    pub fn advice(self, length: Shown) -> String {
        match self {
            Self::UnresolvedLoad(NarrowLoad { number, resolved_at }) => format!(
                "None of these meshes resolves load {number}: it is narrower than an element. Refine to below \
                 H = {}, with `grading` or `sweep.adaptive`.",
                length.size(resolved_at)
            ),
            Self::NotSmooth => {
                "Raising the degree gives exponential convergence only if the solution is smooth in each \
                 cell. It is not smooth at a corner, or at the edge of a load or of a contact zone. Values \
                 away from those places converge faster than this norm."
                    .to_owned()
            }
            Self::FarWalls => {
                "The walls at which the infinite layers are cut off carry the horizontal force. So this value \
                 depends on their distance, and may have no finite limit."
                    .to_owned()
            }
            Self::HiddenFeature => {
                "A patch or a load is too small for the finest mesh, as a warning says, so its effect on this \
                 value is unknown. Refine there."
                    .to_owned()
            }
            Self::PatchEdge => {
                "The pressure may be unbounded at the edge of a patch, even if these meshes do not show that \
                 yet. Study a probe away from the edge, or a force instead."
                    .to_owned()
            }
            Self::TurningPoint => {
                "The value has just changed direction, so its last change may be small by accident, and gives \
                 no bound on the error. Add finer meshes."
                    .to_owned()
            }
            Self::NoShrinking => {
                "The changes from mesh to mesh do not shrink, so they give no bound on the error. Add finer \
                 meshes."
                    .to_owned()
            }
            Self::NarrowZone => {
                "The zone is about as narrow as one facet of the finest mesh, so its area is a guess. Refine \
                 there."
                    .to_owned()
            }
            Self::Stalled => {
                "The estimated energy error hardly falls on the last meshes, so a value's changes give no \
                 bound on its error. Add finer meshes."
                    .to_owned()
            }
            Self::Drifting => "The rate is still drifting, so add finer meshes.".to_owned(),
            Self::CatchingUp(formal) => format!(
                "The rate is above the formal order while the adapted mesh catches up with the singular \
                 points. With more dofs it falls to {formal} or less."
            ),
            Self::Erratic => {
                "The rate swings from mesh to mesh, as it does when a load or a zone of contact ends inside \
                 an element. Add meshes, or put a mesh line there."
                    .to_owned()
            }
            Self::OtherLimit => {
                "The error is far above the estimate of the discretisation error, so the solutions approach \
                 something other than `exact`, and refining will not help. Check the body force, the loads, \
                 the walls and the materials against `exact`, or set `manufactured: true`."
                    .to_owned()
            }
            Self::NoLimit => {
                "Either the meshes are far too coarse, or there is nothing to converge to. Look for a point \
                 load, or for supports that force a jump."
                    .to_owned()
            }
            Self::Singularity(formal) => format!(
                "That is below the rate of {formal} that a smooth solution gives. The usual cause is a \
                 singularity at a corner, a crack or the edge of a contact zone. `sweep.adaptive` refines \
                 towards such points."
            ),
            Self::Abrupt(formal) => format!(
                "That is below the rate of {formal} that a smooth history gives. This happens when a load \
                 jumps or turns between two steps, or while the steps are longer than a relaxation time."
            ),
            Self::SingularValue => {
                "The value grows with every mesh, as it does at a corner or the tip of a crack, where it has \
                 no limit. Move the probe away from that point, or study a force instead."
                    .to_owned()
            }
            Self::Locking(Locking { layer, poisson: Some(poisson), above, remedy }) => format!(
                "The likely cause is locking: layer {layer} has ν = {poisson}, which makes its elements too \
                 stiff above about H = {}; {remedy}.",
                length.text(above, 1)
            ),
            Self::LargeError => {
                "The error is still of the size of the solution, so these meshes are too coarse to show a \
                 rate. Add finer ones."
                    .to_owned()
            }
            Self::Locking(Locking { layer, .. }) => format!(
                "The likely cause is locking: the cells are wider than layer {layer} is thick, which makes P1 \
                 elements too stiff in bending. Use `element: p2`, or refine."
            ),
            Self::UnstableTractions => {
                "The contact mesh is finer than the layers' faces can determine, so the tractions are \
                 unstable. Raise `contact_scale`, or remove it."
                    .to_owned()
            }
        }
    }
}
