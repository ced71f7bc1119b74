//! The studies that are built into the binary.

use interlayer_study::Shipped;

macro_rules! shipped {
    ($name:literal) => {
        Shipped::new($name, include_str!(concat!("../studies/", $name, ".yaml")))
    };
}

pub const STUDIES: &[Shipped] = &[
    shipped!("2d-four-layer"),
    shipped!("3d-three-layer"),
    shipped!("3d-pavement"),
    shipped!("2d-notation"),
    shipped!("3d-notation"),
];
