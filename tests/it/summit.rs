//! Rewrites that need induction together with the laws of counts, or induction over a finite set.

use crate::support::Sandbox;

fn pair(first: &str, second: &str, guide: &str) -> Sandbox {
    Sandbox::new(&[("a.1.lp", first), ("a.2.lp", second), ("a.ug", guide)])
}

/// `wrong` is the second program with a fault.
#[track_caller]
fn check(first: &str, second: &str, wrong: &str, guide: &str) {
    pair(first, second, guide).expect("verified", &[]);
    pair(first, wrong, guide).expect("open", &["--no-search", "--time-limit", "3"]);
    pair(first, wrong, guide).expect("refuted", &[]);
}

#[test]
fn a_sum_is_its_running_total() {
    let guide = "input: last -> integer. input: price/2. output: bill/1. assumption: last >= 0.
        assumption: forall I$ (1 <= I$ <= last -> exists P$ price(I$, P$)).
        assumption: :- price(I,P), price(I,Q), P != Q.";
    let walk = |start: u8| {
        format!("paid({start},0). paid(T+P,I+1) :- paid(T,I), price(I+1,P), I < last. bill(T) :- paid(T,last).")
    };
    check("bill(T) :- T = #sum{ P,I : price(I,P), I = 1..last }.", &walk(0), &walk(1), guide);
}

#[test]
fn a_count_is_its_sequential_counter() {
    let guide = "input: n -> integer. input: most -> integer. output: on/1. assumption: n >= 0 and most >= 0.";
    let counter = |limit: &str| {
        format!("{{ on(1..n) }}. c(0,0). c(I,K) :- c(I-1,K), I = 1..n. c(I,K+1) :- c(I-1,K), on(I). :- c(n,{limit}).")
    };
    check("{ on(1..n) }. :- most < #count{ I : on(I) }.", &counter("most+1"), &counter("most+2"), guide);
}

#[test]
fn two_sums_in_a_loop_are_one() {
    let merged = |goal: u8| format!("on :- {goal} = #sum{{ 1,x : on; 1,y : given }}.");
    let apart = "on :- X = #sum{ 1 : on }, Y = #sum{ 1 : given }, X + Y = 2.";
    check(apart, &merged(2), &merged(1), "input: given/0. output: on/0.");
}

#[test]
fn no_seat_twice_is_each_seat_once() {
    let guide = "input: n -> integer. output: seat/2.";
    let seating = |rule: &str| format!("1 {{ seat(G,S) : S = 1..n }} 1 :- G = 1..n. {rule}");
    let taken = |seats: &str| seating(&format!(":- S = {seats}, not seat(_,S)."));
    check(&seating(":- seat(G,S), seat(H,S), G < H."), &taken("1..n"), &taken("2..n"), guide);
}

#[test]
fn a_graph_with_no_cycle_can_be_peeled() {
    let closure = "{ use(X,Y) } :- arc(X,Y). far(X,Y) :- use(X,Y). far(X,Z) :- use(X,Y), far(Y,Z). :- far(X,X).";
    let peeling = |condition: &str| {
        format!(
            "{{ use(X,Y) }} :- arc(X,Y). v(X;Y) :- arc(X,Y). off(Y) :- v(Y), off(X) : {condition}. :- v(X), not off(X)."
        )
    };
    check(closure, &peeling("use(X,Y)"), &peeling("use(X,Y), X != Y"), "input: arc/2. output: use/2.");
}
