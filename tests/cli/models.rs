//! Each kind of model against an exact solution or an independent value.

use crate::harness::*;

/// Solves a study on one mesh, and returns its desk.
fn solve(study: &str, flags: &str) -> Desk {
    let desk = Desk::with(study);
    desk.ok(&format!("solve s.yaml --out out --formats svg {flags}"));
    desk
}

fn probe(desk: &Desk, n: usize, column: &str) -> f64 {
    number(&desk.csv("out/probes.csv")[n], column)
}

fn norms(desk: &Desk) -> Vec<f64> {
    desk.json("out/solution.json")["layers"]
        .as_array()
        .unwrap()
        .iter()
        .map(|layer| layer["energy_norm"].as_f64().unwrap())
        .collect()
}

/// The relative errors of a study, by quantity and part, on its finest mesh.
fn error(desk: &Desk, quantity: &str) -> f64 {
    let rows = desk.csv("out/all_errors.csv");
    number(rows.iter().rfind(|row| row["quantity"] == quantity && row["part"] == "total").unwrap(), "relative_error")
}

/// Two layers between rollers under a uniform pressure of 3. With λ + 2μ = 3 and 6, the strains are −1 and −1/2.
fn patch_test(size: &str, up: &str, discretization: &str) -> String {
    let zeros = if up == "z" { "0, 0" } else { "0" };
    format!(
        "model:
  {size}
  layers:
    - {{thickness: 0.5, young: 2.5, poisson: 0.25, exact: [{zeros}, 0.25 - {up}]}}
    - {{thickness: 0.5, young: 5, poisson: 0.25, exact: [{zeros}, -{up}/2]}}
  interfaces: [{{tresca: 0.1}}]
  walls: roller
  loads: [{{pressure: 3}}]
discretization: {{{discretization}}}
solver: {{tolerance: 1e-12}}
sweep: {{h: [0.5, 0.4]}}
report: {{formats: [svg]}}
"
    )
}

#[test]
fn the_patch_test_passes_to_rounding_on_meshes_that_do_not_match() {
    let shapes = [("size: [1.3]", "y"), ("size: [1.3]\n  plane: axisymmetric", "y"), ("size: [1, 0.9]", "z")];
    let spaces = [
        "layer_scales: [0.7, 1]",
        "layer_scales: [1, 0.6], contact_scale: 1.4, multiplier: p0",
        "layer_scales: [0.8, 1.2], element: p2",
    ];
    for ((size, up), discretization) in shapes.into_iter().flat_map(|shape| spaces.map(|space| (shape, space))) {
        let desk = Desk::with(patch_test(size, up, discretization));
        desk.run("study s.yaml --out out").expect(0, &["direct", "because"]);
        assert!(error(&desk, "energy_error") < 1e-12, "{size}, {discretization}: {}", error(&desk, "energy_error"));
    }
}

#[test]
fn p2_converges_at_rate_two_with_either_multiplier() {
    for multiplier in ["p1", "p0"] {
        let desk = Desk::new();
        desk.ok(&format!("study 2d-manufactured-p2 --finest 1/32 --out out --formats svg --multiplier {multiplier}"));
        let rate = number(&desk.csv("out/rates.csv")[2], "rate");
        // A constant multiplier limits the rate to 3/2 in theory.
        assert!(
            if multiplier == "p1" { (rate - 2.0).abs() < 0.05 } else { rate > 1.5 }
                && error(&desk, "energy_error") < 5e-3,
            "{multiplier}: {rate}"
        );
    }
}

