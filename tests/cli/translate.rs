//! `gseq translate`

use crate::gseq;

fn proofs(file: &str) -> &str {
    &file[file.find("\nproof ").unwrap()..]
}

#[test]
fn labelled_and_nested_s4_translate_to_each_other() {
    for (from, end, to) in [("g3s4", "implicit", "ns4"), ("ns4", "explicit", "g3s4")] {
        let moved = gseq(&format!("translate tests/cases/{from}.gs --to {end}"), "").quiet();
        assert_eq!(
            proofs(&moved),
            proofs(&gseq(&format!("show tests/cases/{to}.gs"), "").quiet())
        );
        gseq("check -", &moved).quiet();
    }
}

#[test]
fn an_illegal_move_names_what_must_move_too() {
    gseq("translate g3s4 --absorb ref", "").ends(2, "tra must move too");
    gseq("translate ns4 --fracture tra", "").ends(2, "ref must move too");
    gseq("translate g3s4 --absorb trans", "").ends(2, "did you mean `tra`?");
    gseq("translate g3s4 --to implicit --trace --as html", "").ends(2, "a trace is written as");
}

#[test]
fn both_lists_go_down_and_then_up() {
    let moved = gseq("translate ns4 --fracture ref,tra --absorb tra", "").quiet();
    assert!(moved.contains("horn ref:") && moved.contains("w a{tra} u"));
}

#[test]
fn off_the_lattice_a_move_is_made_with_a_warning() {
    let run = gseq("translate tests/cases/off-lattice.gs --fracture tra", "")
        .ends(0, "not promised to be equivalent");
    gseq("check -", &run.out).quiet();
}

#[test]
fn weakening_goes_and_a_changed_assumption_is_reported() {
    let file = "use g3s4\nproof p: w a u |- w: (p)\n  pw w a u\n  open\n";
    for options in ["", "--trace"] {
        let run = gseq(&format!("translate - --to implicit {options}"), file)
            .ends(0, "assumption changed");
        assert_eq!(proofs(&run.out), "\nproof p: w a u |- w: (p)\n  open\n");
    }
}

#[test]
fn a_trace_is_a_valid_file_with_its_moves_in_comments() {
    for case in [
        "g3s4",
        "ns4",
        "g3i-fragment",
        "context-free",
        "lattice-example",
        "quantity-grows",
    ] {
        for end in ["implicit", "explicit"] {
            let plain = format!("translate tests/cases/{case}.gs --to {end}");
            let traced = gseq(&format!("{plain} --trace"), "").quiet();
            assert!(
                traced.starts_with("gseq 1\n")
                    && traced.is_ascii()
                    && traced.contains("\n# As given")
            );
            let read_back = gseq("show -", &traced).quiet();
            if end == "implicit" {
                assert_eq!(read_back, gseq(&plain, "").quiet());
            }
        }
    }
}

#[test]
fn a_trace_says_what_each_move_did() {
    let moves = |arguments: &str| {
        let text = gseq(&format!("translate {arguments} --trace --as tree"), "").quiet();
        text.lines()
            .filter(|line| line.starts_with("Move"))
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        moves("g3s4 --absorb tra"),
        [
            "Move 1: tra (step 4) moves above dia.",
            "Move 2: tra (step 5) is absorbed by the initial rule id."
        ]
    );
    let down = moves("ns4 --to explicit --only-proof axiom4");
    assert!(down[0].starts_with("Move 1: dia (step 4) is fractured, with 4 Horn steps below it"));
    assert_eq!(
        down[1..],
        ["Move 2: path weakening is eliminated (4 steps), so its edges stay."]
    );
}

#[test]
fn saturating_adds_every_edge() {
    let saturated = gseq("translate ns4 --to explicit --saturate", "").quiet();
    assert!(
        gseq("check -", &saturated)
            .quiet()
            .starts_with("axiom4: valid (steps 9, Horn steps 4,")
    );
}
