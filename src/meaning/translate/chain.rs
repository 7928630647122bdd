//! Comparisons and chains of them.

use itertools::Itertools;

use super::{Names, Translated};
use crate::meaning::logic::{Formula, Operator, Relation, Sort};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::term::{Kind, Term};

impl Names {
    /// Each term is evaluated once.
    pub(super) fn chain(&self, terms: &[&Term], relations: &[Relation]) -> Translated<Formula> {
        self.for_some(terms.iter().copied(), Sort::General, |values| {
            let links = values.windows(2).zip(relations);
            Formula::and(links.map(|(sides, relation)| relation.of(sides[0].clone(), sides[1].clone())))
        })
    }

    /// clingo first gives each interval a value, and then needs one link whose opposite holds.
    pub(super) fn negated_chain(&self, terms: &[&Term], relations: &[Relation]) -> Translated<Formula> {
        let broken = terms.windows(2).zip(relations).map(|(sides, relation)| self.chain(sides, &[relation.negated()]));
        let broken = Formula::or(broken.collect::<Translated<Vec<_>>>()?);
        if relations.len() == 1 {
            return Ok(broken);
        }
        let mut intervals = Vec::new();
        terms.iter().try_for_each(|term| self.check_link(term, false, &mut intervals))?;
        Ok(Formula::and([self.for_some(intervals, Sort::Integer, |_| Formula::Truth(true))?, broken]))
    }

    /// Whether clingo surely does not find the term undefined before grounding.
    pub(super) fn survives_folding(&self, term: &Term) -> bool {
        self.check_link(term, false, &mut Vec::new()).is_ok()
    }

    /// A term without a value makes a negated chain true if clingo sees so before grounding, and
    /// otherwise only takes its links away. That would depend on how clingo folds constants, so only
    /// terms that it cannot find undefined beforehand are accepted. Collects their intervals.
    fn check_link<'a>(&'a self, term: &'a Term, in_arithmetic: bool, intervals: &mut Vec<&'a Term>) -> Translated<()> {
        if let Some(value) = self.constant(term) {
            return self.check_link(value, in_arithmetic, intervals);
        }
        let is_variable = |term: &Term| matches!(term.kind, Kind::Variable(..));
        let (accepted, computes) = match &term.kind {
            Kind::Numeral(_) | Kind::Variable(..) | Kind::Anonymous => (true, false),
            Kind::Name(name, _) => (!in_arithmetic || self.placeholders.get(name) == Some(&Sort::Integer), false),
            Kind::Inf | Kind::Sup | Kind::Text(_) | Kind::Function(..) => (!in_arithmetic, false),
            Kind::Minus(operand) => {
                let has_sign = match &operand.kind {
                    Kind::Name(name, _) => !self.placeholders.contains_key(name) && self.constant(operand).is_none(),
                    other => matches!(other, Kind::Function(..)),
                };
                (true, in_arithmetic || !has_sign)
            }
            Kind::Binary(Operator::Divide | Operator::Remainder, _, divisor) => {
                (is_variable(divisor) || self.numeral(divisor).is_some_and(|number| number != 0.into()), true)
            }
            Kind::Power(_, exponent) => (self.exponent(exponent)?.is_some(), true),
            Kind::Aggregate(_) => (false, false),
            Kind::Abs(_) | Kind::Binary(..) => (true, true),
            Kind::Interval(..) => {
                intervals.push(term);
                (true, true)
            }
            // Each alternative is a rule of its own, with intervals of its own.
            Kind::Pool(_) => (term.find(|kind| matches!(kind, Kind::Interval(..))).is_none(), in_arithmetic),
        };
        if !accepted {
            let help = "write one rule for each comparison: `not A < B < C` is `A >= B` or `B >= C`";
            return Err(Diagnostic::unsupported(
                &term.span,
                "a negated chain with a term that may have no value",
                help,
            ));
        }
        term.children().into_iter().map(|child| self.check_link(child, computes, intervals)).try_collect()
    }
}