/// A column under its own weight has a quadratic displacement, and so has one with a patch of body force.
#[test]
fn p2_is_exact_for_weights_given_per_layer_and_by_patches() {
    let desk = Desk::with(
        "model:
  size: [1, 1]
  layers:
    - {thickness: 1, young: 1, poisson: 0, body_force: [0, 0, -2], exact: [0, 0, (z - 2)^2 - 3.5]}
    - {thickness: 1, young: 1, poisson: 0, exact: [0, 0, z^2/2 - 3*z],
       patches: [{x: [0, 0.3], force: [0, 0, -1]}, {x: [0.3, 1], force: [0, 0, -1]}]}
  interfaces: [bonded]
  walls: free
discretization: {element: p2}
sweep: {h: [1, 0.5]}",
    );
    desk.ok("study s.yaml --out out --formats svg");
    assert!(error(&desk, "energy_error") < 1e-8);
}

#[test]
fn the_inf_sup_constant_shows_where_the_multiplier_turns_unstable() {
    let constant = |keys: &str, flags: &str| {
        let desk = solve(&format!("{SMALL}analysis: {{inf_sup: true}}\ndiscretization: {{{keys}}}"), flags);
        desk.json("out/solution.json")["inf_sup"].as_f64().unwrap()
    };
    let [coarse, fine] = ["--h 1/8", "--h 1/32"].map(|h| constant("", h));
    assert!(fine > 0.1 && (coarse / fine - 1.0).abs() < 0.05, "{coarse}, {fine}");
    assert!(constant("contact_scale: 2", "--h 1/8") > 0.1);
    assert_eq!(constant("contact_scale: 0.5", "--h 1/8"), 0.0);
    assert_eq!(constant("multiplier: p0", "--h 1/8"), 0.0);
    assert!(constant("multiplier: p0, element: p2", "--h 1/8") > 0.1);
}

/// With one cell of height 1 per layer and two across, each side has one free contact node. Its stiffness in the
/// V-norm follows from three gradients; G is 2/3 and N is 1.
#[test]
fn the_inf_sup_constant_of_a_tiny_mesh_is_the_one_by_hand() {
    let layer = "{thickness: 1, young: 7, poisson: 0.3}";
    let desk = solve(
        &format!(
            "model: {{size: [2], layers: [{layer}, {layer}], interfaces: [{{tresca: 1}}]}}\nanalysis: {{inf_sup: true}}"
        ),
        "--h 1",
    );
    // A face node against itself, and against the node above it, which only the upper layer leaves free.
    let own = [[1.5, -0.25], [-0.25, 1.5]];
    let across = [[-0.5, 0.25], [0.25, -1.0]];
    let inverse =
        |[[a, b], [c, d]]: [[f64; 2]; 2]| [[d, -b], [-c, a]].map(|row| row.map(|entry| entry / (a * d - b * c)));
    let times =
        |a: [[f64; 2]; 2], b: [[f64; 2]; 2]| [0, 1].map(|i| [0, 1].map(|j| a[i][0] * b[0][j] + a[i][1] * b[1][j]));
    let plus = |a: [[f64; 2]; 2], sign: f64, b: [[f64; 2]; 2]| [0, 1].map(|i| [0, 1].map(|j| a[i][j] + sign * b[i][j]));
    let [[a, b], [_, d]] =
        plus(inverse(own), 1.0, inverse(plus(own, -1.0, times(across, times(inverse(own), across)))));
    let least = (a + d) / 2.0 - ((a - d) / 2.0).hypot(b);
    let found = desk.json("out/solution.json")["inf_sup"].as_f64().unwrap();
    assert!((found / (2.0 / 3.0 * least.sqrt()) - 1.0).abs() < 1e-5, "{found} for {}", 2.0 / 3.0 * least.sqrt());
}

