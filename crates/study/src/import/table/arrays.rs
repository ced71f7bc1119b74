//! One series that a program hands over as two arrays.

use super::{TableOptions, TableSeries};
use crate::value::choice::{ColumnKind, NormChoice};

/// They are errors unless the options say that they are values.
pub(crate) fn series_of(h: &[f64], entries: &[f64], options: &TableOptions) -> Result<TableSeries, String> {
    let is_error = options.kind != ColumnKind::Values;
    let name = if is_error { "errors" } else { "values" };
    if h.len() != entries.len() || h.len() < 2 {
        return Err(format!("h has {} entries and {name} {}; give both the same, two or more", h.len(), entries.len()));
    }
    if let Some(order) = options.order.filter(|order| !TableOptions::ORDERS.contains(order)) {
        return Err(format!("order is {order}; give a number from 0.25 to 12"));
    }
    for (n, (&size, &entry)) in h.iter().zip(entries).enumerate() {
        let fault = match options.reference {
            _ if !(1e-100..1e100).contains(&size) => format!("h[{n}] is {size}; give a positive number"),
            _ if h[..n].contains(&size) => format!("h[{n}] repeats {size}; keep one entry per mesh"),
            _ if !entry.is_finite() => format!("{name}[{n}] is {entry}; give a finite number, or leave that mesh out"),
            _ if is_error && entry < 0.0 => format!("errors[{n}] is {entry}; give the errors' sizes, or pass values"),
            Some(reference) if reference >= size => {
                format!("h[{n}] is {size}, not coarser than the reference; leave that mesh out")
            }
            _ => continue,
        };
        return Err(fault);
    }
    let mut points: Vec<(f64, f64)> = h.iter().copied().zip(entries.iter().copied()).collect();
    points.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ok(TableSeries { name: name.to_owned(), is_error, is_l2: options.norm == NormChoice::L2, points })
}
