//! Which assumptions to try next on a refuted claim: the fewest that exclude all counterexamples so far.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::facts::{Facts, Row};
use super::pattern::Pattern;
use crate::meaning::logic::{Predicate, Value};

const MOST_ASSUMPTIONS: usize = 5;
/// Sets that are looked at for one proposal.
const MOST_SETS: usize = 20_000;

/// Places in the list of candidates.
type Choice = BTreeSet<usize>;

pub struct Mending {
    candidates: Vec<Pattern>,
    /// For each counterexample, the candidates that exclude it.
    remedies: Vec<Choice>,
    proposed: BTreeSet<Choice>,
}

impl Mending {
    /// The likeliest candidate first.
    pub fn new(candidates: Vec<Pattern>) -> Self {
        Self { candidates, remedies: Vec::new(), proposed: BTreeSet::new() }
    }

    pub fn exclude(&mut self, input: &Facts) {
        self.remedies.push(self.candidates.iter().positions(|pattern| !pattern.holds_in(input)).collect());
    }

    /// No set is proposed twice.
    pub fn propose(&mut self) -> Option<Vec<Pattern>> {
        let mut choices = BTreeSet::from([Choice::new()]);
        for _ in 0..MOST_ASSUMPTIONS {
            choices = choices.iter().flat_map(|choice| self.extensions(choice)).take(MOST_SETS).collect();
            let whole =
                choices.iter().filter(|choice| self.missed(choice).is_none() && !self.proposed.contains(choice));
            let mut likeliest_first = whole.sorted_by_key(|choice| choice.iter().rev().collect_vec());
            if let Some(choice) = likeliest_first.find(|choice| is_met(&self.patterns(choice))) {
                self.proposed.insert(choice.clone());
                return Some(self.patterns(choice));
            }
        }
        None
    }

    fn patterns(&self, choice: &Choice) -> Vec<Pattern> {
        choice.iter().map(|place| self.candidates[*place].clone()).collect()
    }

    fn missed(&self, choice: &Choice) -> Option<&Choice> {
        self.remedies.iter().filter(|remedies| remedies.is_disjoint(choice)).min_by_key(|remedies| remedies.len())
    }

    fn extensions(&self, choice: &Choice) -> Vec<Choice> {
        let remedies = self.missed(choice).into_iter().flatten();
        remedies.map(|remedy| choice.iter().chain([remedy]).copied().collect()).collect()
    }
}

/// Whether some input meets the patterns in which none of their predicates is empty.
fn is_met(patterns: &[Pattern]) -> bool {
    let predicates = patterns.iter().flat_map(Pattern::predicates).unique().collect_vec();
    fill(&mut Facts::default(), &predicates, patterns)
}

fn fill(facts: &mut Facts, predicates: &[&Predicate], patterns: &[Pattern]) -> bool {
    let Some((&first, rest)) = predicates.split_first() else { return true };
    small_tables(first.arity).into_iter().any(|rows| {
        facts.tables.insert(first.clone(), rows.into_iter().collect());
        let mut settled = patterns.iter().filter(|pattern| pattern.predicates().iter().all(|own| !rest.contains(own)));
        settled.all(|pattern| pattern.holds_in(facts)) && fill(facts, rest, patterns)
    })
}

/// Over two values.
fn small_tables(arity: usize) -> [Vec<Row>; 5] {
    let row = |first: u8, second: u8| -> Row {
        [first, second].into_iter().chain(std::iter::repeat(0)).take(arity).map(Value::integer).collect()
    };
    [vec![row(0, 0)], vec![row(0, 1)], vec![row(1, 0)], vec![row(0, 1), row(1, 0)], vec![row(0, 0), row(1, 1)]]
}

#[cfg(test)]
mod tests {
    use super::super::columns::Column;
    use super::*;

    #[test]
    fn assumptions_that_leave_a_predicate_empty_are_not_met() {
        let (edge, node) = (Predicate::new("edge", 2), Predicate::new("node", 1));
        let within = |end| Pattern::Within(end, Column { predicate: node.clone(), place: 0 });
        let mut patterns = Column::all(&edge).map(within).collect_vec();
        patterns.extend([Pattern::NoLoops(edge.clone()), Pattern::Symmetric(edge.clone())]);
        assert!(is_met(&patterns));
        patterns.push(Pattern::Single(node.clone()));
        assert!(!is_met(&patterns));
    }
}
