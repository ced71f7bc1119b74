//! Curved surfaces: contact on them converges to the closed forms, and a gap between them is the true one.

use crate::formulations::last_error;
use crate::harness::{Desk, assert_near, edit, number};
use std::f64::consts::PI;

const FIT: &str = include_str!("../../studies/press-fit.yaml");
const FIT_MESH: &str = include_str!("../../studies/press-fit.msh");
/// Lamé's pressure in that fit, for an interference of 0.02.
const FIT_PRESSURE: f64 = 287.0;

fn mesh(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/meshes/curved/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Changes the words of each line in a section of a mesh in format 2.2.
fn with_lines(mesh: &str, section: &str, change: impl Fn(Vec<String>) -> Vec<String>) -> String {
    let (head, rest) = mesh.split_once(&format!("${section}\n")).unwrap();
    let (lines, tail) = rest.split_once(&format!("$End{section}")).unwrap();
    let line = |line: &str| {
        if line.contains(' ') {
            change(line.split(' ').map(str::to_owned).collect()).join(" ")
        } else {
            line.to_owned()
        }
    };
    format!("{head}${section}\n{}\n$End{section}{tail}", lines.lines().map(line).collect::<Vec<_>>().join("\n"))
}

/// The same mesh without its mid-side nodes.
fn linear(mesh: &str) -> String {
    with_lines(mesh, "Elements", |mut words| {
        let (kind, corners) =
            [("8", ("1", 2)), ("9", ("2", 3)), ("11", ("4", 4))].into_iter().find(|own| own.0 == words[1]).unwrap().1;
        words[1] = kind.to_owned();
        words[..5 + corners].to_vec()
    })
}

/// The same mesh with x and y of each node written anew.
fn moved(mesh: &str, place: impl Fn([f64; 2]) -> [String; 2]) -> String {
    with_lines(mesh, "Nodes", |words| {
        [&words[..1], &place([1, 2].map(|n| words[n].parse().unwrap())), &words[3..]].concat()
    })
}

/// The model of a shipped study, on the mesh `m.msh`.
fn model_of(study: &str) -> String {
    let model = &study[study.find("model:").unwrap()..study.find("discretization:").unwrap()];
    model.replace("press-fit.msh", "m.msh").replace("pin.msh", "m.msh")
}

fn desk(model: &str, mesh: &str, keys: &str, refinements: usize) -> Desk {
    let desk = Desk::with(format!(
        "{model}discretization: {{{keys}}}\nsweep: {{refinements: {refinements}}}\nreport: {{formats: [svg]}}\n"
    ));
    desk.write("m.msh", mesh);
    desk
}

fn studied(model: &str, mesh: &str, keys: &str, refinements: usize) -> Desk {
    let desk = desk(model, mesh, keys, refinements);
    desk.ok("study s.yaml --out o");
    desk
}

fn value(desk: &Desk, quantity: &str) -> f64 {
    desk.series("o/quantities.csv", [quantity, "1"], "value")[0]
}

/// A cylinder or a sphere of radius 20 whose contact has the half-width 0.2, and Hertz's peak pressure.
fn hertz(is_sphere: bool) -> (String, f64) {
    let (modulus, a, radius) = (1e5 / 0.91, 0.2f64, 20.0f64);
    let (plane, pressure, peak) = match is_sphere {
        true => {
            ("axisymmetric", 4.0 * modulus * a.powi(3) / (3.0 * PI * radius.powi(3)), 2.0 * modulus * a / (PI * radius))
        }
        false => ("strain", PI * modulus * a * a / (8.0 * radius * radius), modulus * a / (2.0 * radius)),
    };
    let model = format!(
        "model:
  mesh: m.msh
  plane: {plane}
  layers: [{{region: round, young: 2e5, poisson: 0.3}}, {{region: block, young: 2e5, poisson: 0.3}}]
  interfaces: [{{surface: [arc, flat], tresca: 0}}]
  roller: [floor, axis]
  loads: [{{surface: cut, pressure: {pressure}}}]
"
    );
    (model, peak)
}

/// On linear and quadratic meshes that match or do not. The closed form is itself off by the share `slack`.
fn assert_converges(model: &str, meshes: [&str; 2], peak: f64, slack: f64) {
    for quadratic in meshes {
        for (mesh, element, allowed) in
            [(&linear(quadratic)[..], "p1", 0.015), (&linear(quadratic), "p2", 0.001), (quadratic, "p2", 0.001)]
        {
            let desk = studied(model, mesh, &format!("element: {element}"), 3);
            let error = (value(&desk, "peak_pressure") - peak).abs();
            let uncertainty = desk.series("o/quantities.csv", ["peak_pressure", "1"], "uncertainty")[0];
            assert!(
                error < allowed * peak && error <= uncertainty + slack * peak,
                "{element}: {error} ± {uncertainty}"
            );
            assert!(uncertainty < 5.0 * allowed * peak, "{element}: {uncertainty}");
        }
    }
}

#[test]
fn a_cylinder_has_the_peak_pressure_of_hertz() {
    let (model, peak) = hertz(false);
    assert_converges(&model, [&mesh("hertz.msh"), &mesh("hertz-matching.msh")], peak, 0.0);
}

#[test]
#[ignore = "full size"]
fn a_sphere_has_the_peak_pressure_of_hertz() {
    let (model, peak) = hertz(true);
    assert_converges(&model, [&mesh("hertz.msh"), &mesh("hertz-matching.msh")], peak, 0.0);
}

/// Lamé's pressure is 286.82 or 287.09, as it is taken on the one face or on the other.
#[test]
fn a_press_fit_has_the_pressure_of_lame() {
    assert_converges(&model_of(FIT), [FIT_MESH, &mesh("press-fit-matching.msh")], 286.955, 0.135 / 287.0);
}

/// The closed form does not tell the radius of the pin from that of the hole.
#[test]
#[ignore = "full size"]
fn a_pin_with_clearance_has_the_peak_pressure_of_persson() {
    let (study, unmatched) = (include_str!("../../studies/pin.yaml"), include_str!("../../studies/pin.msh"));
    assert_converges(&model_of(study), [unmatched, &mesh("pin-matching.msh")], 16.4963, 0.002 / 10.0);
}

#[test]
fn adapted_meshes_follow_the_surface_too() {
    let (model, peak) = hertz(false);
    let desk = Desk::with(format!(
        "{model}discretization: {{element: p2}}\nsweep: {{adaptive: {{dofs: 30000}}}}\nreport: {{formats: [svg]}}\n"
    ));
    desk.write("m.msh", linear(&mesh("hertz.msh")));
    desk.ok("study s.yaml --out o");
    assert_near(value(&desk, "peak_pressure"), peak, 0.003);
}

/// Lamé's tube with the radii 1 and 2, under a pressure of 1 in its bore.
fn tube(exact_z: &str) -> String {
    format!(
        "model:
  mesh: m.msh
  layers: [{{region: tube, young: 1.3, poisson: 0.3}}]
  roller: [cuts]
  supports: [{{surface: bore, normal_pressure: 1}}]
  exact: [x * (0.4 + 4 / (x^2 + y^2)) / 3, y * (0.4 + 4 / (x^2 + y^2)) / 3{exact_z}]
"
    )
}

/// A quarter of a ring in triangles, with so many cells around it and one through it.
fn ring(radii: [f64; 2], cells: usize) -> String {
    let mut text = "*Node\n".to_owned();
    for (n, radius) in (0..=cells).flat_map(|n| radii.map(|radius| (n, radius))) {
        let (sin, cos) = (n as f64 / cells as f64 * PI / 2.0).sin_cos();
        text += &format!("{}, {}, {}\n", 2 * n + 1 + usize::from(radius == radii[1]), radius * cos, radius * sin);
    }
    text += "*Element, type=CPE4, elset=tube\n";
    (0..cells)
        .for_each(|n| text += &format!("{}, {}, {}, {}, {}\n", n + 1, 2 * n + 1, 2 * n + 2, 2 * n + 4, 2 * n + 3));
    format!("{text}*Surface, name=bore\ntube, S4\n*Surface, name=cuts\n1, S1\n{cells}, S3\n")
}

#[test]
#[ignore = "full size"]
fn every_element_keeps_its_order_on_lames_tube() {
    for (element, order) in [("p1", 1.0), ("p2", 2.0), ("p3", 3.0)] {
        let desk = studied(&tube(""), &ring([1.0, 2.0], 4), &format!("element: {element}"), 5);
        assert_near(last_error(&desk, "energy_error", "relative_error")[1], order, 0.03);
        assert_near(last_error(&desk, "l2_error", "relative_error")[1], order + 1.0, 0.03);
    }
    let polygon =
        studied(&edit(&tube(""), "layers", "geometry: polygon\n  layers"), &ring([1.0, 2.0], 4), "element: p2", 4);
    assert!(last_error(&polygon, "energy_error", "relative_error")[1] < 0.1);
}

#[test]
#[ignore = "full size"]
fn p2_keeps_its_order_on_a_solid_tube() {
    for mesh in [linear(&mesh("tube.msh")), mesh("tube.inp")] {
        let desk = studied(&tube(", 0"), &mesh, "element: p2", 2);
        let [error, rate] = last_error(&desk, "energy_error", "relative_error");
        assert!(error < 0.005 && rate > 1.8, "{error} at the rate {rate}");
    }
}

/// Its facets sag by three times its thickness. The energy under a pressure of 1 is half its work.
#[test]
fn a_thin_ring_does_not_fold() {
    let model = tube("").split("  exact").next().unwrap().to_owned();
    let desk = desk(&model, &ring([1.0, 1.004], 5), "element: p2", 4);
    assert!(!desk.ok("study s.yaml --out o").err.contains("stay straight"));
    let (outer, energy) = (1.004f64.powi(2), desk.series("o/quantities.csv", ["energy", "total"], "value")[0]);
    assert_near(energy, PI / 4.0 * (0.4 + outer) / (outer - 1.0), 1e-4);
}

#[test]
fn a_probe_may_lie_on_the_surface_between_two_nodes() {
    let (sin, cos) = 0.3f64.sin_cos();
    let probes =
        format!("probes: [{{name: in, at: [{cos}, {sin}]}}, {{name: out, at: [{}, {}]}}]\n", 2.0 * cos, 2.0 * sin);
    for (element, allowed) in [("p1", 0.02), ("p2", 1e-3)] {
        let desk = studied(&(tube("") + &probes), &ring([1.0, 2.0], 4), &format!("element: {element}"), 3);
        for (name, radial) in [("in", 4.4 / 3.0), ("out", 2.8 / 3.0)] {
            assert_near(
                desk.series("o/quantities.csv", ["displacement_vertical", name], "value")[0],
                radial * sin,
                allowed,
            );
        }
    }
}

/// The fit with the journal's skin moved to this radius.
fn fit_with(radius: f64) -> String {
    moved(FIT_MESH, |x| {
        let own = x[0].hypot(x[1]);
        x.map(|x| if (own - 20.02).abs() < 1e-9 { x * radius / own } else { x }.to_string())
    })
}

#[test]
fn an_interference_is_kept_however_small_and_a_fit_without_one_has_no_pressure() {
    let desk = studied(&model_of(FIT), &linear(&fit_with(20.0001)), "element: p2", 1);
    assert_near(value(&desk, "peak_pressure"), FIT_PRESSURE / 200.0, 0.01);
    assert_near(value(&desk, "pressure_integral"), FIT_PRESSURE / 200.0 * 40.0 * PI, 0.005);
    assert_eq!(value(&studied(&model_of(FIT), &linear(&fit_with(20.0)), "", 1), "peak_pressure"), 0.0);
}

/// The pressure goes with the clearance if the load does, since the arc of contact then stays.
#[test]
fn a_small_clearance_is_kept_in_a_wide_plate() {
    let (study, mesh) = (include_str!("../../studies/pin.yaml"), include_str!("../../studies/pin.msh"));
    let tight = moved(mesh, |[x, y]| {
        let is_skin = (x.hypot(y + 0.002) - 9.998).abs() < 1e-10;
        if is_skin { [x * 9.99998 / 9.998, (y + 0.002) * 9.99998 / 9.998 - 2e-5] } else { [x, y] }
            .map(|x| x.to_string())
    });
    let desk = studied(&edit(&model_of(study), "-5000", "-50"), &tight, "element: p2", 2);
    assert_near(value(&desk, "peak_pressure"), 0.164963, 0.003);
}

#[test]
fn coordinates_of_six_digits_still_give_the_circles() {
    let rounded = moved(FIT_MESH, |x| x.map(|x| format!("{x:.5e}")));
    let desk = desk(&model_of(FIT), &linear(&rounded), "element: p2", 2);
    let run =
        desk.run("study s.yaml --out o").expect(0, &["curved: `bore`, `inside`, `outside`, `skin`", "a gap of -0.02"]);
    assert!(!run.err.contains("interpolated"));
    assert_near(value(&desk, "peak_pressure"), FIT_PRESSURE, 0.003);
}

#[test]
#[ignore = "full size"]
fn every_method_keeps_its_order_in_a_fit() {
    for (law, keys, order) in [
        ("coulomb: 0.15", "element: p2, formulation: nitsche", 2.0),
        ("coulomb: 0.15", "element: p2, multiplier: dual", 2.0),
        ("coulomb: 0.15", "element: p3", 3.0),
        ("bonded: true", "element: p2", 2.0),
        ("sliding: true", "element: p2", 2.0),
    ] {
        let desk =
            studied(&edit(&model_of(FIT), "coulomb: 0.15", &format!("{law}, gap: -0.02")), &fit_with(20.0), keys, 2);
        assert_near(last_error(&desk, "energy_error", "relative_error")[1], order, 0.05);
        assert_near(value(&desk, "peak_pressure"), FIT_PRESSURE, 0.003);
    }
}

#[test]
fn a_shaft_that_turns_in_its_bush_changes_nothing() {
    let held = |turn: f64| {
        format!("clamped: [outside]\n  supports: [{{surface: inside, displacement: [-{turn} * y, {turn} * x]}}]")
    };
    let [still, turned] = [0.0, 0.01].map(|turn| {
        let model =
            edit(&edit(&model_of(FIT), "clamped: [outside, inside]", &held(turn)), "coulomb: 0.15", "tresca: 0");
        let desk = studied(&model, FIT_MESH, "element: p2", 1);
        assert_eq!(value(&desk, "shear_force"), 0.0);
        ["peak_pressure", "pressure_integral"].map(|quantity| value(&desk, quantity))
    });
    still.into_iter().zip(turned).for_each(|(still, turned)| assert_near(turned, still, 1e-4));
}

#[test]
fn naming_a_lip_beside_the_contact_makes_no_gap_of_the_chords() {
    let model = "model:
  mesh: m.msh
  layers: [{region: cap, young: 2e5, poisson: 0.3}, {region: base, young: 2e5, poisson: 0.3}]
  interfaces: [{surface: [arc, seat], coulomb: 0.2}]
  roller: [floor, axis]
  loads: [{surface: top, pressure: 10}]
";
    let [arc, with_lip] = ["[arc,", "[underside,"].map(|face| {
        let desk = studied(&edit(model, "[arc,", face), &mesh("seat.msh"), "element: p2", 1);
        assert_near(value(&desk, "contact_area"), 1.2, 0.002);
        value(&desk, "pressure_integral")
    });
    assert_near(with_lip, arc, 0.005);
}

/// Between rollers, both layers are in an even stress whose pressure on the wave is at most 10.
#[test]
fn two_meshes_of_a_spline_touch_and_the_doubt_is_named() {
    let model = "model:
  mesh: m.msh
  layers: [{region: upper, young: 2e5, poisson: 0.3}, {region: lower, young: 2e5, poisson: 0.3}]
  interfaces: [{surface: wave, tresca: 100}]
  roller: [walls]
  loads: [{surface: top, pressure: 10}]
";
    for mesh in [linear(&mesh("spline.msh")), mesh("spline.msh")] {
        let desk = desk(model, &mesh, "element: p2", 2);
        desk.run("study s.yaml --out o")
            .expect(0, &["cannot tell", "give it as `gap`", "interpolated between its nodes"]);
        assert_near(value(&desk, "peak_pressure"), 10.0, 0.005);
        assert!(desk.csv("o/interfaces.csv").iter().all(|row| number(row, "pressure") > 5.0));
    }
}

#[test]
#[ignore = "full size"]
fn the_shipped_fits_meet_their_expectations() {
    for study in ["press-fit", "pin"] {
        assert!(Desk::new().ok(&format!("check {study}")).out.contains("met"));
    }
}
