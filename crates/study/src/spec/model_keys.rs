//! The keys under `model`. The comments on them are the descriptions in the JSON Schema.

use super::forms::{Amplitude, AmplitudeSchema, Component, Names, WordOr, mappings};
use crate::value::choice::{BareLaw, Geometry, Plane, SupportChoice};
use crate::value::number::{Extent, Number, Text, Varying};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

mappings! {
    /// The layers and their loads. The last axis points up, and the floor is at 0.
    pub(crate) struct ModelKeys {
        /// The extent in plan: `[x]` is 2D, `[x, y]` is 3D. Each may be `infinite`.
        #[schemars(length(min = 1, max = 2))]
        pub size: Option<Vec<Extent>>,
        /// A Gmsh file, or an input file of Abaqus or CalculiX, in place of `size`. It is relative to this one.
        pub mesh: Option<Text>,
        /// The unit of that mesh, in a file with units.
        pub mesh_unit: Option<Text>,
        pub geometry: Option<Geometry>,
        pub plane: Option<Plane>,
        /// Top first.
        pub layers: Vec<LayerKeys>,
        /// One fewer than layers, top first.
        #[schemars(with = "Option<Vec<WordOr<BareLaw, InterfaceKeys>>>")]
        pub interfaces: Option<Vec<InterfaceKeys>>,
        #[schemars(with = "Option<WordOr<SupportChoice, WallKeys>>")]
        pub walls: Option<WallKeys>,
        /// A rigid plane under the last layer in place of the floor, with any law; or a Winkler bed.
        #[schemars(with = "Option<WordOr<BareLaw, InterfaceKeys>>")]
        pub foundation: Option<InterfaceKeys>,
        /// What holds or loads named surfaces of the mesh.
        pub supports: Option<Vec<BoundaryKeys>>,
        /// Physical names of the mesh's clamped boundary.
        pub clamped: Option<Vec<Text>>,
        /// Physical names of the mesh's boundary on rollers.
        pub roller: Option<Vec<Text>>,
        /// Force per volume in every layer that has none of its own, one component per axis.
        pub body_force: Option<Vec<Varying>>,
        /// Tractions on the top.
        pub loads: Option<Vec<LoadKeys>>,
        /// The exact displacement, to measure errors against.
        pub exact: Option<Vec<Varying>>,
        /// Whether to derive the body forces, the tractions and the walls' displacements from `exact`.
        pub manufactured: Option<bool>,
    }

    /// A shape and one material.
    pub(crate) struct LayerKeys {
        /// That of the last layer may be `infinite`.
        pub thickness: Option<Extent>,
        /// The name of a group of the mesh, or a list of them, in place of `thickness`.
        pub region: Option<Names>,
        /// Young's modulus. With `prony`, it is the long-term one.
        pub young: Option<Number>,
        /// Poisson's ratio, above -1 and below 0.5.
        pub poisson: Option<Number>,
        /// Makes the layer viscoelastic: E(t) = young + Σ young_i exp(−t/time_i).
        pub prony: Option<Vec<PronyKeys>>,
        pub orthotropic: Option<Orthotropic>,
        pub transverse: Option<Transverse>,
        /// Six rows of six, in the order xx, yy, zz, xy, yz, xz, for engineering shear strains.
        pub stiffness: Option<Vec<Vec<Number>>>,
        /// The free strain per degree.
        pub expansion: Option<Number>,
        /// The change from the state without stress, in degrees.
        pub temperature: Option<Varying>,
        pub body_force: Option<Vec<Varying>>,
        /// Further body forces, each within a box.
        pub patches: Option<Vec<ForcePatch>>,
        pub exact: Option<Vec<Varying>>,
        /// In place of the model's, for this layer.
        #[schemars(with = "Option<WordOr<SupportChoice, WallKeys>>")]
        pub walls: Option<WallKeys>,
    }

    pub(crate) struct PronyKeys {
        /// The modulus that relaxes.
        pub young: Number,
        /// Its relaxation time.
        pub time: Number,
    }

    pub(crate) struct Orthotropic {
        /// Along x, y and z.
        pub young: Vec<Number>,
        /// For xy, yz and xz: the contraction along the second axis under a pull along the first.
        pub poisson: Vec<Number>,
        /// For xy, yz and xz.
        pub shear: Vec<Number>,
    }

    /// A material that is isotropic in plan.
    pub(crate) struct Transverse {
        pub young_horizontal: Number,
        pub young_vertical: Number,
        /// The horizontal contraction under a horizontal pull.
        pub poisson_horizontal: Number,
        /// The horizontal contraction under a vertical pull.
        pub poisson_vertical: Number,
        /// The shear modulus in an upright plane.
        pub shear_vertical: Number,
    }

    pub(crate) struct ForcePatch {
        #[schemars(length(equal = 2))]
        pub x: Option<Vec<Number>>,
        #[schemars(length(equal = 2))]
        pub y: Option<Vec<Number>>,
        #[schemars(length(equal = 2))]
        pub z: Option<Vec<Number>>,
        pub force: Vec<Varying>,
    }

    /// A law, from keys for its tangential and its normal part. `bonded` and `sliding` may stand as bare words.
    pub(crate) struct InterfaceKeys {
        /// The bound on the shear traction.
        pub tresca: Option<Varying>,
        /// Other laws on parts of the interface.
        pub patches: Option<Vec<LawPatch>>,
        /// The friction coefficient.
        pub coulomb: Option<Varying>,
        /// With `coulomb`, the bound on the shear under no pressure.
        pub cohesion: Option<Number>,
        /// Shear traction per slip. With `tresca` or `coulomb`, that holds up to their bound.
        pub spring: Option<Number>,
        pub bonded: Option<bool>,
        /// No friction and no lift-off.
        pub sliding: Option<bool>,
        /// Pressure per deflection. On its own, it has no friction.
        pub winkler: Option<Number>,
        /// Whether the faces may part. By default they may with `tresca` or `coulomb`, unless there is `winkler`.
        pub lift_off: Option<bool>,
        /// The distance between the faces before the load comes. Negative is an interference.
        pub gap: Option<Varying>,
        /// A physical name of the mesh that holds both faces, or `[UPPER, LOWER]`. The default is all that the layers share.
        #[schemars(length(max = 2))]
        pub surface: Option<Names>,
    }

    /// Ranges or a circle, and one law.
    pub(crate) struct LawPatch {
        #[schemars(length(equal = 2))]
        pub x: Option<Vec<Number>>,
        #[schemars(length(equal = 2))]
        pub y: Option<Vec<Number>>,
        pub circle: Option<Circle>,
        pub tresca: Option<Varying>,
        pub coulomb: Option<Varying>,
        pub cohesion: Option<Number>,
        pub spring: Option<Number>,
        pub bonded: Option<bool>,
        pub sliding: Option<bool>,
        pub winkler: Option<Number>,
        pub lift_off: Option<bool>,
    }

    /// Each but `top` is clamped by default. A bare word stands for `sides`.
    #[derive(Default)]
    pub(crate) struct WallKeys {
        /// Every side wall that is not named.
        pub sides: Option<WordOr<SupportChoice, BoundaryKeys>>,
        /// At x = 0.
        pub left: Option<WordOr<SupportChoice, BoundaryKeys>>,
        pub right: Option<WordOr<SupportChoice, BoundaryKeys>>,
        /// At y = 0, in 3D.
        pub front: Option<WordOr<SupportChoice, BoundaryKeys>>,
        pub back: Option<WordOr<SupportChoice, BoundaryKeys>>,
        pub floor: Option<WordOr<SupportChoice, BoundaryKeys>>,
        /// Free by default.
        pub top: Option<WordOr<SupportChoice, BoundaryKeys>>,
    }

    /// What holds or loads a wall or a named surface.
    pub(crate) struct BoundaryKeys {
        /// Under `supports`, a physical name of the mesh.
        pub surface: Option<Text>,
        /// One component per axis, each a value or `free`.
        pub displacement: Option<Vec<Component>>,
        /// Force per area, one component per axis.
        pub traction: Option<Vec<Varying>>,
        /// Force per area along the inward normal.
        pub normal_pressure: Option<Varying>,
    }

    pub(crate) struct LoadKeys {
        /// A physical name of the mesh.
        pub surface: Option<Text>,
        /// `[from, to]`. The default is the whole width.
        #[schemars(length(equal = 2))]
        pub x: Option<Vec<Number>>,
        /// `[from, to]`, in 3D. The default is the whole depth.
        #[schemars(length(equal = 2))]
        pub y: Option<Vec<Number>>,
        pub circle: Option<Circle>,
        /// Force per area, one component per axis.
        pub traction: Option<Vec<Varying>>,
        /// Force per area straight down, in place of `traction`.
        pub pressure: Option<Varying>,
        /// Force per area along the inward normal, in place of `traction`.
        pub normal_pressure: Option<Varying>,
        /// The force of one wheel, straight down. Give two of this, `pressure` and the area.
        pub force: Option<Number>,
        /// The distance along y between two such wheels.
        pub dual: Option<Number>,
        /// The distance along x between two such axles.
        pub tandem: Option<Number>,
        /// A factor on the load: a table `[[time, value], …]` that is linear between its points, or a formula in t.
        #[schemars(with = "Option<AmplitudeSchema>")]
        pub amplitude: Option<Amplitude>,
        /// Along x, and in 3D along y. The load is given where it is at t = 0.
        #[schemars(length(min = 1, max = 2))]
        pub velocity: Option<Vec<Number>>,
    }

    pub(crate) struct Circle {
        /// `[x, y]`, in 3D.
        #[schemars(length(max = 2))]
        pub centre: Option<Vec<Number>>,
        pub radius: Option<Number>,
    }
}