/// A block on a roller floor, free at two sides, under a pressure of 1: the strains are a column of the compliance.
#[test]
fn anisotropic_materials_have_their_stated_compliance() {
    let strains = |material: &str| {
        let study = format!(
            "model: {{size: [1, 1], layers: [{{thickness: 1, {material}}}], loads: [{{pressure: 1}}],
  walls: {{left: roller, front: roller, floor: roller, sides: free}}}}
probes: [{{name: p, layer: 1, at: [0.3, 0.4, 0.6]}}]"
        );
        let desk = solve(&study, "--h 0.5");
        ["xx", "yy", "zz"].map(|part| probe(&desk, 0, &format!("strain_{part}")))
    };
    let general =
        "stiffness: [[4,1,1,0,0,0], [1,3,0,0,0,0], [1,0,2,0,0,0], [0,0,0,1,0,0], [0,0,0,0,1,0], [0,0,0,0,0,1]]";
    let cases = [
        ("orthotropic: {young: [10, 5, 2], poisson: [0.1, 0.2, 0.3], shear: [1, 2, 3]}", [0.03, 0.04, -0.5]),
        (
            "transverse: {young_horizontal: 2, young_vertical: 4, poisson_horizontal: 0.1, poisson_vertical: 0.3, shear_vertical: 1}",
            [0.075, 0.075, -0.25],
        ),
        (general, [3.0 / 19.0, -1.0 / 19.0, -11.0 / 19.0]),
    ];
    for (material, expected) in cases {
        let found = strains(material);
        assert!((0..3).all(|c| (found[c] - expected[c]).abs() < 1e-8), "{material}: {found:?}");
    }
}

#[test]
fn anisotropy_in_2d_is_about_the_upright_axis_on_both_back_ends() {
    let with = |material: &str| edit(SMALL, "young: 1e4, poisson: 0.3", material);
    let transverse = with(
        "transverse: {young_horizontal: 2e3, young_vertical: 4e3, poisson_horizontal: 0.25, poisson_vertical: 0.3, shear_vertical: 900}",
    );
    let orthotropic = with("orthotropic: {young: [2e3, 4e3, 2e3], poisson: [0.15, 0.3, 0.25], shear: [900, 900, 800]}");
    let [a, b] = [(transverse, "multigrid"), (orthotropic, "direct")]
        .map(|(study, backend)| norms(&solve(&study, &format!("--h 1/32 --backend {backend}"))));
    assert!((0..2).all(|layer| (a[layer] / b[layer] - 1.0).abs() < 1e-7));
}

/// A block under a pressure of 1 and a pull along its top. It has no support but the contact.
fn block(law: &str, pull: f64, dim: usize) -> Desk {
    let (size, traction) =
        if dim == 2 { ("4", format!("{pull}, -1")) } else { ("2, 2", format!("{}, {}, -1", 0.6 * pull, 0.8 * pull)) };
    Desk::with(format!(
        "model:
  size: [{size}]
  layers: [{{thickness: 0.25, young: 100, poisson: 0.3}}, {{thickness: 0.5, young: 1000, poisson: 0.3}}]
  interfaces: [{law}]
  walls: free
  loads: [{{traction: [{traction}]}}]
report: {{formats: [svg]}}"
    ))
}

#[test]
fn a_block_slides_away_at_coulombs_threshold() {
    for (dim, h) in [(2, 0.25), (3, 0.5)] {
        let held = block("{coulomb: 0.5}", 0.49, dim);
        held.ok(&format!("solve s.yaml --h {h} --out out"));
        for row in held.csv("out/interfaces.csv") {
            let shear = number(&row, "shear_x").hypot(number(&row, "shear_y"));
            let excess = shear - 0.5 * number(&row, "pressure");
            assert!(excess < 1e-5 && (row["status"] != "slip" || excess > -1e-5), "{row:?}");
        }
        assert!(held.json("out/solution.json")["interfaces"][0]["slip_fraction"].as_f64().unwrap() > 0.2);
        block("{coulomb: 0.5}", 0.51, dim)
            .run(&format!("solve s.yaml --h {h}"))
            .expect(3, &["layer 1", "no equilibrium"]);
    }
}

#[test]
fn friction_that_varies_holds_a_block_up_to_its_integral() {
    // Both bounds have the mean 0.3.
    for law in ["{tresca: 0.15*x}", "{tresca: 0.1, patches: [{x: [0, 1.8], tresca: 0.1 + 0.8/1.875}]}"] {
        block(law, 0.29, 2).ok("solve s.yaml --h 0.25");
        block(law, 0.31, 2).run("solve s.yaml --h 0.25").expect(3, &["layer 1"]);
    }
    block("{tresca: 1 - x}", 0.0, 2).run("solve s.yaml --h 0.25").expect(2, &["s.yaml:4:", "0 or more"]);
}

