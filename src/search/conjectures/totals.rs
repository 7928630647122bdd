//! That a recursive predicate holds the running total of an aggregate, or each number up to it.

use itertools::Itertools;

use crate::meaning::logic::Relation::{Equal, GreaterEqual, Less, LessEqual};
use crate::meaning::logic::{Formula, Predicate, Sort, Term, Tuples, Variable};
use crate::search::conjecture::{Conjecture, Sharing};
use crate::search::context::{lower_bounds, upper_bounds};
use crate::search::cost::Cost;
use crate::search::sets::Aggregate;

pub const RUNNING_TOTAL: &str = "a running total";

/// One way to read a predicate's arguments.
struct Reading<'a> {
    predicate: &'a Predicate,
    counter: Variable,
    /// With the counter, and the aggregate's parameters, in their places.
    arguments: Vec<Variable>,
    total: usize,
    /// The aggregate, as far as the counter.
    prefix: Aggregate,
}

/// The stronger come first. `definition` is the predicate's.
pub fn all(predicate: &Predicate, definition: &Formula, aggregate: &Aggregate) -> Vec<Conjecture> {
    let is_variable = |term: &Term| term.as_variable().is_some();
    let starts = lower_bounds(definition, is_variable).into_iter().sorted_by_key(Term::value).take(2).collect_vec();
    let ends = upper_bounds(definition, is_variable).into_iter().take(2).collect_vec();
    readings(predicate, aggregate).iter().flat_map(|reading| reading.conjectures(&starts, &ends)).collect()
}

fn readings<'a>(predicate: &'a Predicate, aggregate: &Aggregate) -> Vec<Reading<'a>> {
    let Aggregate { total, tuples } = aggregate;
    let (parameters, mut found) = (tuples.parameters(), Vec::new());
    if predicate.arity != parameters.len() + 2 {
        return found;
    }
    let is_index = |own: &&Variable| tuples.variables.len() == 1 || !tuples.weight.mentions(own);
    let cuts = tuples.variables.iter().filter(is_index).cartesian_product([LessEqual, Less]).collect_vec();
    for (places, (index, below)) in (0..predicate.arity).permutations(predicate.arity).cartesian_product(cuts) {
        let (counter, mut arguments) = (Variable::fresh(Sort::Integer), predicate.fresh_arguments());
        arguments[places[0]] = counter.clone();
        for (place, parameter) in places[2..].iter().zip(&parameters) {
            arguments[*place] = parameter.clone();
        }
        let body = Formula::and([tuples.body.clone(), below.of(index.term(), counter.term())]);
        let prefix = Aggregate { total: *total, tuples: Tuples { body, ..tuples.clone() } };
        found.push(Reading { predicate, counter, arguments, total: places[1], prefix });
    }
    found
}

impl Reading<'_> {
    fn atom(&self, total: &Variable) -> Formula {
        self.predicate.of(&self.arguments).replace(&self.arguments[self.total], total.term())
    }

    fn from(&self, start: &Term, total: &Variable, claim: Formula) -> Conjecture {
        let formula =
            GreaterEqual.of(self.counter.term(), start.clone()).implies(Formula::forall(vec![total.clone()], claim));
        Conjecture { cost: Cost::FIRST, ..Conjecture::new(RUNNING_TOTAL, Sharing::Together, formula).by_induction() }
    }

    fn conjectures(&self, starts: &[Term], ends: &[Term]) -> Vec<Conjecture> {
        let (any, number) = (Variable::fresh(Sort::General), Variable::fresh(Sort::Integer));
        let is_total = self.prefix.compared(Equal, any.term());
        let is_reached = self.prefix.compared(GreaterEqual, number.term());
        let mut found = Vec::new();
        if let Some(start) = starts.first() {
            found.push(self.from(start, &any, self.atom(&any).implies(is_total.clone())));
            found.push(self.from(start, &number, self.atom(&number).implies(is_reached.clone())));
        }
        for (start, end) in starts.iter().cartesian_product(ends) {
            let is_within = LessEqual.of(self.counter.term(), end.clone());
            found.push(self.from(
                start,
                &any,
                Formula::and([is_within.clone(), is_total.clone()]).implies(self.atom(&any)),
            ));
            for least in [0, 1].map(Term::numeral) {
                let is_counted =
                    Formula::and([is_within.clone(), LessEqual.of(least, number.term()), is_reached.clone()]);
                found.push(self.from(start, &number, is_counted.implies(self.atom(&number))));
            }
        }
        found
    }
}
