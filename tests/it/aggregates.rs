//! Counts, sums, costs and finite inputs: small projects and their verdicts.

use serde_json::{Value, json};

use crate::support::{Sandbox, column};

const GUIDE: &str = "input: k -> integer. input: p/1. input: q/1. input: w/2. output: t/1.";
/// Only the soundness of the laws keeps a false claim open.
const PROVERS_ALONE: [&str; 4] = ["--no-search", "--fail-fast", "--time-limit", "1"];
const COUNT: &str = "t(N) :- N = #count{ X : p(X) }.";
const ONES: &str = "t(N) :- N = #sum{ 1,X : p(X) }.";

fn specified(program: &str, spec: &str) -> Sandbox {
    Sandbox::new(&[("a.lp", program), ("a.spec", spec)])
}

fn pair(first: &str, second: &str, guide: &str) -> Sandbox {
    Sandbox::new(&[("a.1.lp", first), ("a.2.lp", second), ("a.ug", guide)])
}

#[track_caller]
fn is_false(sandbox: &Sandbox, flags: &[&str]) -> Value {
    sandbox.expect("open", &[&PROVERS_ALONE, flags].concat());
    sandbox.expect("refuted", flags)["counterexample"].take()
}

/// Two bodies for `t(N)`: one that means the same as the first, and a near miss.
#[track_caller]
fn law(first: &str, same: &str, different: &str, assumption: &str) {
    let claim =
        |second| pair(&format!("t(N) :- {first}."), &format!("t(N) :- {second}."), &format!("{GUIDE} {assumption}"));
    claim(same).expect("verified", &[]);
    is_false(&claim(different), &[]);
}

#[test]
fn equal_sets_have_equal_sums_and_equal_tuples_count_once() {
    law(
        "N = #sum{ W,X : w(X,W), p(X) }",
        "N = #sum{ W,f(X),x : h(X,W) }. h(X,W) :- p(X), w(X,W)",
        "N = #sum{ W : w(X,W), p(X) }",
        "",
    );
}

#[test]
fn a_bijection_may_drop_a_column_that_the_others_determine() {
    let functional = "assumption: forall X Y Z (w(X,Y) and w(X,Z) -> Y = Z).";
    law("N = #count{ X,Y : w(X,Y) }", "N = #count{ X : w(X,_) }", "N = #count{ Y : w(_,Y) }", functional);
}

#[test]
fn counts_add_over_a_disjoint_union() {
    law(
        "N = #count{ X : p(X) }",
        "N = A + B, A = #count{ X : p(X), q(X) }, B = #count{ X : p(X), not q(X) }",
        "N = A + B, A = #count{ X : q(X) }, B = #count{ X : p(X), not q(X) }",
        "",
    );
}

#[test]
fn a_union_counts_what_its_parts_share_once() {
    let counts = "A = #count{ X : p(X) }, B = #count{ X : q(X) }, C = #count{ X : p(X), q(X) }";
    law("N = #count{ X : p(X); X : q(X) }", &format!("N = A + B - C, {counts}"), &format!("N = A + B, {counts}"), "");
}

#[test]
fn weights_of_at_least_one_outweigh_a_count() {
    let claim = |least| {
        let property = "property: forall N (t(N) -> N >= count{X : exists M w(X,M)}).";
        specified(
            "t(N) :- N = #sum{ W,X : w(X,W) }.",
            &format!("input: w/2. assume: forall X, N (w(X,N) -> N >= {least}). {property}"),
        )
    };
    claim(1).expect("verified", &[]);
    is_false(&claim(0), &[]);
}

#[test]
fn the_elements_of_a_sum_add_up_unless_they_share_tuples() {
    law(
        "N = A - B, A = #sum{ X : p(X) }, B = #sum{ X : q(X) }",
        "N = #sum{ X,a : p(X); -X,b : q(X) }",
        "N = #sum{ X : p(X); -X : q(X) }",
        "",
    );
}

#[test]
fn scaling_the_weights_scales_the_sum() {
    law("N = 3*S, S = #sum{ W,X : w(X,W) }", "N = #sum{ 3*W,X : w(X,W) }", "N = #sum{ W+W+W : w(X,W) }", "");
    law("N = k*S, S = #count{ X : p(X) }", "N = #sum{ k,X : p(X) }", "N = #sum+{ k,X : p(X) }", "");
}

