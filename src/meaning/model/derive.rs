//! An upper bound on the atoms that rules can derive.

use super::fuel::Fueled;
use super::ground::{Grounder, Mode, Vocabulary};
use super::node::Compiled;
use crate::meaning::claim::Side;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Quantifier, Relation, Sort, Term, Total, Tuples, Variable, World};
use crate::meaning::translate::{Derivation, in_world};

/// The atoms that a rule could derive, if every negation went its way.
pub struct Producer {
    predicate: Predicate,
    body: Compiled,
}

/// True wherever the body is true in here-and-there, for some choice of the atoms in the tables.
fn relaxed(formula: Formula) -> Formula {
    match formula {
        _ if formula.predicates().is_empty() => formula,
        Formula::Atom(..) | Formula::And(_) | Formula::Or(_) | Formula::Quantified(Quantifier::Exists, ..) => {
            formula.map_children(relaxed)
        }
        Formula::Aggregate(total, tuples, Relation::Equal, value) => possible_total(total, *tuples, value),
        _ => Formula::Truth(true),
    }
}

/// The atoms in the tables are free to be false, so a set without negation can be any that it is here.
/// Any other is a part of its relaxed set, whose negative and positive weights bound the total.
fn possible_total(total: Total, tuples: Tuples, value: Term) -> Formula {
    let wider = Tuples { body: relaxed(tuples.body.clone()), ..tuples.clone() };
    if wider == tuples {
        return tuples.compared(total, Relation::Equal, value);
    }
    let (gains, losses) = (wider.positive(), wider.weighing(wider.weight.clone().minus()).positive());
    let is_within = Tuples::of_sums([&losses, &gains], |sums| {
        let lowest = sums[0].clone().minus();
        let integer = Variable::fresh(Sort::Integer);
        let bounds =
            [Relation::LessEqual.of(lowest, integer.term()), Relation::LessEqual.of(integer.term(), sums[1].clone())];
        Formula::exists(
            vec![integer.clone()],
            Formula::and([Formula::equal(value, integer.term())].into_iter().chain(bounds)),
        )
    });
    Formula::or([is_within, wider.is_finite().negate()])
}

pub fn producers(
    side: &Side,
    vocabulary: &Vocabulary,
    world: World,
    wanted: impl Fn(&Predicate) -> bool,
) -> Fueled<Vec<Producer>> {
    let rules = side.translation.derivations.iter().filter(|rule| wanted(&rule.predicate));
    let producer = |rule: &Derivation| {
        let body = in_world(simplify(relaxed(rule.support()), Logic::Classical), world);
        Ok(Producer { predicate: rule.predicate.in_world(world), body: vocabulary.compile(&body, &rule.arguments)? })
    };
    rules.map(producer).collect()
}

/// When `grow` gives up.
#[derive(Clone, Copy)]
pub struct Growth {
    pub rounds: usize,
    pub atoms: usize,
}

/// Adds what the rules could derive, round by round. Says whether that is all they could derive.
pub fn grow(grounder: &mut Grounder, producers: &[Producer], most: Growth) -> Fueled<bool> {
    for _ in 0..most.rounds {
        let (mut grew, mut finite) = (false, true);
        for producer in producers {
            let solutions = grounder.solutions(&producer.body, Mode::Possible)?;
            finite &= solutions.iter().all(|solution| !solution.values.contains(&None));
            grew |=
                grounder.add_atoms(&producer.predicate, solutions.iter().filter_map(|solution| solution.tuple()))?;
        }
        if !grew || grounder.tables.values().map(|table| table.len()).sum::<usize>() > most.atoms {
            return Ok(!grew && finite);
        }
    }
    Ok(false)
}
