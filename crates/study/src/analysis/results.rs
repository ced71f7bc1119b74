//! The one table of results that every output is made from.

use super::Cause;
use crate::error::{Error, Result};
use crate::spec::{Kind, OF_LOADS, Probed};
use interlayer_core::Solution;
use polars::prelude::{Column, DataFrame, Float64Chunked, GroupsType, PolarsResult};

/// One number, measured on one mesh.
#[derive(Debug, Clone, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Record {
    pub quantity: String,
    /// A layer's or an interface's number, `total`, or a probe's name.
    pub part: String,
    pub h: f64,
    pub dofs: Option<usize>,
    pub value: f64,
    /// For an error, its size over that of the reference. None where the reference is zero.
    pub relative: Option<f64>,
    /// For an error, the distance to the next finer solution, if each mesh is nested in the next.
    pub change: Option<f64>,
    /// For a probe's reading, the same one recovered from the nodes around it.
    pub recovered: Option<f64>,
    /// That of the elements, in a sweep of degrees.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub degree: Option<usize>,
    /// The length of a step, in a sweep of steps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_step: Option<f64>,
    /// For a value whose steps an accuracy chose, a bound on its error in time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time_error: Option<f64>,
    /// For the area of a zone, that of the contact points at its edge. For a peak pressure, its drop to the next points.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub resolution: Option<f64>,
}

impl Record {
    pub fn of(solution: &Solution, quantity: &str, part: String, value: f64) -> Self {
        Self {
            quantity: quantity.to_owned(),
            part,
            h: solution.h(),
            dofs: Some(solution.dofs()),
            degree: Some(solution.discretization().order.degree()),
            time_step: solution.model().end().map(|end| end / solution.discretization().steps as f64),
            value,
            ..Self::default()
        }
    }

    /// What orders a series: the mesh size, over the degree where that rises, or else the time step where that falls.
    pub fn abscissa(&self) -> f64 {
        self.time_step.unwrap_or(self.h / self.degree.unwrap_or(1) as f64)
    }

    pub fn columns<'a>(records: impl Iterator<Item = &'a Self> + Clone) -> Vec<Column> {
        let all = || records.clone();
        let degrees: Vec<Option<u64>> = all().map(|r| r.degree.map(|degree| degree as u64)).collect();
        let degrees = degrees.iter().any(Option::is_some).then(|| Column::new("degree".into(), degrees));
        let columns = [
            Column::new("quantity".into(), all().map(|r| r.quantity.as_str()).collect::<Vec<&str>>()),
            Column::new("part".into(), all().map(|r| r.part.as_str()).collect::<Vec<&str>>()),
            Column::new("h".into(), all().map(|r| r.h).collect::<Vec<f64>>()),
            Column::new("dofs".into(), all().map(|r| r.dofs.map(|dofs| dofs as u64)).collect::<Vec<Option<u64>>>()),
            Column::new("value".into(), all().map(|r| r.value).collect::<Vec<f64>>()),
            Column::new("relative".into(), all().map(|r| r.relative).collect::<Vec<Option<f64>>>()),
            Column::new("change".into(), all().map(|r| r.change).collect::<Vec<Option<f64>>>()),
            Column::new("recovered".into(), all().map(|r| r.recovered).collect::<Vec<Option<f64>>>()),
        ];
        let optional = |name: &str, values: Vec<Option<f64>>| {
            values.iter().any(Option::is_some).then(|| Column::new(name.into(), values))
        };
        let others = [
            optional("time_step", all().map(|r| r.time_step).collect()),
            optional("time_error", all().map(|r| r.time_error).collect()),
            optional("resolution", all().map(|r| r.resolution).collect()),
        ];
        columns.into_iter().chain(degrees).chain(others.into_iter().flatten()).collect()
    }
}

/// One quantity of one part over the meshes, coarsest first.
#[derive(Debug, Clone, Default)]
pub(crate) struct Series {
    pub quantity: String,
    pub kind: Kind,
    pub part: String,
    /// Whether it is left to the data files.
    pub is_detail: bool,
    /// Whether its part is one of the study's regions.
    pub is_region: bool,
    /// [`Record::abscissa`] and value.
    pub values: Vec<(f64, f64)>,
    /// Mesh size and relative error.
    pub relative: Vec<(f64, f64)>,
    /// Mesh size with [`Record::change`], with [`Record::recovered`], and with [`Record::resolution`].
    pub changes: Vec<(f64, f64)>,
    pub recovered: Vec<(f64, f64)>,
    pub resolutions: Vec<(f64, f64)>,
    /// [`Record::time_error`] of its last value.
    pub time_error: f64,
    /// What rules an uncertainty out, whatever its values are.
    pub obstacle: Option<Cause>,
}

