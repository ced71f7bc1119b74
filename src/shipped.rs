//! The studies that are built into the binary.

use interlayer_study::Shipped;

macro_rules! shipped {
    ($name:literal) => {
        Shipped::new($name, include_str!(concat!("../studies/", $name, ".yaml")))
    };
    ($name:literal, baseline) => {
        shipped!($name).with_baseline(include_str!(concat!("../studies/", $name, ".baseline.json")))
    };
}

const PUNCH: &str = include_str!("../studies/punch.msh");

pub const STUDIES: &[Shipped] = &[
    shipped!("2d-four-layer", baseline),
    shipped!("3d-three-layer", baseline),
    shipped!("3d-pavement"),
    shipped!("2d-four-layer-adaptive"),
    shipped!("tresca-square-adaptive"),
    shipped!("3d-three-layer-adaptive"),
    shipped!("tresca-square"),
    shipped!("coulomb-bar"),
    shipped!("exact-tresca"),
    shipped!("exact-tresca-p1"),
    shipped!("hertz-line"),
    shipped!("cattaneo"),
    shipped!("rounded-punch").with_mesh("punch.msh", PUNCH),
    shipped!("rounded-punch-coulomb").with_mesh("punch.msh", PUNCH),
    shipped!("receding-layer"),
    shipped!("pagano"),
    shipped!("boussinesq"),
    shipped!("deflection-basin"),
    shipped!("dual-wheel"),
    shipped!("westergaard"),
    shipped!("braking-overlay"),
    shipped!("amadeus-bonded"),
    shipped!("amadeus-sliding"),
    shipped!("amadeus-bonded-3d"),
    shipped!("2d-manufactured-p2"),
    shipped!("2d-curved").with_mesh("curved.msh", include_str!("../studies/curved.msh")),
    shipped!("2d-nonmatching"),
    shipped!("2d-coulomb"),
    shipped!("friction-sweep"),
    shipped!("2d-notation"),
    shipped!("3d-notation"),
];
