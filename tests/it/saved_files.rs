//! Files as people save them give the same result as clean ones.

use std::os::unix::fs::symlink;

use serde_json::Value;

use crate::support::{COPY, Sandbox, column};

const PROGRAM: &str = "% café\nq(X) :-\n  p(X), X != \"é\".\n";
const SPEC: &str = "# naïve\ninput: p/1.\noutput: q/1.\nspec: forall X (q(X) <-> p(X) and not X = \"é\").\n";
const MANIFEST: &str = "# é\ndirection = \"program-to-spec\"\n";

type Saving<'a> = &'a dyn Fn(&str) -> Vec<u8>;

fn essence(report: &Value) -> [Vec<Value>; 3] {
    ["formula", "line", "status"].map(|field| column(report, field).into_iter().cloned().collect())
}

#[test]
fn every_encoding_and_line_end_reads_alike() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let ways: [Saving<'_>; 9] = [
        &|text| text.into(),
        &|text| format!("\u{feff}{text}").into(),
        &|text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        &|text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        &|text| utf16(text, u16::to_le_bytes),
        &|text| text.chars().map(|letter| letter as u8).collect(),
        &|text| text.replace('\n', "\r\n").into(),
        &|text| text.replace(' ', "\t").into(),
        &|text| text.trim_end().into(),
    ];
    let reports = ways.map(|save| {
        let sandbox = Sandbox::new(&[]);
        [("a.lp", PROGRAM), ("a.spec", SPEC), ("anthem.toml", MANIFEST)]
            .iter()
            .for_each(|(name, text)| sandbox.write(name, save(text)));
        let config = sandbox.home().join("config/anthem-tui/config.toml");
        std::fs::write(&config, save(&std::fs::read_to_string(&config).unwrap())).unwrap();
        essence(&sandbox.expect("verified", &[]))
    });
    assert_eq!(reports[0][1], [4]);
    assert!(reports.iter().all(|report| *report == reports[0]));
}

#[test]
fn a_formula_pasted_from_a_paper_reads_like_its_ascii() {
    let report = |formula: &str| {
        let sandbox = Sandbox::new(COPY);
        sandbox.write("copy.lemmas", format!("lemma: {formula}."));
        essence(&sandbox.expect("verified", &[]))
    };
    let pasted = "∀N\u{a0}(¬q(N) ∨ ∃M (M ≤ N ∧ M ≥ N − 1 ∧ M ≠ N → (p(N) ↔ q(N))))";
    assert_eq!(
        report(pasted),
        report("forall N (not q(N) or exists M (M <= N and M >= N - 1 and M != N -> (p(N) <-> q(N))))")
    );
}

#[test]
fn odd_paths_links_and_leftovers_change_nothing() {
    let leftovers = [".#a.lp", "._a.lp", "a.lp~", "#a.lp#", ".a.lp.swp", "notes.txt", "old/b.lp"]
        .map(|name| format!("l'été 2/{name}"));
    let sandbox = Sandbox::new(&[("elsewhere/real", COPY[0].1), ("l'été 2/Ma Spéc.SPEC", COPY[1].1)]);
    leftovers.iter().for_each(|name| sandbox.write(name, "not a program"));
    symlink("../elsewhere/real", sandbox.path("l'été 2/A.LP")).unwrap();
    symlink("l'été 2", sandbox.path("link")).unwrap();
    for path in ["l'été 2", "link/"] {
        assert_eq!(column(&sandbox.expect("verified", &[path]), "file"), ["Ma Spéc.SPEC", "A.LP"]);
    }
}

#[test]
fn an_included_file_is_part_of_its_program() {
    let sandbox = Sandbox::new(&[
        COPY[1],
        ("main.lp", "#include \"a.lp\". #include \"lib/b.lp\"."),
        ("a.lp", "q(X) :- r(X)."),
        ("lib/b.lp", "#include \"../a.lp\". r(X) :- p(X)."),
    ]);
    assert_eq!(column(&sandbox.expect("verified", &[]), "file"), ["copy.spec", "a.lp"]);
}