#[test]
fn every_law_gives_one_solution_on_both_back_ends_and_by_both_methods() {
    for law in ["{coulomb: 0.3}", "bonded", "sliding", "{spring: 5e3}"] {
        let study = edit(SMALL, "{tresca: 20}", law);
        let all = ["--backend multigrid", "--backend direct", "--method ldm"]
            .map(|flags| norms(&solve(&study, &format!("--h 1/16 {flags}"))));
        assert!(
            all.iter().all(|other| (0..2).all(|layer| (other[layer] / all[0][layer] - 1.0).abs() < 1e-6)),
            "{law}: {all:?}"
        );
    }
}

#[test]
fn bonded_layers_of_one_material_are_one_layer() {
    let two = edit(&edit(SMALL, "{tresca: 20}", "bonded"), "young: 2e3, poisson: 0.35", "young: 1e4, poisson: 0.3");
    let one = "model: {size: [2], layers: [{thickness: 1, young: 1e4, poisson: 0.3}], loads: [{x: [0.9, 1.1], pressure: 450}]}\n";
    for keys in ["", "discretization: {element: p2}"] {
        let [two, one] = [&two, one].map(|study| norms(&solve(&format!("{study}{keys}"), "--h 1/8")));
        assert!((two[0].hypot(two[1]) / one[0] - 1.0).abs() < 1e-8);
    }
}

#[test]
fn springs_slip_by_the_shear_over_their_stiffness() {
    let desk = solve(&edit(SMALL, "{tresca: 20}", "{spring: 5e3}"), "--h 1/16");
    let rows = desk.csv("out/interfaces.csv");
    assert!(rows.iter().any(|row| number(row, "shear_x") > 1.0));
    assert!(
        rows.iter().all(|row| (number(row, "shear_x") + 5e3 * number(row, "slip_x")).abs() < 1e-5
            && number(row, "gap").abs() < 1e-9)
    );
}

#[test]
fn a_sliding_interface_carries_tension() {
    let rows =
        solve(&edit(&edit(SMALL, "{tresca: 20}", "sliding"), "-450", "450"), "--h 1/8").csv("out/interfaces.csv");
    assert!(
        rows.iter().all(|row| number(row, "shear_x") == 0.0 && number(row, "gap").abs() < 1e-9)
            && number(&rows[8], "pressure") < -10.0
    );
}

/// BISAR's microstrains in the AMADEUS comparison (European Commission, 2000), as tabulated by the ALVA package.
fn assert_bisar(study: &str, expected: [f64; 3], tolerance: f64) {
    let desk = Desk::new();
    desk.ok(&format!("study {study} --out out --formats svg"));
    for (n, column) in ["strain_horizontal", "strain_vertical", "strain_vertical"].into_iter().enumerate() {
        let found = 1e6 * probe(&desk, n, column);
        assert!((found - expected[n]).abs() <= (tolerance * expected[n].abs()).max(2.0), "{study}, probe {n}: {found}");
    }
}

#[test]
fn the_axisymmetric_pavements_match_bisar() {
    assert_bisar("amadeus-bonded", [100.5, -251.7, -185.0], 0.01);
    assert_bisar("amadeus-sliding", [120.0, -1.0, -217.0], 0.01);
}

#[test]
#[ignore = "full size"]
fn the_bonded_pavement_in_3d_matches_bisar() {
    assert_bisar("amadeus-bonded-3d", [100.5, -251.7, -185.0], 0.03);
}

