//! That a recursive predicate holds the running total of an aggregate, or each number up to it.

use itertools::Itertools;

use crate::meaning::logic::Relation::{Equal, GreaterEqual, Less, LessEqual};
use crate::meaning::logic::{Formula, Predicate, Sort, Term, Tuples, Variable};
use crate::search::conjecture::{Conjecture, Sharing};
use crate::search::context::{lower_bounds, upper_bounds};
use crate::search::cost::Cost;
use crate::search::sets::Aggregate;

pub const RUNNING_TOTAL: &str = "a running total";
pub const NOTHING_BEFORE: &str = "nothing before the start";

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

/// Lists of alternatives, the strongest first. `definition` is the predicate's.
pub fn all(predicate: &Predicate, definition: &Formula, aggregate: &Aggregate) -> Vec<Vec<Conjecture>> {
    let is_variable = |term: &Term| term.as_variable().is_some();
    let starts = lower_bounds(definition, is_variable).into_iter().sorted_by_key(Term::value).take(2).collect_vec();
    let ends = upper_bounds(definition, is_variable).into_iter().take(2).collect_vec();
    let readings = readings(predicate, aggregate);
    let is_right = readings.iter().flat_map(|reading| starts.iter().take(1).flat_map(|start| reading.is_right(start)));
    let spans = || starts.iter().cartesian_product(&ends);
    let has_all = readings.iter().flat_map(|reading| spans().flat_map(|(start, end)| reading.has_all(start, end)));
    let counters =
        readings.iter().unique_by(|reading| reading.arguments.iter().position(|own| *own == reading.counter));
    let bounds = counters.cartesian_product(starts.first()).map(|(reading, start)| vec![reading.starts_at(start)]);
    bounds.chain([is_right.collect(), has_all.collect()]).collect()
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

    /// The completion alone may allow a count that comes up from below the start.
    fn starts_at(&self, start: &Term) -> Conjecture {
        let formula = self.predicate.of(&self.arguments).implies(GreaterEqual.of(self.counter.term(), start.clone()));
        Conjecture { cost: Cost::FIRST, ..Conjecture::new(NOTHING_BEFORE, Sharing::Together, formula) }
    }

    /// Each number that the predicate holds is the total so far, or else is no more than that.
    fn is_right(&self, start: &Term) -> [Conjecture; 2] {
        [(Sort::General, Equal), (Sort::Integer, GreaterEqual)].map(|(sort, relation)| {
            let total = Variable::fresh(sort);
            self.from(start, &total, self.atom(&total).implies(self.prefix.compared(relation, total.term())))
        })
    }

    /// It holds each number up to the total so far, from 0 or from 1, or else the total itself.
    fn has_all(&self, start: &Term, end: &Term) -> [Conjecture; 3] {
        [Some(0), Some(1), None].map(|least| {
            let total = Variable::fresh(if least.is_some() { Sort::Integer } else { Sort::General });
            let is_within = LessEqual.of(self.counter.term(), end.clone());
            let is_reached = self.prefix.compared(if least.is_some() { GreaterEqual } else { Equal }, total.term());
            let is_large_enough = least.map(|least| LessEqual.of(Term::numeral(least), total.term()));
            let conditions = [is_within, is_reached].into_iter().chain(is_large_enough);
            self.from(start, &total, Formula::and(conditions).implies(self.atom(&total)))
        })
    }
}
