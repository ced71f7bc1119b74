//! Numbers as people read them.

pub(crate) use interlayer_support::text::{excerpt, significant};

/// `134.94 ± 0.31`. The uncertainty is rounded up to two digits, and widened by what rounding the value to those may cost.
pub(crate) fn plus_or_minus(value: f64, uncertainty: f64) -> String {
    let power = uncertainty.max(1e-7 * value.abs()).log10().floor() - 1.0;
    if !power.is_finite() {
        return format!("{} ± {uncertainty}", significant(value, 6));
    }
    let step = 10f64.powf(power);
    let rounded = (value / step).round() * step + 0.0;
    let bar = ((uncertainty + (rounded - value).abs()) / step - 1e-6).ceil() * step;
    match rounded.abs().max(bar) {
        size if (1e-3..1e7).contains(&size) => format!("{rounded:.0$} ± {bar:.0$}", (-power).max(0.0) as usize),
        _ => format!("{} ± {}", significant(rounded, 9), significant(bar, 3)),
    }
}

/// A mesh size: `1/64` for a reciprocal power of two, else a decimal.
pub(crate) fn mesh_size(h: f64) -> String {
    let n = 1.0 / h;
    if (2.0..1e9).contains(&n) && n.fract() == 0.0 && (n as u64).is_power_of_two() {
        format!("1/{n}")
    } else {
        significant(h, 4)
    }
}

/// `1,282,905`.
pub(crate) fn grouped(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

pub(crate) fn bytes(count: f64) -> String {
    if count < 1e9 {
        format!("{} MB", significant(count / 1e6, 2))
    } else {
        format!("{} GB", significant(count / 1e9, 2))
    }
}

/// A span of time, roughly.
pub(crate) fn duration(span: std::time::Duration) -> String {
    match span.as_secs() {
        seconds @ ..100 => format!("{} s", seconds.max(1)),
        seconds @ ..6000 => format!("{} min", (seconds + 30) / 60),
        seconds => format!("{:.1} h", seconds as f64 / 3600.0),
    }
}

/// `3/4` or `−2` where a small fraction is exact, else a decimal.
pub(crate) fn fraction(value: f64) -> String {
    let is_whole = |below: &f64| (value * below - (value * below).round()).abs() < 1e-9;
    let text = match [1.0, 2.0, 3.0, 4.0, 8.0].into_iter().find(is_whole) {
        Some(below) if below > 1.0 => format!("{}/{below}", (value * below).round()),
        _ => significant(value, 3),
    };
    text.replace('-', "−")
}
