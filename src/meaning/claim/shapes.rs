//! Where in its arguments a predicate can have an integer: an estimate from above, for warnings only.

use std::collections::BTreeMap;

use super::Claim;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Name, Predicate, Quantifier, Relation, Sort, Term, Variable};

/// A shape with more parts than this stands for any value, so that recursion comes to an end.
const LARGEST: usize = 64;
const MOST_ROUNDS: usize = 100;

/// A set of values. The sign of a compound term is ignored.
#[derive(Clone, PartialEq)]
enum Shape {
    Any,
    Among(Kinds),
}

#[derive(Clone, Default, PartialEq)]
struct Kinds {
    integers: bool,
    /// Symbols, strings, `#inf` and `#sup`.
    constants: bool,
    /// By name and arity.
    compounds: BTreeMap<(Name, usize), Vec<Shape>>,
}

impl Shape {
    fn none() -> Self {
        Self::Among(Kinds::default())
    }

    fn of_sort(sort: Sort) -> Self {
        match sort {
            Sort::General => Self::Any,
            Sort::Integer => Self::Among(Kinds { integers: true, ..Kinds::default() }),
            Sort::Symbol => Self::Among(Kinds { constants: true, ..Kinds::default() }),
        }
    }

    fn size(&self) -> usize {
        match self {
            Self::Any => 1,
            Self::Among(kinds) => 1 + kinds.compounds.values().flatten().map(Self::size).sum::<usize>(),
        }
    }

    fn bounded(self) -> Self {
        if self.size() > LARGEST { Self::Any } else { self }
    }

    fn join(&self, other: &Self) -> Self {
        let (Self::Among(left), Self::Among(right)) = (self, other) else { return Self::Any };
        let mut compounds = left.compounds.clone();
        for (functor, parts) in &right.compounds {
            let joined = compounds.get(functor).map(|own| own.iter().zip(parts).map(|(a, b)| a.join(b)).collect());
            compounds.insert(functor.clone(), joined.unwrap_or_else(|| parts.clone()));
        }
        let (integers, constants) = (left.integers || right.integers, left.constants || right.constants);
        Self::Among(Kinds { integers, constants, compounds }).bounded()
    }

    fn meet(&self, other: &Self) -> Self {
        let (left, right) = match (self, other) {
            (Self::Any, only) | (only, Self::Any) => return only.clone(),
            (Self::Among(left), Self::Among(right)) => (left, right),
        };
        let common = left.compounds.iter().filter_map(|(functor, own)| {
            Some((functor.clone(), own.iter().zip(right.compounds.get(functor)?).map(|(a, b)| a.meet(b)).collect()))
        });
        let (integers, constants) = (left.integers && right.integers, left.constants && right.constants);
        Self::Among(Kinds { integers, constants, compounds: common.collect() })
    }

    /// The arguments of those of its values that have this name and arity.
    fn parts(&self, name: &Name, arity: usize) -> Vec<Self> {
        match self {
            Self::Any => vec![Self::Any; arity],
            Self::Among(kinds) => {
                kinds.compounds.get(&(name.clone(), arity)).cloned().unwrap_or_else(|| vec![Self::none(); arity])
            }
        }
    }

    /// An integer variable of the term that stands where no value has an integer.
    fn idle<'a>(&self, term: &'a Term) -> Option<&'a Variable> {
        match (self, term) {
            (Self::Any, _) => None,
            (_, Term::Function(name, terms)) => {
                self.parts(name, terms.len()).iter().zip(terms).find_map(|(part, term)| part.idle(term))
            }
            (_, Term::Minus(operand)) => self.idle(operand),
            (Self::Among(kinds), _) => {
                term.variables().into_iter().next().filter(|_| term.is_integer() && !kinds.integers)
            }
        }
    }
}

/// What is known of the variables where a formula holds.
#[derive(Clone, Default)]
struct Bindings(BTreeMap<Variable, Shape>);

