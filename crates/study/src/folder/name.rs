//! Users' names for things as names of files.

use std::path::{Path, PathBuf};

/// Windows keeps these for devices, whatever follows a dot.
fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&stem.as_str())
        || port.is_some_and(|port| port.chars().count() == 1 && "0123456789¹²³".contains(port))
}

/// One harmless component of a path on Unix. Version 0.1.0 named its folders so.
fn unix_name(name: &str) -> String {
    let plain = name.chars().take(60).map(|c| if c.is_control() || "/\\:".contains(c) { '_' } else { c });
    let plain: String = plain.collect();
    match plain.trim().trim_start_matches('.') {
        "" => "study".to_owned(),
        plain => plain.to_owned(),
    }
}

/// One harmless component of a path on any system.
pub(crate) fn file_name(name: &str) -> String {
    match unix_name(name).replace(['<', '>', '"', '|', '?', '*'], "_").trim_end_matches(['.', ' ']) {
        "" => "study".to_owned(),
        plain if is_device(plain) => format!("_{plain}"),
        plain => plain.to_owned(),
    }
}

/// The folder for a name. One that version 0.1.0 made is kept, since it holds saved solves.
pub(crate) fn folder_under(parent: &str, name: &str) -> PathBuf {
    let former = Path::new(parent).join(unix_name(name));
    if cfg!(unix) && former.is_dir() { former } else { Path::new(parent).join(file_name(name)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_allowed_on_windows() {
        let cases = [
            ("a<b>c:d\"e/f\\g|h?i*j", "a_b_c_d_e_f_g_h_i_j"),
            ("v1. . ", "v1"),
            (". .", "study"),
            ("con", "_con"),
            ("Nul .txt", "_Nul .txt"),
            ("LPT²", "_LPT²"),
            ("com10", "com10"),
            ("Béton 2.5", "Béton 2.5"),
        ];
        for (name, expected) in cases {
            assert_eq!(file_name(name), expected);
        }
    }
}
