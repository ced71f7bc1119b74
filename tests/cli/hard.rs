//! Models at the edge of what rounding and Newton's method allow, and what a failure may claim.

use crate::harness::*;
use crate::models::{norms, probe, solve};

const PUNCH: &str = include_str!("../models/stiff-punch.yaml");
const SHEET: &str = include_str!("../models/thin-sheet.yaml");
const FAR_WALLS: &str = include_str!("../models/far-walls.yaml");

/// Solves on both back ends, which have to agree. Returns multigrid's desk.
#[track_caller]
pub fn on_both(study: &str, h: f64) -> Desk {
    let [multigrid, direct] =
        ["multigrid", "direct"].map(|backend| solve(study, &format!("--h {h} --backend {backend}")));
    let (a, b) = (norms(&multigrid), norms(&direct));
    let largest = b.iter().copied().fold(0.0, f64::max);
    assert!(a.iter().zip(&b).all(|(a, b)| (a - b).abs() <= 1e-6 * largest), "{a:?} and {b:?} for {study}");
    multigrid
}

pub fn steps(desk: &Desk) -> u64 {
    desk.json("out/solution.json")["solver"]["steps"].as_u64().unwrap()
}

#[test]
fn a_very_stiff_punch_sinks_as_a_stiff_one_does() {
    let tilted = edit(&edit(PUNCH, "{pressure:", "{x: [0.1, 0.7], pressure:"), "tresca: 0.02", "coulomb: 0.4");
    let solid = edit(&edit(&edit(PUNCH, "[1]", "[1, 1]"), "[0.5]", "[0.5, 0.5]"), "0.02", "0");
    for (study, h, up) in [
        (PUNCH, 1.0 / 16.0, "displacement_y"),
        (&tilted, 1.0 / 16.0, "displacement_y"),
        (&solid, 0.25, "displacement_z"),
    ] {
        let [stiff, stiffer, stiffest] =
            ["1e5", "1e7", "1e9"].map(|young| probe(&on_both(&edit(study, "1e7", young), h), 0, up));
        assert!(stiff < -0.05 && (stiffer / stiff - 1.0).abs() < 1e-4 && (stiffest / stiffer - 1.0).abs() < 1e-6);
    }
}

#[test]
fn a_thin_sheet_rests_on_its_block() {
    for (thickness, law) in [("0.006", "tresca: 0.01"), ("0.001", "tresca: 0.01"), ("0.001", "coulomb: 0.5")] {
        for h in [1.0 / 8.0, 1.0 / 32.0] {
            let desk = on_both(&edit(&edit(SHEET, "0.006", thickness), "tresca: 0.01", law), h);
            // The pressure is linear between the points, and has to carry the load.
            let rows = desk.csv("out/interfaces.csv");
            let part = |pair: &[Row]| {
                (number(&pair[0], "pressure") + number(&pair[1], "pressure")) / 2.0
                    * (number(&pair[1], "x") - number(&pair[0], "x"))
            };
            assert!((rows.windows(2).map(part).sum::<f64>() / 0.02 - 1.0).abs() < 1e-6, "{thickness}, {law}, {h}");
        }
    }
}

#[test]
fn a_thin_disc_takes_few_steps() {
    assert!(steps(&on_both(include_str!("../models/thin-disc.yaml"), 3.25e-5)) <= 12);
}

#[test]
fn layer_decomposition_copes_with_strong_contrast() {
    let pair = include_str!("../models/stiff-on-soft.yaml");
    let five = include_str!("../models/five-contrasts.yaml");
    for (study, h, most_steps) in [(pair, 0.341, 15), (five, 0.709, 80)] {
        let [mixed, layers] = ["mixed", "ldm"].map(|method| solve(study, &format!("--h {h} --method {method}")));
        let (a, b) = (norms(&mixed), norms(&layers));
        let largest = a.iter().copied().fold(0.0, f64::max);
        assert!(a.iter().zip(&b).all(|(a, b)| (a - b).abs() <= 1e-5 * largest), "{a:?} and {b:?} for {study}");
        assert!(steps(&layers) <= most_steps, "{} steps for {study}", steps(&layers));
    }
}

#[test]
fn a_weightless_slab_lifts_off_for_the_most_part() {
    let desk = on_both(include_str!("../models/weightless-slab.yaml"), 0.2032);
    assert!(desk.json("out/solution.json")["interfaces"][0]["open_fraction"].as_f64().unwrap() > 0.5);
}

/// The deflection on a half-space is PyMastic's.
#[test]
fn walls_may_be_kilometres_away() {
    for metres in [300.0, 3000.0] {
        let study =
            edit(&edit(FAR_WALLS, "[300 m]", &format!("[{metres} m]")), "299.579", &(metres - 0.421).to_string());
        assert!((probe(&on_both(&study, 0.04), 0, "displacement_y") / -285.6e-6 - 1.0).abs() < 2e-3, "{metres} m");
        on_both(&edit(&study, "[bonded, bonded]", "[{coulomb: 0.5}, sliding]"), 0.16);
    }
}