/// With ν = 0 between rollers, the force through any section is the load: here that of two wheels.
#[test]
fn wheels_carry_their_whole_force() {
    let desk = solve(
        "model:
  size: [2, 1]
  layers: [{thickness: 0.5, young: 1, poisson: 0}, {thickness: 0.5, young: 1, poisson: 0}]
  interfaces: [sliding]
  walls: roller
  loads: [{circle: {centre: [0.6, 0.45], radius: 0.3}, pressure: 2}, {circle: {centre: [1.4, 0], radius: 0.2}, pressure: 5}]",
        "--h 0.25",
    );
    // Each node's share of the area is that of the triangles around it.
    let share = |row: &Row| match (number(row, "x"), number(row, "y")) {
        (0.0, 0.0) | (2.0, 1.0) => 2.0,
        (0.0, 1.0) | (2.0, 0.0) => 1.0,
        (0.0 | 2.0, _) | (_, 0.0 | 1.0) => 3.0,
        _ => 6.0,
    };
    let force: f64 = desk.csv("out/interfaces.csv").iter().map(|row| number(row, "pressure") * share(row) / 96.0).sum();
    assert!((force / (std::f64::consts::PI * (2.0 * 0.09 + 5.0 * 0.02)) - 1.0).abs() < 1e-7, "{force}");
}

#[test]
fn units_become_si_and_are_not_mixed_with_bare_numbers() {
    let study = |[size, thickness, young, weight, pressure]: [&str; 5]| {
        format!(
            "model:\n  size: [{size}]\n  layers: [{{thickness: {thickness}, young: {young}, poisson: 0.46}}]\n  body_force: [0, {weight}]\n  loads: [{{pressure: {pressure}}}]"
        )
    };
    let with = study(["2 ft", "260mm", "5 GPa", "-24 kN/m³", "100*(1 + x) psi"]);
    let without = study(["0.6096", "0.26", "5e9", "-24e3", "689475.7293168*(1 + x)"]);
    assert!((norms(&solve(&with, "--h 50mm"))[0] / norms(&solve(&without, "--h 0.05"))[0] - 1.0).abs() < 1e-9);
    Desk::with(&with).run("validate s.yaml").expect(0, &["0.46", "lock"]);
    Desk::with(edit(&with, "260mm", "0.26")).run("validate s.yaml").expect(2, &["s.yaml:3:", "0.26 has no unit"]);
    Desk::with(edit(&with, "5 GPa", "5 mm")).run("validate s.yaml").expect(2, &["s.yaml:3:", "GPa"]);
    Desk::with(edit(&with, "5 GPa", "5 mPa")).run("validate s.yaml").expect(2, &["s.yaml:3:", "mPa"]);
}

#[test]
fn choices_that_do_not_apply_are_refused_by_name() {
    let free = edit(SMALL, "  loads:", "  walls: free\n  loads:");
    Desk::with(&free).run("validate s.yaml --backend multigrid").expect(2, &["a wall is not clamped", "direct"]);
    Desk::with(&free).run("validate s.yaml --method ldm").expect(2, &["layer 1", "mixed"]);
    let cases = [
        ("{tresca: 20}", "{tresca: 20, coulomb: 1}", "2 laws"),
        ("{tresca: 20}", "glued", "`glued`"),
        ("[0, -450]", "[0, z]", "`z` is not a coordinate"),
        ("x: [0.9, 1.1]", "circle: {radius: 1}", "axisymmetric"),
        ("thickness: 0.5", "thickness: x", "varies in space"),
        (
            "young: 1e4, poisson: 0.3",
            "orthotropic: {young: [1, 1, 1], poisson: [0.9, 0.9, 0.9], shear: [1, 1, 1]}",
            "positive energy",
        ),
    ];
    for (old, new, words) in cases {
        Desk::with(edit(SMALL, old, new)).run("validate s.yaml").expect(2, &[words]);
    }
}

const MESHED: &str = "\
model:
  mesh: m.msh
  layers:
    - {region: upper, young: 1e4, poisson: 0.3}
    - {region: lower, young: 2e3, poisson: 0.35}
  interfaces: [{tresca: 20}]
  clamped: [walls]
  loads: [{surface: top, x: [0.9, 1.1], traction: [0, -450]}]
