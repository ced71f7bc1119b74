//! The parts of an input file, and where their instances place them.

use super::cards::{Card, Line, Read};
use interlayer_support::text::excerpt;
use std::collections::BTreeSet;

/// Keywords that make or move nodes and elements. To skip them would give another mesh.
const GENERATORS: [&str; 8] =
    ["ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "import", "symmetricmodelgeneration"];

const MAX_PARTS: usize = 1000;

type Point = [f64; 3];

fn combination<const N: usize>(terms: [(f64, Point); N]) -> Point {
    std::array::from_fn(|c| terms.iter().map(|(factor, point)| factor * point[c]).sum())
}

fn dot(a: Point, b: Point) -> f64 {
    (0..3).map(|c| a[c] * b[c]).sum()
}

fn cross(a: Point, b: Point) -> Point {
    std::array::from_fn(|c| a[(c + 1) % 3] * b[(c + 2) % 3] - a[(c + 2) % 3] * b[(c + 1) % 3])
}

fn unit(line: &Line, a: Point) -> Read<Point> {
    let length = dot(a, a).sqrt();
    if length > 0.0 { Ok(a.map(|x| x / length)) } else { line.fail("these points give no axis; move them apart") }
}

/// The `n`-th point among some numbers. What is left out is zero.
fn point(numbers: &[f64], n: usize) -> Point {
    std::array::from_fn(|c| numbers.get(3 * n + c).copied().unwrap_or(0.0))
}

/// A rigid motion: the images of the origin and of the axes.
#[derive(Clone, Copy)]
pub(super) struct Placement(Point, [Point; 3]);

impl Placement {
    pub const NONE: Self = Self([0.0; 3], [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);

    pub fn of(&self, [x, y, z]: Point) -> Point {
        combination([(1.0, self.0), (x, self.1[0]), (y, self.1[1]), (z, self.1[2])])
    }

    /// A translation, and then a rotation in degrees about the axis through two points.
    fn of_instance(card: &Card) -> Read<Self> {
        let shift = card.data.first().map_or(Ok([0.0; 3]), |line| line.numbers().map(|numbers| point(&numbers, 0)))?;
        let Some(line) = card.data.get(1) else { return Ok(Self(shift, Self::NONE.1)) };
        let numbers = line.numbers()?;
        let (&[.., angle], 7, 2) = (&numbers[..], numbers.len(), card.data.len()) else {
            return line.fail("a rotation is one line of seven numbers; give two points of its axis and an angle");
        };
        let (centre, (sin, cos)) = (point(&numbers, 0), angle.to_radians().sin_cos());
        let axis = unit(line, combination([(1.0, point(&numbers, 1)), (-1.0, centre)]))?;
        // A quarter turn keeps a face exactly normal to an axis.
        let [sin, cos] = [sin, cos].map(|value| if angle % 90.0 == 0.0 { value.round() } else { value });
        let turned = |x: Point| combination([(cos, x), (sin, cross(axis, x)), ((1.0 - cos) * dot(axis, x), axis)]);
        Ok(Self(
            combination([(1.0, centre), (1.0, turned(combination([(1.0, shift), (-1.0, centre)])))]),
            Self::NONE.1.map(turned),
        ))
    }

    /// The origin, then any point on the x axis, then any point in the plane of x and y.
    pub fn of_system(card: &Card) -> Read<Self> {
        let Some(line) = card.data.first() else { return Ok(Self::NONE) };
        let numbers = line.numbers()?;
        let from_origin = |x: Point| combination([(1.0, x), (-1.0, point(&numbers, 0))]);
        if numbers.len() <= 3 {
            return Ok(Self(point(&numbers, 0), Self::NONE.1));
        }
        let along = from_origin(point(&numbers, 1));
        let (x, z) = match card.data.get(1) {
            Some(third) => (unit(line, along)?, unit(third, cross(along, from_origin(point(&third.numbers()?, 0))))?),
            None => (unit(line, [along[0], along[1], 0.0])?, [0.0, 0.0, 1.0]),
        };
        Ok(Self(point(&numbers, 0), [x, cross(z, x), z]))
    }
}

/// The cards in which numbers and names mean the same: those of a part and its instance, or all the others.
pub(super) struct Scope<'a> {
    /// That of the instance, or of a part in a file without instances. Empty for the others.
    pub name: String,
    pub placement: Placement,
    pub cards: Vec<&'a Card>,
    is_placed: bool,
}

/// The scopes, with the outermost last, and the keywords that have nothing to do with a mesh.
pub(super) fn scopes(cards: &[Card]) -> Read<(Vec<Scope<'_>>, Vec<String>)> {
    let scope =
        |name: &str| Scope { name: name.to_owned(), placement: Placement::NONE, cards: Vec::new(), is_placed: false };
    let (mut parts, mut outer) = (Vec::<(&str, Scope<'_>)>::new(), scope(""));
    // The part that is being read, with the card that opened it.
    let mut open: Option<(usize, &Card)> = None;
    let (mut skipped, mut seen) = (Vec::new(), BTreeSet::new());
    for card in cards {
        let part_named = |name: &str| parts.iter().position(|own| own.0.eq_ignore_ascii_case(name));
        match (&card.keyword[..], open) {
            ("part" | "instance", Some(_)) | ("endpart" | "endinstance", None) => {
                return card.line.fail("parts and instances do not begin and end in turn here; add what is missing");
            }
            ("part", None) if parts.len() >= MAX_PARTS || part_named(card.require("name")?).is_some() => {
                return card
                    .line
                    .fail(&format!("a part has this name already, or there are more than {MAX_PARTS}; remove it"));
            }
            ("part", None) => {
                open = Some((parts.len(), card));
                parts.push((card.require("name")?, scope(card.require("name")?)));
            }
            ("instance", None) => {
                let (name, part) = (card.require("name")?, card.require("part")?);
                let Some(n) = part_named(part) else {
                    return card
                        .line
                        .fail(&format!("there is no part `{}`; define it before its instance", excerpt(part)));
                };
                if parts[n].1.is_placed {
                    let problem =
                        "has a second instance, and only one is read; copy the part, or write the file without parts";
                    return card.line.fail(&format!("the part `{}` {problem}", excerpt(part)));
                }
                let own = &mut parts[n].1;
                (own.name, own.placement, own.is_placed, open) =
                    (name.to_owned(), Placement::of_instance(card)?, true, Some((n, card)));
            }
            ("endpart" | "endinstance", Some(_)) => open = None,
            ("assembly" | "endassembly", _) => {}
            ("node" | "element" | "nset" | "elset" | "surface" | "system", _) => {
                open.map_or(&mut outer, |(n, _)| &mut parts[n].1).cards.push(card);
            }
            (keyword, _) if GENERATORS.contains(&keyword) => {
                return card
                    .line
                    .fail(&format!("{} is not read; write the nodes and the elements out", excerpt(&card.title)));
            }
            (keyword, _) => {
                skipped.extend((!keyword.starts_with("end") && seen.insert(keyword)).then(|| excerpt(&card.title)))
            }
        }
    }
    if let Some((_, card)) = open {
        return card
            .line
            .fail(&format!("this {} has no end, so the file may be cut short; write it again", excerpt(&card.title)));
    }
    let has_instances = parts.iter().any(|own| own.1.is_placed);
    let (used, unused): (Vec<_>, Vec<_>) =
        parts.into_iter().map(|own| own.1).partition(|own| own.is_placed || !has_instances);
    skipped.extend(unused.iter().map(|own| format!("the part `{}`, which has no instance", excerpt(&own.name))));
    Ok((used.into_iter().chain([outer]).collect(), skipped))
}