#[test]
fn zero_and_symbolic_weights_add_nothing_and_negative_ones_do() {
    let all = "N = #sum{ W,X : w(X,W) }";
    law(all, "N = #sum{ W,X : w(X,W), W != 0; a,X : p(X) }", "N = #sum+{ W,X : w(X,W) }", "");
}

#[test]
fn one_more_tuple_adds_its_weight() {
    law(
        "N = #count{ X : p(X) }, p(k)",
        "N = M + 1, M = #count{ X : p(X), X != k }, p(k)",
        "N = M + 1, M = #count{ X : p(X), X > k }, p(k)",
        "",
    );
}

#[test]
fn a_sum_of_sums_is_one_sum() {
    law(
        "N = #sum{ S,X : row(X,S) }. row(X,S) :- p(X), S = #sum{ W : w(X,W) }",
        "N = #sum{ W,X : p(X), w(X,W) }",
        "N = #sum{ W : p(X), w(X,W) }",
        "",
    );
}

#[test]
fn a_symbolic_count_meets_a_small_or_large_one() {
    let some = |bound| format!("N = 1, M = #count{{ X : p(X) }}, M >= {bound}");
    law(&some(2), "N = 1, p(X), p(Y), X != Y", "N = 1, p(X), p(Y)", "");
    law(&some(3), "N = 1, 3 { p(X) }", "N = 1, 2 { p(X) }", "");
    for bound in [40, 1000] {
        pair(&format!("t(N) :- {}.", some(bound)), &format!("t(1) :- {bound} {{ h(X) }}. h(X) :- p(X)."), GUIDE)
            .expect("verified", &[]);
    }
}

#[test]
fn a_guard_may_be_a_symbol() {
    law("N = 1, #sum{ X : p(X) } < a", "N = 1", "N = 1, #sum{ X : p(X) } > a", "");
}

#[test]
fn facts_and_intervals_are_added_up() {
    let program = "w(a,3; b,3; c,-1; d,x). t(N) :- N = #sum{ W,X : w(X,W) }.";
    specified(program, "spec: forall X (t(X) <-> X = 5).").expect("verified", &[]);
    is_false(&specified(program, "spec: forall X (t(X) <-> X = 2)."), &[]);
    let series = "input: n -> integer. assume: n >= 0. property: forall N (t(N) -> 2 * N = n * (n + 1)).";
    specified("t(N) :- N = #sum{ X : X = 1..n }.", series).expect("verified", &[]);
}

#[test]
fn a_head_chooses_only_where_its_guards_and_weights_have_values() {
    let guide = "input: w/2. output: t/1.";
    let head = "#sum{ W,X : t(X) : w(X,W) } 5.";
    let constraint = ":- #sum{ W,X : t(X), w(X,W) } > 5.";
    pair(head, &format!("{{ t(X) }} :- w(X,W), W+0 = W. {constraint}"), guide).expect("verified", &[]);
    is_false(&pair(head, &format!("{{ t(X) }} :- w(X,W). {constraint}"), guide), &[]);
    is_false(&pair("{ t(X) } |W|+1 :- w(X,W).", "{ t(X) } :- w(X,W).", guide), &[]);
}

#[test]
fn a_positive_sum_in_a_head_must_have_no_negative_weight() {
    let claim = |condition: &str, assumption: &str| {
        let head = format!("#sum+{{ W,X : t(X) : {condition} }} 5.");
        let body = format!("{{ t(X) }} :- {condition}, W+0 = W. :- #sum+{{ W,X : t(X), {condition} }} > 5.");
        pair(&head, &body, &format!("input: w/2. output: t/1. {assumption}"))
    };
    // With `w(1,6). w(2,-1).` clingo lets the head choose both.
    for assumption in
        ["", "assumption: forall X N$ (w(X,N$) -> N$ >= -1).", "assumption: forall N$ (w(1,N$) -> N$ > 0)."]
    {
        let report = claim("w(X,W)", assumption).expect("open", &[]);
        assert!(report["steps"][0]["reason"].as_str().unwrap().contains("W >= 0"), "{report:#}");
    }
    let negated = pair("{ t(1) }. #sum+{ -1 : not t(1); 2 : t(2) } > 1.", "{ t(1) }. t(2).", "output: t/1.");
    negated.expect("open", &[]);
    claim("w(X,W), W >= 0", "").expect("verified", &[]);
    claim("w(X,W)", "assumption: forall X N$ (w(X,N$) -> 0 < N$).").expect("verified", &[]);
}