impl Bindings {
    fn shape(&self, term: &Term) -> Shape {
        match term {
            Term::Variable(variable) => self.0.get(variable).cloned().unwrap_or(Shape::of_sort(variable.sort)),
            Term::Function(name, terms) if !terms.is_empty() => {
                let parts = terms.iter().map(|term| self.shape(term)).collect();
                let compounds = BTreeMap::from([((name.clone(), terms.len()), parts)]);
                Shape::Among(Kinds { compounds, ..Kinds::default() }).bounded()
            }
            Term::Minus(operand) => self.shape(operand),
            _ if term.is_never_integer() => Shape::of_sort(Sort::Symbol),
            _ => Shape::of_sort(term.sort()),
        }
    }

    fn narrow(&mut self, term: &Term, shape: &Shape) {
        match term {
            Term::Variable(variable) => drop(self.0.insert(variable.clone(), self.shape(term).meet(shape))),
            Term::Function(name, terms) => {
                terms.iter().zip(shape.parts(name, terms.len())).for_each(|(term, part)| self.narrow(term, &part));
            }
            Term::Minus(operand) => self.narrow(operand, shape),
            _ => {}
        }
    }

    fn join(self, other: Self) -> Self {
        let common = self
            .0
            .into_iter()
            .filter_map(|(variable, own)| Some((variable.clone(), own.join(other.0.get(&variable)?))));
        Self(common.collect())
    }
}

/// For each argument of each predicate that has a rule or a definition.
pub struct Shapes(BTreeMap<Predicate, Vec<Shape>>);

impl Shapes {
    /// None if the rules take too many rounds to follow.
    pub fn of(claim: &Claim) -> Option<Self> {
        let rules = claim.sides.iter().flat_map(|side| &side.translation.derivations).map(|rule| {
            let body = Formula::exists(rule.variables.clone(), rule.body.clone());
            (&rule.predicate, &rule.arguments, simplify(body, Logic::HereAndThere))
        });
        let definitions = claim.definitions.iter().map(|(_, own)| (&own.predicate, &own.arguments, own.body.clone()));
        let rules: Vec<_> = rules.chain(definitions).collect();
        let empty = rules.iter().map(|&(predicate, ..)| (predicate.clone(), vec![Shape::none(); predicate.arity]));
        let mut shapes = Self(empty.collect());
        for _ in 0..MOST_ROUNDS {
            let before = shapes.0.clone();
            for (predicate, arguments, body) in &rules {
                let mut bindings = Bindings::default();
                shapes.assume(body, &mut bindings);
                for (shape, argument) in shapes.0.get_mut(predicate)?.iter_mut().zip(*arguments) {
                    *shape = shape.join(&bindings.shape(&argument.term()));
                }
            }
            if shapes.0 == before {
                return Some(shapes);
            }
        }
        None
    }

    /// An argument that has no value at all is another matter, and is passed over.
    pub fn idle_variable<'a>(&self, predicate: &Predicate, terms: &'a [Term]) -> Option<&'a Variable> {
        let places = self.0.get(predicate)?.iter().zip(terms);
        places.filter(|(shape, _)| **shape != Shape::none()).find_map(|(shape, term)| shape.idle(term))
    }

    fn assume(&self, formula: &Formula, bindings: &mut Bindings) {
        match formula {
            Formula::Atom(predicate, terms) => {
                let shapes = self.0.get(predicate).into_iter().flatten();
                terms.iter().zip(shapes).for_each(|(term, shape)| bindings.narrow(term, shape));
            }
            Formula::Compare(Relation::Equal, left, right) => {
                bindings.narrow(left, &bindings.shape(right));
                bindings.narrow(right, &bindings.shape(left));
            }
            // An equation may stand before the atom that says what its other side is.
            Formula::And(parts) => {
                let equations = parts.iter().rev().filter(|part| matches!(part, Formula::Compare(..)));
                parts.iter().chain(equations).for_each(|part| self.assume(part, bindings));
            }
            Formula::Or(parts) => {
                let cases = parts.iter().map(|part| {
                    let mut case = bindings.clone();
                    self.assume(part, &mut case);
                    case
                });
                *bindings = cases.reduce(Bindings::join).unwrap_or_default();
            }
            Formula::Quantified(Quantifier::Exists, variables, body) => {
                let hidden: Vec<_> =
                    variables.iter().filter_map(|variable| bindings.0.remove_entry(variable)).collect();
                self.assume(body, bindings);
                bindings.0.retain(|variable, _| !variables.contains(variable));
                bindings.0.extend(hidden);
            }
            _ => {}
        }
    }
}
