//! `regions`: boxes in which errors and rates are measured, beside the layers.

use super::checked::{Checked, at_most, ranges};
use super::file::RegionKeys;
use super::{FOUNDATION, Fault, TOTAL};
use crate::format::excerpt;
use interlayer_core::Model;

const MAX_REGIONS: usize = 32;

#[derive(Debug, Clone)]
pub(crate) struct Region {
    pub name: String,
    /// `[from, to]` along each axis that limits it.
    pub ranges: [Option<[f64; 2]>; 3],
}

pub(super) fn regions(keys: &[RegionKeys], model: &Model) -> Checked<Vec<Region>> {
    at_most("regions", keys.len(), MAX_REGIONS)?;
    let (bounds, mut regions) = (model.bounds(), Vec::<Region>::new());
    for (n, keys) in (1..).zip(keys) {
        let (place, name) = (format!("regions.{n}"), keys.name.0.trim());
        let is_same = |other: &str| other.to_lowercase() == name.to_lowercase();
        let is_taken = ["", TOTAL, FOUNDATION].into_iter().chain(regions.iter().map(|own| &own.name[..])).any(is_same);
        if is_taken || name.parse::<usize>().is_ok() {
            let message =
                format!("`{}` is empty, or names another region, a layer or the total; choose another", excerpt(name));
            return Err(Fault::new(format!("{place}.name"), message));
        }
        let ranges = ranges(&place, [&keys.x, &keys.y, &keys.z])?;
        for (axis, [from, to]) in (0..3).filter_map(|axis| Some((axis, ranges[axis]?))) {
            let message = match bounds.get(axis) {
                None => "a 2D model has x and y, and y points up; remove the key".to_owned(),
                Some(_) if from >= to => format!("[{from}, {to}] is empty; put the lower end first"),
                Some([low, high]) if from.max(*low) >= to.min(*high) => {
                    format!("[{from}, {to}] misses the model; give a range within [{low}, {high}]")
                }
                Some(_) => continue,
            };
            return Err(Fault::new(format!("{place}.{}", ["x", "y", "z"][axis]), message));
        }
        if ranges == [None; 3] {
            return Err(Fault::new(place, "nothing limits it; give `x`, `y` or `z`, each as [from, to]"));
        }
        regions.push(Region { name: name.to_owned(), ranges });
    }
    Ok(regions)
}