sweep: {refinements: 2}
";

fn meshed(study: &str, mesh: &str) -> Desk {
    let desk = Desk::with(study);
    desk.write("m.msh", mesh);
    desk
}

#[test]
fn a_gmsh_mesh_of_a_box_gives_the_boxs_solution() {
    let (given, own) =
        (meshed(MESHED, include_str!("../meshes/kuhn.msh")), Desk::with(edit(SMALL, "from: 1/2", "from: 1/4")));
    let [a, b] = [given, own].map(|desk| {
        desk.ok("study s.yaml --out out --formats svg");
        desk.csv("out/all_errors.csv").iter().map(|row| number(row, "absolute_error")).collect::<Vec<f64>>()
    });
    assert!(a.len() == b.len() && a.iter().zip(&b).all(|(a, b)| (a / b - 1.0).abs() < 1e-6), "{a:?}, {b:?}");
}

#[test]
fn tetrahedra_from_either_format_pass_the_patch_test() {
    let study = patch_test("mesh: m.msh", "z", "");
    let edits = [
        ("thickness: 0.5", "region: upper"),
        ("thickness: 0.5", "region: lower"),
        ("0.1}", "0.1, surface: contact}"),
        ("{pressure", "{surface: top, pressure"),
    ];
    let more = [("walls: roller", "roller: [sides]\n  clamped: [floor]"), ("h: [0.5, 0.4]", "refinements: 1")];
    let study = edits.into_iter().chain(more).fold(study, |study, (old, new)| edit(&study, old, new));
    for mesh in [include_str!("../meshes/box-2.2.msh"), include_str!("../meshes/box-4.1.msh")] {
        let desk = meshed(&study, mesh);
        desk.ok("study s.yaml --out out");
        assert!(error(&desk, "energy_error") < 1e-11, "{}", error(&desk, "energy_error"));
    }
}

/// The contact forces on the cap balance its load, although the seat's normal turns by 59°.
/// Without friction the load has to be centred, or the cap would spin.
#[test]
fn a_curved_seat_carries_the_load() {
    let desk = Desk::new();
    desk.ok("init --from 2d-curved");
    desk.write(
        "study.yaml",
        edit(&edit(&desk.read("study.yaml"), "tresca: 0.05", "tresca: 0"), "[1.0, 1.8]", "[1.1, 1.9]"),
    );
    desk.ok("solve study.yaml --h 0.07 --out out --formats svg --multiplier p0");
    let rows = desk.csv("out/interfaces.csv");
    let (radius, angle) = (0.9f64.hypot(1.6), 2.0 * (0.9f64 / 1.6).atan());
    let force = |along: &dyn Fn(&Row) -> f64| {
        rows.iter().map(|row| number(row, "pressure") * along(row)).sum::<f64>() * angle / rows.len() as f64
    };
    let (up, sideways) = (force(&|row| 2.4 - number(row, "y")), force(&|row| 1.5 - number(row, "x")));
    assert!((up / 0.8 - 1.0).abs() < 5e-3 && sideways.abs() < 0.01 / radius, "{up}, {sideways}");
}

#[test]
fn faults_in_a_mesh_or_its_names_are_named() {
    let mesh = include_str!("../meshes/kuhn.msh");
    meshed(&edit(MESHED, "upper", "cap"), mesh).run("validate s.yaml").expect(2, &["s.yaml:4:", "`cap`", "upper"]);
    meshed(&edit(MESHED, "region: lower", "region: upper"), mesh).run("validate s.yaml").expect(2, &["overlaps"]);
    meshed(MESHED, &edit(mesh, "4.1 0 8", "4.1 1 8")).run("validate s.yaml").expect(2, &["m.msh:2:", "binary"]);
    for cut in (0..mesh.len() - 20).step_by(mesh.len() / 12) {
        meshed(MESHED, &mesh[..cut]).run("validate s.yaml").expect(2, &["m.msh"]);
    }
}
