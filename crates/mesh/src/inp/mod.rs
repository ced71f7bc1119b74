//! The meshes in the input files of Abaqus and CalculiX.

mod cards;
mod elements;
mod parts;
mod sets;
mod types;

pub use cards::{Files, MAX_MESH_BYTES};

use super::content::Content;
use cards::Deck;
use elements::Mesh;
use interlayer_support::text::decode;
use sets::Sets;
use std::path::Path;

/// A note lists so many of the things that were skipped.
const MOST_LISTED: usize = 30;

/// Whether its name or its first line says so. CalculiX writes such files with the ending .msh too.
pub(super) fn is_input(name: &str, bytes: &[u8]) -> bool {
    Path::new(name).extension().is_some_and(|ending| ending.eq_ignore_ascii_case("inp"))
        || decode(bytes).is_ok_and(|own| own.text.trim_start().starts_with('*'))
}

/// An error begins with a file's name and its line.
pub(super) fn parse(name: &str, bytes: &[u8], files: Files<'_>) -> Result<Content, String> {
    let deck = Deck::read(name, bytes, files)?;
    let (scopes, mut skipped) = parts::scopes(&deck.cards)?;
    let (mut content, mut others) = Sets::read(Mesh::read(&scopes)?, &scopes)?.finish();
    others.sort();
    others.dedup();
    skipped.extend(others);
    let more =
        skipped.len().checked_sub(MOST_LISTED + 1).map_or(String::new(), |more| format!(", and {} more", more + 1));
    let skipped = skipped[..skipped.len().min(MOST_LISTED)].join(", ") + &more;
    let note = format!("only the mesh is taken from the input file, so these were skipped: {skipped}");
    content.notes.extend((!skipped.is_empty()).then_some(note));
    content.hash = deck.hash.digest128();
    match content.dim() {
        2.. => Ok(content),
        _ => Err(format!(
            "{name}:1: it has no set of plane or solid elements of a type that is read; give each layer an `elset`"
        )),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample(name: &str) -> Vec<u8> {
        std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/meshes/inp").join(name)).unwrap()
    }

    fn read(file: &[u8]) -> Result<Content, String> {
        parse("a.inp", file, &|name| {
            if name == "nodes.inc" { Ok(sample(name)) } else { Err("it is not there".to_owned()) }
        })
    }

    /// A cut or altered file may still be a mesh. It then has to be whole, and in proportion to the file.
    #[test]
    fn a_cut_or_altered_file_is_refused_with_its_line_or_read_in_proportion() {
        let words = [
            "99999999999",
            "4294967295",
            "-1",
            "1e308",
            "nan",
            ",",
            "\"",
            "\n*",
            ", generate",
            "\n*Include, input=a.inp\n",
            "é",
        ];
        let (mut random, mut refused) = (fastrand::Rng::with_seed(3), 0);
        for original in ["assembly.inp", "calculix.inp"].map(sample) {
            assert!(read(&original).is_ok());
            for _ in 0..3000 {
                let (mut file, at) = (original.clone(), random.usize(..original.len()));
                let end = |length: usize| original.len().min(at + length);
                let (old, new) = match random.u8(..5) {
                    0 => (at..end(1), vec![random.u8(..)]),
                    1 => (at..end(random.usize(1..40)), Vec::new()),
                    2 => (at..at, original[at..end(random.usize(1..80))].to_vec()),
                    3 => (at..original.len(), Vec::new()),
                    _ => (at..at, words[random.usize(..words.len())].into()),
                };
                file.splice(old, new);
                let mesh = match read(&file) {
                    Ok(mesh) => mesh,
                    Err(message) => {
                        assert!(
                            message.split(':').nth(1).is_some_and(|line| line.parse::<usize>().is_ok()),
                            "{message}"
                        );
                        refused += 1;
                        continue;
                    }
                };
                let groups = (0..4).flat_map(|dim| mesh.names(dim).into_iter().map(move |name| (dim, name)));
                let of_group = |(dim, name): (usize, String)| {
                    mesh.group(if dim == 0 { mesh.dim() - 1 } else { dim }, &name).unwrap_or_default()
                };
                let tags: Vec<usize> = groups.flat_map(of_group).flatten().collect();
                assert!(
                    tags.len() < file.len() && tags.iter().all(|tag| mesh.nodes[tag].iter().all(|x| x.is_finite()))
                );
            }
        }
        assert!(refused > 3000, "{refused}");
    }

    #[test]
    fn includes_cannot_loop_or_multiply() {
        let own = |_: &str| Ok(b"*INCLUDE, INPUT=../x/a.inp\n".to_vec());
        assert!(parse("a.inp", &own("").unwrap(), &own).is_err_and(|why| why.contains("includes itself")));
        let doubling = |name: &str| {
            Ok(if name.len() < 14 { format!("*include,input={name}x\n").repeat(2).into_bytes() } else { Vec::new() })
        };
        assert!(parse("a", &doubling("a").unwrap(), &doubling).is_err_and(|why| why.contains("1000 included files")));
    }

    #[test]
    fn sets_cannot_outgrow_the_mesh() {
        let mesh = "*node\n1,0,0\n2,1,0\n3,0,1\n*element,type=cpe3,elset=all\n1,1,2,3\n";
        let wide = read(format!("{mesh}*nset,nset=n,generate\n1,4000000000,2\n").as_bytes()).unwrap();
        assert_eq!(wide.node_sets.values().map(|set| set.len()).collect::<Vec<_>>(), [2]);
        let many = format!("{mesh}*nset,nset=n,generate\n{}", "1,3\n".repeat(20_000));
        assert!(read(many.as_bytes()).is_err_and(|why| why.contains("more than 32 members")));
    }
}