#[test]
fn aggregates_are_terms_in_specs_and_lemmas() {
    let program = "t(M) :- M = #max{ X : p(X) }. u(N+1) :- N = #count{ X : p(X) }.";
    let spec =
        "input: p/1. spec: forall X (t(X) <-> X = max{Y : p(Y)}). spec: forall X (u(X) <-> X = count{Y : p(Y)} + 1).";
    let sandbox = specified(program, spec);
    sandbox.write("a.lemmas", "lemma: count{X : p(X) and X > 0} <= count{X : p(X)}.");
    let report = sandbox.expect("verified", &[]);
    assert_eq!(report["steps"][0]["status"], "proved");
    assert_eq!(report["steps"][2]["formula"], "forall X (u(X) <-> X = count{Y : p(Y)} + 1)");
    is_false(&specified(program, &spec.replace("max", "min")), &[]);
}

#[test]
fn in_a_program_min_may_be_the_name_of_a_bound() {
    let program = "#const min = 1. min { t(X) : p(X) } max.";
    specified(program, "input: p/1, max -> integer. property: 1 <= count{X : t(X)} <= max.").expect("verified", &[]);
}

#[test]
fn finite_inputs_are_used_only_where_needed_and_allowed() {
    let sandbox = pair(COUNT, ONES, GUIDE);
    let report = sandbox.expect("verified", &["--strict"]);
    assert_eq!((&report["finite"], &report["trusted"]), (&json!(true), &json!([])));
    assert!(sandbox.run(&["verify"]).out.contains("for finite inputs"));
    // The proofs are in the cache by now.
    assert_eq!(sandbox.expect("open", &["--infinite-inputs", "--time-limit", "1"])["finite"], false);
    let cached = sandbox.expect("verified", &[]);
    assert_eq!((&cached["finite"], &cached["steps"][0]["cached"]), (&json!(true), &json!(true)));
    assert_eq!(pair(COUNT, "t(N) :- N = #sum+{ 1,X : p(X) }.", GUIDE).expect("verified", &[])["finite"], false);
}

#[test]
fn a_cached_proof_for_finite_inputs_does_not_outlive_the_last_finite_input() {
    let sandbox = pair(COUNT, ONES, GUIDE);
    sandbox.expect("verified", &[]);
    sandbox.write("a.ug", format!("{GUIDE} assumption: forall N$ p(N$)."));
    sandbox.expect("open", &["--time-limit", "1"]);
}

#[test]
fn an_axiom_may_make_an_input_infinite_through_a_definition() {
    let sandbox = pair(COUNT, ONES, GUIDE);
    sandbox.write("a.po", "definition: all <-> forall N$ p(N$). axiom: all.");
    assert_eq!(sandbox.verify(&PROVERS_ALONE)["finite"], false);
}

#[test]
fn a_loop_is_finite_unless_it_builds_values() {
    let claim = |rules: &str| {
        let [count, ones] = [COUNT, ONES].map(|total| format!("{rules} {}", total.replace("X : p(X)", "X,Y : r(X,Y)")));
        pair(&count, &ones, GUIDE)
    };
    claim("r(X,Y) :- w(X,Y). r(X,Z) :- r(X,Y), r(Y,Z).").expect("verified", &[]);
    claim("r(X,Y) :- w(X,Y). r(X,Y+1) :- r(X,Y).").expect("open", &PROVERS_ALONE);
}

#[test]
fn a_spec_may_allow_an_infinite_output() {
    let spec = "input: p/1. output: t/1. spec: sum{1, X : t(X)} = 0.";
    specified("#defined t/1. :- p(X), t(X).", spec).expect("open", &PROVERS_ALONE);
}

#[test]
fn a_finite_set_has_a_greatest_element() {
    let spec = "input: p/1. assume: exists X p(X). property: exists X top(X).";
    let sandbox = specified("low(X) :- p(X), p(Y), X < Y. top(X) :- p(X), not low(X).", spec);
    assert_eq!(sandbox.expect("verified", &[])["finite"], true);
    sandbox.expect("open", &["--infinite-inputs", "--time-limit", "1"]);
}

const CHOICE: &str = "{ t(X) } :- w(X,_).";

fn priced(first: &str, second: &str) -> Sandbox {
    pair(&format!("{CHOICE} {first}"), &format!("{CHOICE} {second}"), "input: w/2. output: t/1.")
}