impl Series {
    pub fn is_error(&self) -> bool {
        matches!(self.kind, Kind::Error(_))
    }

    /// Whether it is a probe's.
    pub fn is_reading(&self) -> bool {
        crate::spec::Column::named(&self.quantity).is_some()
    }

    /// What it shares with those that it is small or large beside, such as `strain`.
    fn sort(&self) -> &str {
        match self
            .quantity
            .trim_start_matches(OF_LOADS)
            .trim_start_matches("recovered_")
            .trim_start_matches("weight_")
            .split_once('_')
        {
            Some(("pressure", "integral")) => "force",
            Some((_, sort @ ("force" | "area"))) | Some((sort, _)) => sort,
            None => &self.quantity,
        }
    }

    /// Whether it is a value of the same sort as `other`, and of the same part or of the whole.
    pub fn is_alike(&self, other: &Self) -> bool {
        // The reactions of a press fit are all zero, and small only beside its pressure.
        if other.sort() == "reaction" {
            return self.sort() == "reaction" || self.quantity == "pressure_integral";
        }
        (self.part == other.part || self.part == super::TOTAL)
            && matches!(self.kind, Kind::Value(_))
            && self.sort() == other.sort()
    }

    /// The size beside which it is small or not: the largest value among `all` that is alike.
    pub fn scale_among(&self, all: &[Self]) -> f64 {
        all.iter()
            .filter(|other| other.is_alike(self))
            .flat_map(|other| &other.values)
            .map(|point| point.1.abs())
            .fold(0.0, f64::max)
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
            .and_then(|frame| Ok(Self { series: group(&frame, &records)?, frame, records }))
            .map_err(|e| Error::output("results.parquet", e))
    }

    pub fn find(&self, quantity: &str, part: &str) -> Option<&Series> {
        self.series.iter().find(|series| series.quantity == quantity && series.part == part)
    }

    /// The size beside which a value is small or not: the largest of its kind, such as any strain of the same probe.
    pub fn scale_of(&self, series: &Series) -> f64 {
        series.scale_among(&self.series)
    }
}

fn group(frame: &DataFrame, records: &[Record]) -> PolarsResult<Vec<Series>> {
    let (quantity, part) = (frame.column("quantity")?.str()?, frame.column("part")?.str()?);
    let numbers = |name: &str| frame.column(name)?.f64();
    let (value, relative) = (numbers("value")?, numbers("relative")?);
    let (change, recovered) = (numbers("change")?, numbers("recovered")?);
    let groups = frame.group_by_stable(["quantity", "part"])?.into_groups();
    let rows: Vec<Vec<usize>> = match &*groups {
        GroupsType::Idx(groups) => {
            groups.all().iter().map(|rows| rows.iter().map(|&row| row as usize).collect()).collect()
        }
        GroupsType::Slice { groups, .. } => {
            groups.iter().map(|&[first, len]| (first as usize..(first + len) as usize).collect()).collect()
        }
    };
    let series = |rows: &Vec<usize>| {
        let points = |column: &Float64Chunked| {
            rows.iter().filter_map(|&row| Some((records[row].abscissa(), column.get(row)?))).collect()
        };
        let name = quantity.get(rows[0]).unwrap_or_default();
        Series {
            quantity: name.to_owned(),
            kind: Kind::of(name),
            is_detail: Probed::COMPONENTS.iter().any(|probed| probed.name == name),
            is_region: false,
            obstacle: None,
            part: part.get(rows[0]).unwrap_or_default().to_owned(),
            values: points(value),
            relative: points(relative),
            changes: points(change),
            recovered: points(recovered),
            resolutions: rows
                .iter()
                .filter_map(|&row| Some((records[row].abscissa(), records[row].resolution?)))
                .collect(),
            time_error: records[rows[rows.len() - 1]].time_error.unwrap_or(0.0),
        }
    };
    Ok(rows.iter().map(series).collect())
}
