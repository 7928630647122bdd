//! Each example has the verdict that the manual gives it.

use crate::support::{Sandbox, column};

#[test]
#[ignore = "needs Vampire"]
fn every_example_with_z3_and_vampire() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let report = Sandbox::of_example(&name)
            .with_provers(&["z3", "vampire"])
            .expect(if name == "find-the-bug" { "refuted" } else { "verified" }, &["--strict"]);
        assert_eq!(report["warnings"], serde_json::json!([]), "{name}");
    }
}

#[test]
fn z3_alone_proves_the_first_examples() {
    for name in [
        "first-steps",
        "exact-cover",
        "square-root",
        "square-root-lemmas",
        "colouring",
        "queens",
        "knapsack",
        "reachability",
        "hamiltonian-cycle",
        "two-programs",
        "strong-equivalence",
    ] {
        Sandbox::of_example(name).expect("verified", &[]);
    }
}

#[test]
#[ignore = "needs Vampire"]
fn vampire_alone_proves_and_names_its_premises() {
    let sandbox = Sandbox::of_example("exact-cover").with_provers(&["vampire"]);
    sandbox.write("cover.lemmas", "lemma: forall N (N > 0 or N < 1).\n");
    let report = sandbox.expect("verified", &[]);
    assert!(column(&report, "prover").iter().all(|prover| *prover == "vampire"));
    assert_eq!(report["steps"][0]["needed"], false);
}

#[test]
#[ignore = "needs cvc5"]
fn cvc5_alone_proves() {
    let report = Sandbox::of_example("exact-cover").with_provers(&["cvc5"]).expect("verified", &[]);
    assert!(column(&report, "prover").iter().all(|prover| *prover == "cvc5"));
}

#[test]
#[ignore = "needs Vampire"]
fn a_cross_check_has_z3_and_vampire_prove_each_step() {
    let report =
        Sandbox::of_example("exact-cover").with_provers(&["z3", "vampire"]).expect("verified", &["--cross-check"]);
    assert!(
        column(&report, "confirmed_by").iter().all(|provers| **provers == serde_json::json!(["vampire", "z3"])),
        "{report:#}"
    );
}

#[test]
fn the_bug_is_found_and_its_repair_verifies() {
    let sandbox = Sandbox::of_example("find-the-bug");
    let report = sandbox.expect("refuted", &[]);
    assert_eq!(
        (&report["counterexample"]["breaks"]["file"], &report["counterexample"]["breaks"]["line"]),
        (&"rooms.spec".into(), &14.into())
    );
    sandbox.write("rooms.lp", sandbox.read("rooms.lp").replace("S2 < E1", "S2 <= E1"));
    sandbox.expect("verified", &[]);
}