#[test]
fn costs_count_only_when_asked_for() {
    let sandbox = priced("#minimize{ W@2,X : t(X), w(X,W) }.", ":~ t(X), w(X,W). [W@2]");
    sandbox.expect("verified", &[]);
    let costs = &is_false(&sandbox, &["--costs"])["costs"][0];
    assert!(costs["priority"] == "2" && costs["cost"] != costs["other"], "{costs}");
    sandbox.write("anthem.toml", "costs = true");
    let out = sandbox.run(&["verify"]).out;
    assert!(out.contains("different costs") && out.contains(" in a.1.lp") && out.contains("at priority 2"), "{out}");
}

#[test]
fn each_priority_is_a_step() {
    let first = "#maximize{ W@1,X : t(X), w(X,W); 1,X : t(X) }.";
    let report = priced(first, ":~ t(X), w(X,W). [-W@1,X] :~ t(X). [-1,f(X)]").expect("verified", &["--costs"]);
    let steps = column(&report, "kind").into_iter().zip(column(&report, "name"));
    let names: Vec<_> = steps.filter(|(kind, _)| *kind == "cost").map(|(_, name)| name).collect();
    assert_eq!(names, ["priority 1", "priority 0", "priority 1", "priority 0"]);
    is_false(&priced(first, ":~ t(X), w(X,W). [-W@0,X] :~ t(X). [-1@1,f(X)]"), &["--costs"]);
}

#[test]
fn any_term_may_be_a_priority() {
    let first = ":~ t(X), w(X,P). [1@P,X]";
    priced(first, "h(X,P) :- t(X), w(X,P). :~ h(X,P). [1@P,X,x]").expect("verified", &["--costs"]);
    is_false(&priced(first, ":~ t(X), w(X,P). [1@P+1,X]"), &["--costs"]);
}

#[test]
fn the_cost_of_a_hidden_guess_is_that_of_some_choice() {
    let guess = "{ h(X) } :- t(X).";
    let first = format!("{guess} :~ h(X). [1,X]");
    priced(&first, &format!("{guess} :~ h(X), t(X). [1,X]")).expect("verified", &["--costs"]);
    is_false(&priced(&first, &format!("{guess} :~ h(X). [2,X]")), &["--costs"]);
    // The complement is another answer set with the same output and cost, so this claim is true.
    let report = priced(&first, &format!("{guess} :~ t(X), not h(X). [1,X]")).verify(&["--costs", "--time-limit", "1"]);
    assert_ne!(report["verdict"], "refuted");
}

#[test]
fn strongly_equivalent_programs_may_differ_in_costs() {
    let sandbox = Sandbox::new(&[("a.lp", "{ p }. :~ p, q. [1]"), ("b.lp", "{ p }. :~ p, q. [2]")]);
    sandbox.expect("verified", &[]);
    assert_eq!(is_false(&sandbox, &["--costs"])["output"], json!(["p", "q"]));
}

#[test]
fn costs_that_are_not_modelled_leave_only_that_claim_open() {
    let sandbox = priced(":~ t(X). [@f(X)]", ":~ t(X). [@g(X)]");
    sandbox.expect("verified", &[]);
    sandbox.expect("open", &["--costs"]);
}

#[test]
fn diff_infers_what_only_a_cost_mentions() {
    let verdict = |old: &str, new: &str| {
        let [old, new] = [old, new].map(|cost| format!("{{ t(X) }} :- p(X). {cost}"));
        let out = Sandbox::new(&[("old.lp", &old), ("new.lp", &new)]).run(&["diff", "old.lp", "new.lp", "--json"]).out;
        serde_json::from_str::<Value>(&out).unwrap()["verdict"].take()
    };
    assert_eq!(verdict(":~ t(X), w(X,W). [W,X]", "#minimize{ W,X : w(X,W), t(X) }."), "verified");
    assert_eq!(verdict(":~ t(X), w(X,W). [W,X]", ":~ t(X), w(X,W). [W]"), "refuted");
    assert_eq!(verdict(":~ t(X). [fee,X]", ":~ t(X). [fee]"), "refuted");
    assert_eq!(verdict("#const fee = 1. :~ t(X). [fee,X]", "#const fee = 2. :~ t(X). [fee,X]"), "open");
}

#[test]
fn a_predicate_that_only_a_cost_mentions_is_flagged_as_empty() {
    let report = priced(":~ price(X,P). [P,X]", ":~ price(X,P). [P]").expect("verified", &["--costs"]);
    assert!(report["trusted"].to_string().contains("price/2 has no rule"), "{report:#}");
}
