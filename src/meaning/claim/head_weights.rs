//! In a head, clingo 5.8 leaves a negative weight out of `#sum+` where it can decide the bounds while
//! grounding, and adds it where it cannot. So a claim needs to know that there is none.

use itertools::Itertools;

use super::{Claim, Files};
use crate::meaning::logic::{self, Formula, Predicate, Quantifier, Relation, Sort, Value};
use crate::meaning::syntax::Doubt;
use crate::meaning::syntax::program::{BodyPart, Core, Function, Head, Literal, Program, Rule, Sign, Subject};
use crate::meaning::syntax::spec::Role;
use crate::meaning::syntax::term::{Kind, Term};

pub(super) fn doubts(claim: &Claim, files: &Files) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    for (_, program) in &files.programs {
        let weights = program.rules.iter().filter_map(|rule| Weights { claim, program }.doubtful_in(rule));
        doubts.extend(weights.map(|Term { span, .. }| Doubt {
            reason: format!(
                "clingo may count a negative weight at {span}, as this `#sum+` is in a head; add `{} >= 0` \
                 to its condition, or write `#sum`",
                span.text()
            ),
            spans: vec![span.clone()],
        }));
    }
    doubts
}

/// Whether `value relation bound` rules out a negative value.
fn excludes_negatives(relation: Relation, bound: Option<Value>) -> bool {
    bound.is_some_and(|bound| match relation {
        Relation::Equal | Relation::GreaterEqual => bound >= Value::integer(0),
        Relation::Greater => bound >= Value::integer(-1),
        _ => false,
    })
}

struct Weights<'a> {
    claim: &'a Claim,
    program: &'a Program,
}

impl Weights<'_> {
    fn doubtful_in<'r>(&self, rule: &'r Rule) -> Option<&'r Term> {
        let Head::Choice(head) = &rule.head else { return None };
        let body = rule.body.iter().filter_map(|part| if let BodyPart::Literal(own) = part { Some(own) } else { None });
        let mut elements =
            head.elements.iter().filter(|_| head.function == Function::SumPlus && !head.guards.is_empty());
        elements.find_map(|element| {
            let (Subject::Tuple(tuple) | Subject::Chosen(tuple, _)) = &element.subject else { return None };
            let mut literals = element.condition.iter().chain(body.clone());
            tuple.first().filter(|weight| {
                !excludes_negatives(Relation::Equal, self.claim.interface.names.fixed_value(weight))
                    && !matches!(weight.kind, Kind::Abs(_))
                    && !literals.any(|literal| self.limits(literal, weight))
            })
        })
    }

    /// Whether the weight is not negative where the literal holds.
    fn limits(&self, literal: &Literal, weight: &Term) -> bool {
        let has_one_value =
            weight.find(|kind| matches!(kind, Kind::Interval(..) | Kind::Pool(_) | Kind::Anonymous)).is_none();
        let is_weight = |term: &Term| has_one_value && term.span.text() == weight.span.text();
        let value = |term: &Term| self.claim.interface.names.fixed_value(term);
        match &literal.core {
            _ if literal.sign != Sign::Positive => false,
            Core::Chain(_, links) => literal.terms().windows(2).zip(links).any(|(sides, (relation, _))| {
                (is_weight(sides[0]) && excludes_negatives(*relation, value(sides[1])))
                    || (is_weight(sides[1]) && excludes_negatives(relation.mirrored(), value(sides[0])))
            }),
            Core::Atoms(atoms) => atoms.iter().all(|atom| {
                atom.arguments.iter().positions(is_weight).any(|position| self.is_assumed(&atom.predicate, position))
            }),
            Core::Truth(_) => false,
        }
    }

    /// Whether the predicate is a plain input, and an assumption reads `forall … (p(…, N, …) -> N >= 0)`.
    fn is_assumed(&self, input: &Predicate, position: usize) -> bool {
        let says_so = |formula: &Formula| {
            let (_, Formula::Implies(atom, consequence)) = formula.strip(Quantifier::Forall) else { return false };
            let Formula::Atom(predicate, terms) = &**atom else { return false };
            let is_any = |(place, term): (usize, &logic::Term)| {
                term.as_variable()
                    .is_some_and(|own| own.sort == Sort::General || (place == position && own.sort == Sort::Integer))
            };
            let limits = |part: &Formula| match part {
                Formula::Compare(relation, own, bound) if *own == terms[position] => {
                    excludes_negatives(*relation, bound.value())
                }
                Formula::Compare(relation, bound, own) if *own == terms[position] => {
                    excludes_negatives(relation.mirrored(), bound.value())
                }
                _ => false,
            };
            predicate == input
                && terms.iter().all_unique()
                && terms.iter().enumerate().all(is_any)
                && consequence.conjuncts().iter().any(limits)
        };
        let is_derived = self.program.rules.iter().flat_map(Rule::heads).any(|(atom, _)| atom.predicate == *input);
        let assumptions = self.claim.with_role(Role::Assumption).filter(|own| own.only.is_none());
        self.claim.interface.inputs.contains_key(input)
            && !is_derived
            && self.claim.unmodelled.is_empty()
            && assumptions.flat_map(|own| own.formula.conjuncts()).any(says_so)
    }
}