#[test]
fn coulomb_friction_works_where_the_pressure_is_not_unique() {
    let (plane, round) =
        (include_str!("../models/coulomb-rim.yaml"), include_str!("../models/coulomb-rim-axisymmetric.yaml"));
    for (study, h) in [(plane, 28.9), (round, 0.102)] {
        let [rim, p0, p1] =
            ["p1-rim", "p0", "p1"].map(|space| norms(&solve(study, &format!("--h {h} --multiplier {space}"))));
        assert!((rim[0] / p1[0] - 1.0).abs() < 1e-3 && (p0[0] / p1[0] - 1.0).abs() < 1e-2, "{rim:?}, {p0:?}, {p1:?}");
    }
}

fn blocks(study: &str) -> Desk {
    let desk = Desk::with(study);
    desk.write("blocks.msh", include_str!("../meshes/blocks.msh"));
    desk
}

#[test]
fn a_block_rests_on_one_facet() {
    let desk = blocks(include_str!("../models/block-at-rest.yaml"));
    desk.ok("solve s.yaml --h 10 --out out");
    assert!(desk.csv("out/interfaces.csv").iter().all(|row| (number(row, "pressure") - 1.0).abs() < 1e-6));
}

#[test]
fn a_model_with_no_support_is_bad_input() {
    let unheld = edit(include_str!("../models/block-at-rest.yaml"), "  clamped: [floor]\n", "");
    blocks(&unheld).run("solve s.yaml --h 1").expect(2, &["s.yaml", "nothing is clamped"]);
    for plane in ["strain", "axisymmetric"] {
        let study = edit(&edit(PUNCH, "floor: clamped", "floor: free"), "model:", &format!("model:\n  plane: {plane}"));
        Desk::with(study).run("validate s.yaml").expect(2, &["model.walls", "nothing is clamped"]);
    }
}

#[test]
fn no_equilibrium_names_the_layers_that_the_load_drives_away() {
    let three = edit(PUNCH, "  interfaces: [", "    - {thickness: 1, young: 1, poisson: 0.3}\n  interfaces: [bonded, ");
    for (study, layers) in [
        (edit(PUNCH, "0.1165", "-0.1"), "of layer 1 that"),
        // It tips over at a pull of 5/3, where the pressure's centre is a third of a cell from the edge.
        (edit(&edit(PUNCH, "0.02", "1e9"), "{pressure: 0.1165}", "{traction: [1.7, -1]}"), "of layer 1 that"),
        (edit(&three, "{pressure: 0.1165}", "{traction: [0.021, -1]}"), "of layer 1 and layer 2 that"),
    ] {
        let run = Desk::with(study).run("solve s.yaml --h 1/4").expect(3, &["no equilibrium", layers]);
        assert!(!run.err.contains("--backend"), "{}", run.err);
    }
    solve(&edit(&edit(PUNCH, "0.02", "1e9"), "{pressure: 0.1165}", "{traction: [1.6, -1]}"), "--h 1/4");
}

#[test]
fn a_failure_in_rounding_does_not_blame_the_load() {
    let study = edit(&edit(PUNCH, "1e7", "1e18"), "{pressure:", "{x: [0.1, 0.7], pressure:");
    let run = Desk::with(study).run("solve s.yaml --h 1/2").expect(3, &["did not converge", "--backend direct"]);
    assert!(!run.err.contains("no equilibrium") && !run.err.contains("the load"), "{}", run.err);
}

#[test]
fn only_a_layer_that_can_move_gets_a_warning() {
    for (law, walls, warns) in [
        ("bonded", "free", false),
        ("{spring: 1}", "free", false),
        ("sliding", "roller", false),
        ("sliding", "free", true),
        ("{tresca: 0.02}", "roller", true),
    ] {
        let study = edit(&edit(PUNCH, "{tresca: 0.02}", law), "sides: free", &format!("sides: {walls}"));
        assert_eq!(
            Desk::with(study).ok("validate s.yaml").err.contains("no wall holds layer 1"),
            warns,
            "{law}, {walls}"
        );
    }
}

#[test]
fn a_motion_that_nothing_resists_is_left_out() {
    // But for the mesh's diagonals the model is symmetric. So the punch's middle stays where it is, unless the solver lets it drift.
    let desk = on_both(&edit(PUNCH, "{tresca: 0.02}", "sliding"), 1.0 / 16.0);
    assert!(probe(&desk, 0, "displacement_x").abs() < 1e-4 && probe(&desk, 0, "displacement_y") < -0.05);
}

#[test]
#[ignore = "full size"]
fn a_braking_wheel_on_a_thin_overlay_takes_few_steps() {
    assert!(steps(&solve(include_str!("../models/braking.yaml"), "--h 0.06")) <= 60);
}

#[test]
#[ignore = "full size"]
fn the_benchmark_models_have_their_reference_norms() {
    let cases: Vec<serde_json::Value> = serde_json::from_str(include_str!("../reference/general.json")).unwrap();
    for case in cases {
        let path = format!("{}/bench/models/{}.yaml", env!("CARGO_MANIFEST_DIR"), case["model"].as_str().unwrap());
        let desk = solve(&std::fs::read_to_string(path).unwrap(), &format!("--h {} --vtu never", case["h"]));
        for (norm, expected) in norms(&desk).iter().zip(case["energy_norms"].as_array().unwrap()) {
            assert!((norm / expected.as_f64().unwrap() - 1.0).abs() < 1e-6, "{norm} in {case}");
        }
        assert!(
            steps(&desk) <= 25 && desk.json("out/solution.json")["solver"]["products"].as_u64().unwrap() <= 90,
            "{case}"
        );
    }
}
