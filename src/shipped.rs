//! The studies that are built into the binary.

use interlayer_study::Shipped;

macro_rules! shipped {
    ($group:ident, $name:literal) => {
        Shipped::new($name, include_str!(concat!("../studies/", $name, ".yaml"))).in_group($group)
    };
    ($group:ident, $name:literal, baseline) => {
        shipped!($group, $name).with_baseline(include_str!(concat!("../studies/", $name, ".baseline.json")))
    };
}

const PAPER: &str = "The paper";
const STANDARD: &str = "Standard problems";
const PAVEMENTS: &str = "Pavements";
const HISTORIES: &str = "Load history and temperature";
const EXAMPLES: &str = "Examples";

const PUNCH: &str = include_str!("../studies/punch.msh");

/// In the order in which they are listed.
pub const STUDIES: &[Shipped] = &[
    shipped!(PAPER, "2d-four-layer", baseline),
    shipped!(PAPER, "2d-four-layer-regions"),
    shipped!(PAPER, "3d-three-layer", baseline),
    shipped!(PAPER, "3d-pavement"),
    shipped!(PAPER, "2d-notation"),
    shipped!(PAPER, "3d-notation"),
    shipped!(STANDARD, "tresca-square"),
    shipped!(STANDARD, "tresca-square-methods"),
    shipped!(STANDARD, "coulomb-bar"),
    shipped!(STANDARD, "exact-tresca"),
    shipped!(STANDARD, "exact-tresca-p1"),
    shipped!(STANDARD, "hertz-line"),
    shipped!(STANDARD, "cattaneo"),
    shipped!(STANDARD, "rounded-punch").with_mesh("punch.msh", PUNCH),
    shipped!(STANDARD, "rounded-punch-coulomb").with_mesh("punch.msh", PUNCH),
    shipped!(STANDARD, "press-fit").with_mesh("press-fit.msh", include_str!("../studies/press-fit.msh")),
    shipped!(STANDARD, "pin").with_mesh("pin.msh", include_str!("../studies/pin.msh")),
    shipped!(STANDARD, "receding-layer"),
    shipped!(STANDARD, "pagano"),
    shipped!(PAVEMENTS, "pavement"),
    shipped!(PAVEMENTS, "boussinesq"),
    shipped!(PAVEMENTS, "deflection-basin"),
    shipped!(PAVEMENTS, "dual-wheel"),
    shipped!(PAVEMENTS, "dual-tandem"),
    shipped!(PAVEMENTS, "westergaard"),
    shipped!(PAVEMENTS, "amadeus-bonded"),
    shipped!(PAVEMENTS, "amadeus-sliding"),
    shipped!(PAVEMENTS, "amadeus-bonded-3d"),
    shipped!(PAVEMENTS, "braking-overlay"),
    shipped!(HISTORIES, "spence"),
    shipped!(HISTORIES, "cattaneo-mindlin"),
    shipped!(HISTORIES, "rolling-wheel"),
    shipped!(HISTORIES, "model-a-held"),
    shipped!(HISTORIES, "model-a-pulse"),
    shipped!(HISTORIES, "model-a-moving"),
    shipped!(HISTORIES, "ellva"),
    shipped!(HISTORIES, "curling-slab"),
    shipped!(HISTORIES, "curling-slab-lift-off"),
    shipped!(HISTORIES, "creep-steps"),
    shipped!(EXAMPLES, "2d-four-layer-adaptive"),
    shipped!(EXAMPLES, "3d-three-layer-adaptive"),
    shipped!(EXAMPLES, "tresca-square-adaptive"),
    shipped!(EXAMPLES, "2d-manufactured-p2"),
    shipped!(EXAMPLES, "2d-curved").with_mesh("curved.msh", include_str!("../studies/curved.msh")),
    shipped!(EXAMPLES, "2d-nonmatching"),
    shipped!(EXAMPLES, "2d-coulomb"),
    shipped!(EXAMPLES, "friction-sweep"),
];
