//! `gseq lattice`

use num_bigint::BigUint;
use serde_json::json;

use crate::{gseq, objects};

fn horn_rules(count: usize, body: impl Fn(usize) -> String) -> String {
    (0..count)
        .map(|rule| format!("horn h{rule}: a{rule} -> {}\n", body(rule)))
        .collect()
}

#[test]
fn json_lists_the_points_from_the_bottom_wherever_it_starts() {
    let expected = json!({"count": "3", "covers": [[0, 1], [1, 2]],
        "elements": [{"horn": ["ref", "tra"]}, {"horn": ["ref"]}, {"horn": []}]});
    for name in ["g3s4", "ns4"] {
        assert_eq!(
            objects(&gseq(&format!("lattice {name} --json"), "").quiet())[0],
            expected
        );
    }
}

#[test]
fn the_five_point_example_is_drawn() {
    let text = gseq("lattice tests/cases/lattice-example.gs", "").quiet();
    let rows: Vec<Vec<&str>> = text
        .lines()
        .filter(|line| line.contains('{'))
        .map(|line| line.split(['{', '}']).skip(1).step_by(2).collect())
        .collect();
    assert_eq!(
        rows,
        [&[""][..], &["h1", "h2"], &["h1, h2"], &["h1, h2, h3"]]
    );
    assert!(text.contains("h3: ~b → a    sees h1, h2"));
    let dot = gseq("lattice tests/cases/lattice-example.gs --as dot", "").quiet();
    assert_eq!(dot.matches("dir=none").count(), 5);
}

#[test]
fn huge_lattices_are_counted_exactly() {
    let independent = horn_rules(1000, |_| "eps".to_owned());
    let power = BigUint::from(2u8).pow(1000);
    assert_eq!(
        gseq("lattice - --count", &independent).quiet(),
        format!("{power}\n")
    );
    assert_eq!(
        gseq("lattice -", &independent).ends(0, "--max-points").out,
        format!("{power} calculi\n")
    );
    let run = gseq("lattice - --json", &independent).ends(0, "--max-points");
    assert_eq!(objects(&run.out), [json!({"count": power.to_string()})]);
    let chain = horn_rules(999, |rule| format!("a{}", rule + 1));
    assert_eq!(gseq("lattice - --count", &chain).quiet(), "1000\n");
}

#[test]
fn a_lattice_too_wide_to_draw_is_listed() {
    let file = horn_rules(9, |_| "eps".to_owned());
    let text = gseq("lattice - --max-points 512", &file).quiet();
    assert_eq!(
        (text.matches('{').count(), text.matches(" by h").count()),
        (512, 9 * 256)
    );
}

#[test]
fn a_hard_count_stops_at_its_budget() {
    let body = |rule: usize| match rule {
        0..150 => [7, 31, 59]
            .map(|stride| format!("a{} ", 150 + (rule * stride + stride) % 150))
            .concat(),
        _ => "eps".to_owned(),
    };
    assert_eq!(
        gseq("lattice - --count --budget 1", &horn_rules(300, body))
            .ends(3, "--budget")
            .out,
        ""
    );
}

#[test]
fn off_the_lattice_there_is_a_warning_with_the_reason() {
    assert_eq!(
        gseq("lattice tests/cases/off-lattice.gs --count", "")
            .ends(0, "`near` lacks tra")
            .out,
        "2\n"
    );
}
