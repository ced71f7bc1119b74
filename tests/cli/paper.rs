//! `figures`, and the comparisons that it is built from.

use crate::harness::*;

/// Table 1 from the independent solver: H, the space that `p0` is compared with, and the difference per layer.
const TABLE_1: [(&str, &str, [f64; 3]); 4] = [
    ("0.2", "p1-rim", [2.563e-5, 3.919e-5, 4.056e-5]),
    ("0.2", "p1", [7.507e-5, 1.015e-4, 9.635e-5]),
    ("0.1", "p1-rim", [1.99e-5, 3.04e-5, 2.98e-5]),
    ("0.1", "p1", [6.19e-5, 8.67e-5, 8.07e-5]),
];

fn assert_figures_and_table(desk: &Desk, finest: f64) {
    let files: Vec<String> =
        std::fs::read_dir(desk.path("out")).unwrap().map(|f| f.unwrap().file_name().into_string().unwrap()).collect();
    for ending in [".svg", ".pdf", ".png"] {
        assert_eq!(
            files.iter().filter(|name| name.starts_with("fig") && name.ends_with(ending)).count(),
            19,
            "{files:?}"
        );
    }
    let table = desk.csv("out/table1.csv");
    for (h, space, expected) in TABLE_1.into_iter().filter(|entry| entry.0.parse::<f64>().unwrap() >= finest) {
        let ours: Vec<f64> = table.iter().filter(|row| row["h"] == h).map(|row| number(row, space)).collect();
        assert!((0..3).all(|layer| (ours[layer] / expected[layer] - 1.0).abs() < 0.01), "H = {h}, {space}: {ours:?}");
    }
    let digits = format!("{:.2}", 1e5 * number(&table[0], "p1-rim"));
    assert!(desk.read("out/table1.tex").contains(&format!("${digits} \\times 10^{{-5}}$")));
    // A fourth column of such numbers would be wider than an article's text.
    assert_eq!(desk.read("out/table1.tex").lines().map(|line| line.matches("\\times").count()).max(), Some(3));
    let png = std::fs::read(desk.path("out").join(files.iter().find(|name| name.ends_with(".png")).unwrap())).unwrap();
    let per_metre = 10_000u32.to_be_bytes();
    assert!(png.windows(13).any(|chunk| *chunk == [&b"pHYs"[..], &per_metre, &per_metre, &[1]].concat()));
    assert!(desk.read("out/table1.md").contains(&format!("{digits}e-5")));
    assert!(number(&desk.csv("out/3d-pavement/methods.csv")[1], "relative_difference") < 1e-6);
}

#[test]
fn the_figures_come_from_the_study_files() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("studies")).unwrap();
    let shorten = |name: &str, text: &str, old, new| desk.write(&format!("studies/{name}.yaml"), edit(text, old, new));
    shorten("2d-four-layer", include_str!("../../studies/2d-four-layer.yaml"), "1/1024}", "1/16}");
    shorten("3d-three-layer", include_str!("../../studies/3d-three-layer.yaml"), "1/32}", "1/4}");
    shorten("3d-pavement", include_str!("../../studies/3d-pavement.yaml"), "[0.2, 0.16, 0.1]", "[0.4, 0.2]");
    // The shortened sweeps miss their expected rates, and the index has to say that they differ from the paper.
    desk.run("figures --out out").expect(1, &[]);
    assert_figures_and_table(&desk, 0.2);
    let claims = desk.csv("out/claims.csv");
    assert!(claims[0]["comparison"].starts_with("Differs") && claims[2]["interlayer"].starts_with("4,131 dofs"));
    assert!(!cfg!(unix) || ["paper", "interlayer"].iter().all(|side| claims[3][*side].contains("s of CPU time")));
}

#[test]
#[ignore = "full size"]
fn the_paper_is_regenerated() {
    let desk = Desk::new();
    desk.ok("figures --out out");
    assert_figures_and_table(&desk, 0.1);
    let finest = desk.csv("out/3d-three-layer/solves.csv").pop().unwrap();
    assert_eq!((&finest["dofs"][..], &finest["elements"][..]), ("1282905", "2359296"));
}
