//! The one table of results that every output is made from.

use crate::error::{Error, Result};
use polars::prelude::{Column, DataFrame, GroupsType, PolarsResult};

pub(crate) const ENERGY_ERROR: &str = "energy_error";
pub(crate) const TOTAL: &str = "total";

/// One number, measured on one mesh.
#[derive(Debug, Clone)]
pub(crate) struct Record {
    pub quantity: &'static str,
    /// A layer's number, or `total`.
    pub part: String,
    pub h: f64,
    pub dofs: usize,
    pub value: f64,
    /// For an error, its size over that of the reference. None where the reference is zero.
    pub relative: Option<f64>,
}

/// One quantity of one part over the meshes, coarsest first.
#[derive(Debug, Clone)]
pub(crate) struct Series {
    pub quantity: String,
    pub part: String,
    /// Mesh size and value.
    pub values: Vec<(f64, f64)>,
    /// Mesh size and relative error.
    pub relative: Vec<(f64, f64)>,
}

pub(crate) struct Results {
    pub frame: DataFrame,
    series: Vec<Series>,
}

impl Results {
    pub(super) fn new(records: &[Record]) -> Result<Self> {
        let build = || -> PolarsResult<Self> {
            let frame = DataFrame::new(
                records.len(),
                vec![
                    Column::new("quantity".into(), records.iter().map(|r| r.quantity).collect::<Vec<&str>>()),
                    Column::new("part".into(), records.iter().map(|r| r.part.as_str()).collect::<Vec<&str>>()),
                    Column::new("h".into(), records.iter().map(|r| r.h).collect::<Vec<f64>>()),
                    Column::new("dofs".into(), records.iter().map(|r| r.dofs as u64).collect::<Vec<u64>>()),
                    Column::new("value".into(), records.iter().map(|r| r.value).collect::<Vec<f64>>()),
                    Column::new("relative".into(), records.iter().map(|r| r.relative).collect::<Vec<Option<f64>>>()),
                ],
            )?;
            Ok(Self { series: group(&frame)?, frame })
        };
        build().map_err(|e| Error::output("results.parquet", e))
    }

    /// The series of a quantity, one per part.
    pub fn of<'a>(&'a self, quantity: &'a str) -> impl Iterator<Item = &'a Series> + Clone {
        self.series.iter().filter(move |series| series.quantity == quantity)
    }
}

fn group(frame: &DataFrame) -> PolarsResult<Vec<Series>> {
    let (quantity, part) = (frame.column("quantity")?.str()?, frame.column("part")?.str()?);
    let (h, value, relative) =
        (frame.column("h")?.f64()?, frame.column("value")?.f64()?, frame.column("relative")?.f64()?);
    let groups = frame.group_by_stable(["quantity", "part"])?.into_groups();
    let rows: Vec<Vec<usize>> = match &*groups {
        GroupsType::Idx(groups) => {
            groups.all().iter().map(|rows| rows.iter().map(|&row| row as usize).collect()).collect()
        }
        GroupsType::Slice { groups, .. } => {
            groups.iter().map(|&[first, len]| (first as usize..(first + len) as usize).collect()).collect()
        }
    };
    let series = |rows: &Vec<usize>| Series {
        quantity: quantity.get(rows[0]).unwrap_or_default().to_owned(),
        part: part.get(rows[0]).unwrap_or_default().to_owned(),
        values: rows.iter().filter_map(|&row| h.get(row).zip(value.get(row))).collect(),
        relative: rows.iter().filter_map(|&row| h.get(row).zip(relative.get(row))).collect(),
    };
    Ok(rows.iter().map(series).collect())
}
