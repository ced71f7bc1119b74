//! The one table of results that every output is made from.

use crate::error::{Error, Result};
use polars::prelude::{Column, DataFrame, GroupsType, PolarsResult};

/// One number, measured on one mesh.
#[derive(Debug, Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct Record {
    pub quantity: String,
    /// A layer's or an interface's number, `total`, or a probe's name.
    pub part: String,
    pub h: f64,
    pub dofs: Option<usize>,
    pub value: f64,
    /// For an error, its size over that of the reference. None where the reference is zero.
    pub relative: Option<f64>,
}

impl Record {
    pub fn columns<'a>(records: impl Iterator<Item = &'a Self> + Clone) -> Vec<Column> {
        let all = || records.clone();
        vec![
            Column::new("quantity".into(), all().map(|r| r.quantity.as_str()).collect::<Vec<&str>>()),
            Column::new("part".into(), all().map(|r| r.part.as_str()).collect::<Vec<&str>>()),
            Column::new("h".into(), all().map(|r| r.h).collect::<Vec<f64>>()),
            Column::new("dofs".into(), all().map(|r| r.dofs.map(|dofs| dofs as u64)).collect::<Vec<Option<u64>>>()),
            Column::new("value".into(), all().map(|r| r.value).collect::<Vec<f64>>()),
            Column::new("relative".into(), all().map(|r| r.relative).collect::<Vec<Option<f64>>>()),
        ]
    }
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

impl Series {
    pub fn is_error(&self) -> bool {
        self.quantity.ends_with("error")
    }
}

pub(crate) struct Results {
    pub records: Vec<Record>,
    pub frame: DataFrame,
    pub series: Vec<Series>,
}

impl Results {
    pub fn new(records: Vec<Record>) -> Result<Self> {
        let frame = DataFrame::new(records.len(), Record::columns(records.iter()));
        frame
            .and_then(|frame| Ok(Self { series: group(&frame)?, frame, records }))
            .map_err(|e| Error::output("results.parquet", e))
    }

    /// The size beside which a value is small or not: the largest of its kind, such as any strain of the same probe.
    pub fn scale_of(&self, series: &Series) -> f64 {
        let kind = |series: &Series| match series.quantity.split_once('_') {
            Some((_, kind @ ("force" | "area"))) | Some((kind, _)) => kind.to_owned(),
            None => series.quantity.clone(),
        };
        let alike = self.series.iter().filter(|other| {
            !other.is_error()
                && kind(other) == kind(series)
                && (other.part == series.part || other.part == super::TOTAL)
        });
        alike.flat_map(|other| &other.values).map(|point| point.1.abs()).fold(0.0, f64::max)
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
