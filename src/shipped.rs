//! The studies that are built into the binary.

use interlayer_study::Shipped;

macro_rules! shipped {
    ($name:literal) => {
        Shipped::new($name, include_str!(concat!("../studies/", $name, ".yaml")))
    };
}

pub const STUDIES: &[Shipped] = &[shipped!("2d-four-layer")];
