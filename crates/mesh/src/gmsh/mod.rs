//! Gmsh's mesh files, as text or binary.

mod cursor;
mod sections;
mod types;

pub(super) use sections::has_header;

use super::content::{Content, precision};
use interlayer_support::text::decode;

/// An error begins with its line, or in a binary file with its byte.
pub(super) fn parse(bytes: &[u8]) -> Result<Content, String> {
    let text = (!sections::is_binary(bytes)).then(|| decode(bytes)).transpose().map_err(|why| format!("1: {why}"))?;
    let bytes = text.as_ref().map_or(bytes, |decoded| decoded.text.as_bytes());
    let mut mesh = sections::read(bytes)?;
    (mesh.hash, mesh.precision) =
        (xxhash_rust::xxh3::xxh3_128(bytes), precision(mesh.nodes.values().flatten().copied()));
    match (mesh.dim(), mesh.names.is_empty()) {
        (2.., _) => Ok(mesh),
        (0, false) => Err("1: it has physical names, but no element belongs to one, as when format 2.2 is saved with \
                           Mesh.SaveAll; turn that off, or save in format 4.1"
            .to_owned()),
        _ => Err("1: it has no physical surface or volume; name each layer in Gmsh".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exports() -> Vec<Vec<u8>> {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/meshes/exports");
        let names = ["default", "v40", "bin", "part", "param22", "quads", "hexahedra", "prisms", "pyramids"];
        names.iter().map(|name| std::fs::read(folder.join(name).with_extension("msh")).unwrap()).collect()
    }

    #[test]
    fn a_file_that_is_cut_short_is_refused() {
        let mut random = fastrand::Rng::with_seed(1);
        for file in exports() {
            assert!(parse(&file).is_ok());
            for _ in 0..150 {
                assert!(parse(&file[..random.usize(..file.trim_ascii_end().len())]).is_err());
            }
        }
    }

    /// An altered coordinate or name may leave a valid mesh. It then has to be whole, and no larger than its file.
    #[test]
    fn an_altered_file_is_refused_or_read_in_proportion() {
        let huge: [&[u8]; 6] = [b"99999999999999", b"-1", b"1e308", b"nan", &[0xff; 8], &[0xff, 0xff, 0xff, 0x7f]];
        let mut random = fastrand::Rng::with_seed(2);
        let mut refused = 0;
        for (original, _) in exports().iter().flat_map(|file| (0..400).map(move |n| (file, n))) {
            let mut file = original.clone();
            // Most counts follow the start of a line.
            let anywhere = random.usize(..file.len());
            let line = file[..anywhere].iter().rposition(|&byte| byte == b'\n').map_or(0, |n| n + 1);
            let at = if random.bool() { anywhere } else { line };
            let end = |length: usize| original.len().min(at + length);
            let (old, new) = match random.u8(..4) {
                0 => (at..end(1), vec![random.u8(..)]),
                1 => (at..end(random.usize(1..40)), Vec::new()),
                2 => (at..at, original[at..end(random.usize(1..40))].to_vec()),
                _ => {
                    let word = huge[random.usize(..huge.len())];
                    (at..end(if word.is_ascii() { 0 } else { word.len() }), word.to_vec())
                }
            };
            file.splice(old, new);
            let Ok(mesh) = parse(&file) else {
                refused += 1;
                continue;
            };
            let groups = (0..4).flat_map(|dim| mesh.names(dim).into_iter().map(move |name| (dim, name)));
            let tags: Vec<usize> = groups.flat_map(|(dim, name)| mesh.group(dim, &name).unwrap()).flatten().collect();
            assert!(tags.len() < file.len() && tags.iter().all(|tag| mesh.nodes[tag].iter().all(|x| x.is_finite())));
        }
        assert!(refused > 1800, "{refused}");
    }
}
