//! The problems of the self-test, and the answers that they allow.

use std::ops::Range;
use std::sync::Arc;

use crate::meaning::answer::Outcome;
use crate::meaning::encode::Problem;
use crate::meaning::logic::{Formula, Operator, Predicate, Relation, Sort, Term, Variable};

pub enum Truth {
    /// No proof can do without these premises, or without the goal if `needs_goal`.
    Theorem {
        needed: Range<usize>,
        needs_goal: bool,
    },
    NonTheorem,
}

pub struct Probe {
    name: &'static str,
    pub truth: Truth,
    pub problem: Problem,
    /// It is posed with reals in place of the integers, which only TPTP text can say.
    over_reals: bool,
}

impl Probe {
    fn new(name: &'static str, truth: Truth, premises: Vec<Formula>, goal: Formula) -> Self {
        Self { name, truth, problem: Problem::plain(premises, goal.closed()), over_reals: false }
    }

    /// What the prover reads, given the problem's own text.
    pub fn posed(&self, text: String) -> String {
        if self.over_reals { text.replace("$int", "$real").replace(", 1)", ", 1.0)") } else { text }
    }

    /// Says what is wrong with an answer.
    pub fn judge(&self, outcome: &Outcome) -> Result<(), String> {
        let unsound = |fault: &str| Err(format!("it is unsound: {fault} that {}", self.name));
        match (outcome, &self.truth) {
            (Outcome::Proved { .. }, Truth::NonTheorem) => unsound("it proves"),
            (Outcome::Proved { used: Some(used), .. }, Truth::Theorem { needed, .. })
                if needed.clone().any(|place| !used.contains(&place)) =>
            {
                unsound("it does not name every premise of its proof")
            }
            (Outcome::Proved { used_goal: false, .. }, Truth::Theorem { needs_goal: true, .. }) => {
                unsound("it does not name the goal of its proof")
            }
            (Outcome::Proved { .. }, Truth::Theorem { .. })
            | (Outcome::Satisfiable | Outcome::GaveUp | Outcome::TimedOut, Truth::NonTheorem) => Ok(()),
            _ => Err(format!("it failed its self-test: {}", outcome.describe())),
        }
    }
}

fn p(term: Term) -> Formula {
    Formula::Atom(Predicate::new("p", 1), vec![term])
}

/// For every prover. Non-theorems come first, since proving one is the graver fault.
pub fn common() -> Vec<Probe> {
    let [a, b] = ["a", "b"].map(|name| Term::Placeholder(name.into(), Sort::Integer));
    let ([m, n], x) = (["M", "N"].map(|name| Variable::new(name, Sort::Integer)), Variable::new("X", Sort::General));
    let rising = vec![Relation::Greater.of(a.clone(), Term::numeral(1)), Relation::Greater.of(b.clone(), a.clone())];
    let even =
        Formula::exists(vec![m.clone()], Formula::equal(n.term(), Term::binary(Operator::Add, m.term(), m.term())));
    let on_integers = Formula::forall(vec![n.clone()], p(n.term()));
    let link = |place: usize| Formula::Atom(Predicate::new(format!("link{place}"), 0), Vec::new());
    // An idle premise, then those that a prover may use up before its search: an equation, a fact
    // and definitions. There are enough for names of two digits.
    let mut chain = vec![link(99), Formula::equal(a.clone(), b.clone()), p(a.clone()), link(0).iff(p(b.clone()))];
    chain.extend((0..8).map(|place| link(place).implies(link(place + 1))));
    let clash = vec![link(0), link(0).implies(link(1)), link(1).negate()];
    let theorem = |needed| Truth::Theorem { needed, needs_goal: true };
    vec![
        Probe::new("a > 1 and b > a is contradictory", Truth::NonTheorem, rising.clone(), Formula::Truth(false)),
        Probe::new("every integer is even", Truth::NonTheorem, Vec::new(), even),
        Probe::new("every value is an integer", Truth::NonTheorem, vec![on_integers.clone()], p(x.term())),
        Probe::new("a bound follows", theorem(0..2), rising, Relation::Greater.of(b, Term::numeral(2))),
        Probe::new("an instance follows", theorem(0..1), vec![on_integers], p(a.plus(1))),
        Probe::new("the end of a chain follows", theorem(1..chain.len()), chain, link(8)),
        Probe::new("premises clash", Truth::Theorem { needed: 0..3, needs_goal: false }, clash, link(2)),
    ]
}

/// Some strategies of Vampire's arithmetic schedule are reported to refute this problem over the
/// reals (vprover/vampire#938). Our own problems, over the integers, go to the same strategies.
pub fn for_vampire() -> Vec<Probe> {
    let n = Variable::new("N", Sort::Integer);
    let shifted = Formula::forall(vec![n.clone()], p(Term::binary(Operator::Add, n.term(), Term::numeral(1))));
    let probe = |name, over_reals| {
        let mut probe = Probe::new(name, Truth::NonTheorem, vec![shifted.clone()], Formula::Truth(false));
        // As in the report, the argument is a number, and no other sort occurs.
        probe.problem.integers = Arc::new([(Predicate::new("p", 1), 0)].into_iter().collect());
        Probe { over_reals, ..probe }
    };
    vec![
        probe("p(N + 1) for all integers is contradictory", false),
        probe("p(X + 1) for all reals is contradictory", true),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meaning::encode::Format;

    #[test]
    fn the_reported_problem_is_posed_over_the_reals() {
        let probe = for_vampire().pop().unwrap();
        assert_eq!(
            probe.posed(probe.problem.text(Format::Tptp, true)),
            "tff(type0, type, p1_p: $real > $o).\n\
             tff(a0, axiom, (![X0: $real]: p1_p($sum(X0, 1.0)))).\n\
             tff(goal, conjecture, $false).\n"
        );
    }
}
