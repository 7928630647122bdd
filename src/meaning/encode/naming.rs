//! Aggregates as function symbols, and finiteness as predicate symbols.
//!
//! A symbol is named after the key of its aggregate, in which each term without bound variables has
//! become a parameter. So it means the same in every problem, and substitution does not change it.
//! A prover knows nothing of these symbols but what instances of the laws tell it.

use crate::meaning::logic::{Formula, Key, Name, Predicate, Quantifier, Relation, Sort, Term, Total, Tuples, Variable};

/// A counting quantifier with a bound up to this is always written out.
pub const SMALL_COUNT: u32 = 2;

/// What becomes of the other counting quantifiers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counts {
    Kept,
    Named,
}

/// It must come before any rewriting that rests on premises, so that laws and goals get the same symbols.
pub fn named(formula: Formula, counts: Counts) -> Formula {
    match formula {
        Formula::Aggregate(total, tuples, relation, bound) => relation.of(value(total, &tuples), bound),
        Formula::Quantified(Quantifier::Count(relation, bound), variables, body)
            if counts == Counts::Named && bound > SMALL_COUNT =>
        {
            relation.of(value(Total::SumPlus, &Tuples::counted(variables, *body)), Term::numeral(bound))
        }
        Formula::Quantified(Quantifier::Finite, ..) => {
            let (name, arguments) = symbol("#finite", formula);
            Formula::Atom(Predicate::new(name, arguments.len()), arguments)
        }
        other => other.map_children(|part| named(part, counts)),
    }
}

/// Whether the predicate is one of ours. None of the user's starts like this.
pub fn is_finiteness(predicate: &Predicate) -> bool {
    predicate.name.starts_with("#finite")
}

/// Whether the formula has one of our symbols.
pub fn has_named(formula: &Formula) -> bool {
    let mut found = formula.predicates().into_iter().any(is_finiteness);
    formula.walk_terms(&mut |term| found |= matches!(term, Term::Named(..)));
    found
}

fn value(total: Total, tuples: &Tuples) -> Term {
    let (name, arguments) = symbol("#total", tuples.compared(total, Relation::Equal, Term::Inf));
    Term::Named(name, if total == Total::Sum { Sort::Integer } else { Sort::General }, arguments)
}

fn symbol(prefix: &str, formula: Formula) -> (Name, Vec<Term>) {
    let mut abstraction = Abstraction::default();
    let pattern = abstraction.formula(formula);
    let key = String::from(Key::of(&Formula::forall(abstraction.parameters, pattern)));
    (format!("{prefix}{key}").into(), abstraction.arguments)
}

#[derive(Default)]
struct Abstraction {
    bound: Vec<Variable>,
    parameters: Vec<Variable>,
    /// What each parameter stands for.
    arguments: Vec<Term>,
}

impl Abstraction {
    fn formula(&mut self, formula: Formula) -> Formula {
        let depth = self.bound.len();
        self.bound.extend(formula.binds().iter().cloned());
        let with_terms = match formula {
            Formula::Aggregate(total, mut tuples, relation, bound) => {
                if !tuples.is_counted() {
                    tuples.weight = self.term(tuples.weight, Sort::Integer);
                }
                Formula::Aggregate(total, tuples, relation, self.term(bound, Sort::General))
            }
            other => other.map_terms(|term| self.term(term, Sort::General)),
        };
        let pattern = with_terms.map_children(|part| self.formula(part));
        self.bound.truncate(depth);
        pattern
    }

    /// `sort` is the widest that its place allows.
    fn term(&mut self, term: Term, sort: Sort) -> Term {
        match term {
            Term::Inf => term,
            _ if !term.variables().into_iter().any(|variable| self.bound.contains(variable)) => {
                let parameter = Variable::fresh(sort);
                self.parameters.push(parameter.clone());
                self.arguments.push(term);
                parameter.term()
            }
            Term::Function(name, arguments) => {
                Term::Function(name, arguments.into_iter().map(|part| self.term(part, Sort::General)).collect())
            }
            Term::Named(name, own, arguments) => {
                Term::Named(name, own, arguments.into_iter().map(|part| self.term(part, Sort::General)).collect())
            }
            Term::Minus(operand) => Term::Minus(Box::new(self.term(*operand, sort))),
            Term::Abs(operand) => Term::Abs(Box::new(self.term(*operand, Sort::Integer))),
            Term::Binary(operator, left, right) => {
                Term::binary(operator, self.term(*left, Sort::Integer), self.term(*right, Sort::Integer))
            }
            variable => variable,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn neighbours(of: Term, predicate: &str) -> Term {
        let other = Variable::fresh(Sort::General);
        let edge = Formula::Atom(Predicate::new(predicate, 2), vec![of, other.term()]);
        value(Total::SumPlus, &Tuples::counted(vec![other], edge))
    }

    #[test]
    fn substitution_changes_the_arguments_and_not_the_symbol() {
        let node = Variable::fresh(Sort::General);
        let of_any = neighbours(node.term(), "edge");
        assert_eq!(
            of_any.clone().substitute(&[(node.clone(), Term::numeral(3))]),
            neighbours(Term::numeral(3), "edge")
        );
        assert_ne!(of_any, neighbours(node.term(), "arc"));
    }
}
