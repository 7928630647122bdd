//! Costs. Each is a sum, over the tuples of one priority that a program's optimization statements give.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::files::Checked;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Relation, Sort, Term, Total, Tuples, Value, Variable, canonical};
use crate::meaning::syntax::program::Program;
use crate::meaning::syntax::{Doubt, Span};
use crate::meaning::translate::{Derivation, Grounder, Names, Remarks, translate};

/// What two programs pay at one priority.
#[derive(Clone, Debug)]
pub struct Cost {
    /// A numeral, or a variable for every priority.
    pub priority: Term,
    /// In the order of the programs.
    pub tuples: [Tuples; 2],
    pub spans: Vec<Span>,
}

impl Cost {
    /// That both pay the same. The double negation makes it a claim about the answer set, in here-and-there too.
    pub fn agreement(&self, is_strong: bool) -> Formula {
        let same = self.is_equal().closed();
        if is_strong { same.negate().negate() } else { same }
    }

    pub fn is_equal(&self) -> Formula {
        let value = Variable::fresh(Sort::Integer);
        let pays = self.tuples.iter().map(|tuples| tuples.compared(Total::Sum, Relation::Equal, value.term()));
        Formula::exists(vec![value.clone()], Formula::and(pays.rev()))
    }

    pub fn renamed(&self, map: &impl Fn(Predicate) -> Predicate) -> Self {
        let rename = |tuples: Tuples| Tuples { body: tuples.body.map_predicates(map), ..tuples };
        Self { tuples: self.tuples.clone().map(rename), ..self.clone() }
    }

    /// Whether the two sums differ in nothing but order and the names of variables.
    pub fn is_unchanged(&self) -> bool {
        let key = |tuples: &Tuples| canonical::key(&tuples.compared(Total::Sum, Relation::Equal, Term::numeral(0)));
        self.tuples.iter().map(key).all_equal()
    }
}

/// What derives a program's tuples. An atom of a predicate that `is_known` is false of is false.
pub(super) fn derivations(
    program: &Program,
    names: &Names,
    is_known: impl Fn(&Predicate) -> bool,
    remarks: &mut Remarks,
) -> Checked<Vec<Derivation>> {
    let translated = program.costs.iter().cloned().try_collect().and_then(|rules: Vec<_>| {
        translate(&Grounder { names, rules: &rules, unmodelled: &[], is_closed: false }.rewrite(remarks), names)
    });
    let derivations = match translated {
        Ok(translation) => translation.derivations,
        Err(error) => {
            let (Some(what), Some(span)) = (error.unsupported_construct(), &error.span) else { return Err(error) };
            let reason = format!("{what} at {span} is not modelled, so the costs cannot be compared");
            remarks.doubts.push(Doubt { reason, spans: vec![span.clone()] });
            Vec::new()
        }
    };
    let mut settle = |part| match part {
        Formula::Atom(predicate, _) if !is_known(&predicate) => Formula::Truth(false),
        other => other,
    };
    Ok(derivations.into_iter().map(|rule| Derivation { body: rule.body.rewrite(&mut settle), ..rule }).collect())
}

/// For programs with steps, or with statements that are not modelled: their costs may be of atoms that we do not see.
pub(super) fn doubt(programs: [&Program; 2]) -> Option<Doubt> {
    let span = programs.iter().find_map(|program| program.optimizations.first())?;
    let reason = format!(
        "the costs at {span} cannot be compared in a program with steps, or with statements that are not modelled"
    );
    Some(Doubt { reason, spans: vec![span.clone()] })
}

/// One for each priority, the highest first; one for all if some priority is not a plain numeral.
pub(super) fn all(programs: [&Program; 2], derivations: [&[Derivation]; 2], names: &Names) -> Vec<Cost> {
    let heads = programs.iter().flat_map(|program| program.costs.iter().flatten()).flat_map(|rule| rule.heads());
    let fixed: Option<BTreeSet<Value>> = heads.map(|(atom, _)| names.fixed_value(&atom.arguments[1])).collect();
    let priorities = match fixed {
        Some(values) => values.iter().rev().map(Value::term).filter(Term::is_integer).collect(),
        None => vec![Variable::fresh(Sort::Integer).term()],
    };
    priorities.into_iter().map(|priority| at(priority, derivations)).collect()
}

/// clingo passes over a tuple whose weight or priority is no integer.
fn at(priority: Term, derivations: [&[Derivation]; 2]) -> Cost {
    let mut spans = Vec::new();
    let tuples = derivations.map(|rules| {
        let (weight, rest, mut cases) = (Variable::fresh(Sort::Integer), Variable::fresh(Sort::General), Vec::new());
        for rule in rules {
            let case = rule.support().instantiate(&rule.arguments, [weight.term(), priority.clone(), rest.term()]);
            if simplify(case.clone(), Logic::Classical) != Formula::Truth(false) {
                spans.push(rule.span.clone());
                cases.push(case);
            }
        }
        Tuples { weight: weight.term(), variables: vec![weight, rest], body: Formula::or(cases) }
    });
    Cost { priority, tuples, spans }
}
