//! The meaning of formulas in here-and-there, by brute force. For tests: it has its own values,
//! order and arithmetic, and calls nothing that they test.

use std::collections::BTreeSet;

use fastrand::Rng;
use itertools::Itertools;

use super::arbitrary::{PREDICATES, TEXT};
use super::{Formula, Operator, Quantifier, Relation, Sort, Term, Total, Variable, World};

/// The derived order is clingo's. A flag says that there is a minus sign.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Object {
    Inf,
    Integer(i128),
    Constant(bool, String),
    Text(String),
    Compound(bool, usize, String, Vec<Object>),
    Sup,
}

impl Object {
    fn has_sort(&self, sort: Sort) -> bool {
        match sort {
            Sort::General => true,
            Sort::Integer => matches!(self, Self::Integer(_)),
            Sort::Symbol => matches!(self, Self::Constant(false, name) if !name.is_empty()),
        }
    }

    pub fn term(&self) -> Term {
        let signed = |negative: bool, term: Term| if negative { Term::Minus(Box::new(term)) } else { term };
        match self {
            Self::Inf => Term::Inf,
            Self::Sup => Term::Sup,
            Self::Integer(number) => Term::numeral(*number),
            Self::Text(text) => Term::Text(text.as_str().into()),
            Self::Constant(negative, name) => signed(*negative, Term::symbol(name.as_str())),
            Self::Compound(negative, _, name, parts) => {
                signed(*negative, Term::Function(name.as_str().into(), parts.iter().map(Self::term).collect()))
            }
        }
    }
}

/// The values of constants and placeholders, and the arguments of true atoms.
pub fn small() -> Vec<Object> {
    let symbols = [false, true].map(|negative| Object::Constant(negative, "a".to_owned()));
    (-2..=2)
        .map(Object::Integer)
        .chain(symbols)
        .chain([Object::Text(TEXT.to_owned()), Object::Inf, Object::Sup])
        .collect()
}

/// All that one operation makes of small values.
pub fn universe() -> Vec<Object> {
    let compound = small().into_iter().map(|part| Object::Compound(false, 1, "f".to_owned(), vec![part]));
    small().into_iter().chain([-4, -3, 3, 4].map(Object::Integer)).chain(compound).collect()
}

pub fn compares<T: Ord>(relation: Relation, left: T, right: T) -> bool {
    match relation {
        Relation::Equal => left == right,
        Relation::NotEqual => left != right,
        Relation::Less => left < right,
        Relation::LessEqual => left <= right,
        Relation::Greater => left > right,
        Relation::GreaterEqual => left >= right,
    }
}

pub type Atoms = BTreeSet<(&'static str, Vec<Object>)>;

pub fn all_atoms() -> Atoms {
    let tuples = |arity| std::iter::repeat_n(small(), arity).multi_cartesian_product();
    PREDICATES.into_iter().flat_map(|(name, arity)| tuples(arity).map(move |tuple| (name, tuple))).collect()
}

#[derive(Clone, Debug)]
pub struct Interpretation {
    /// What the quantifiers range over.
    pub universe: Vec<Object>,
    pub here: Atoms,
    pub there: Atoms,
    pub k: Object,
    pub n: Object,
    /// The last entry for a variable counts.
    pub assignment: Vec<(Variable, Object)>,
}

impl Interpretation {
    pub fn random(random: &mut Rng) -> Self {
        let there: Atoms = all_atoms().into_iter().filter(|_| random.usize(..5) < 3).collect();
        let here = there.iter().filter(|_| random.bool()).cloned().collect();
        let (k, n) = (random.choice(small()).unwrap(), Object::Integer(random.i128(-2..=2)));
        Self { universe: universe(), here, there, k, n, assignment: Vec::new() }
    }

    fn integer(&self, term: &Term) -> i128 {
        let Object::Integer(number) = self.value(term) else { panic!("arithmetic on {term:?}") };
        number
    }

    pub fn value(&self, term: &Term) -> Object {
        match term {
            Term::Inf => Object::Inf,
            Term::Sup => Object::Sup,
            Term::Numeral(number) => Object::Integer(number.try_into().unwrap()),
            Term::Text(text) => Object::Text(text.to_string()),
            Term::Function(name, parts) if parts.is_empty() => Object::Constant(false, name.to_string()),
            Term::Function(name, parts) => {
                Object::Compound(false, parts.len(), name.to_string(), parts.iter().map(|t| self.value(t)).collect())
            }
            Term::Placeholder(name, _) => if &**name == "n" { &self.n } else { &self.k }.clone(),
            Term::Variable(variable) => {
                self.assignment.iter().rfind(|(own, _)| own == variable).expect("the variable is bound").1.clone()
            }
            Term::Minus(operand) => match self.value(operand) {
                Object::Integer(number) => Object::Integer(-number),
                Object::Constant(negative, name) => Object::Constant(!negative, name),
                Object::Compound(negative, arity, name, parts) => Object::Compound(!negative, arity, name, parts),
                unsigned => unsigned,
            },
            Term::Named(..) => panic!("only an encoding has {term:?}"),
            Term::Abs(operand) => Object::Integer(self.integer(operand).abs()),
            Term::Binary(operator, left, right) => {
                let (a, b) = (self.integer(left), self.integer(right));
                Object::Integer(match operator {
                    Operator::Add => a + b,
                    Operator::Subtract => a - b,
                    Operator::Multiply => a * b,
                    Operator::Divide => a.checked_div(b).unwrap_or(0),
                    Operator::Remainder => a.checked_rem(b).unwrap_or(a),
                    Operator::Power => u32::try_from(b).map_or(0, |times| a.pow(times)),
                    Operator::And => a & b,
                    Operator::Or => a | b,
                    Operator::Xor => a ^ b,
                })
            }
        }
    }

    /// Classical truth, which is truth there.
    pub fn satisfies(&mut self, formula: &Formula) -> bool {
        self.truth(formula)[1]
    }

    /// Here, then there. An atom that names a world has that world's truth in both.
    pub fn truth(&mut self, formula: &Formula) -> [bool; 2] {
        let implies = |[a, b]: [bool; 2], [c, d]: [bool; 2]| [(!a || c) && (!b || d), !b || d];
        let both = |[a, b]: [bool; 2], [c, d]: [bool; 2]| [a && c, b && d];
        match formula {
            Formula::Truth(value) => [*value; 2],
            Formula::Atom(predicate, terms) => {
                let (name, _) = PREDICATES.into_iter().find(|(name, _)| *name == &*predicate.name).unwrap();
                let atom = (name, terms.iter().map(|term| self.value(term)).collect());
                let [here, there] = [self.here.contains(&atom), self.there.contains(&atom)];
                match predicate.world {
                    World::Only => [here, there],
                    World::Here | World::Subset => [here; 2],
                    World::There => [there; 2],
                }
            }
            Formula::Compare(relation, left, right) => [compares(*relation, self.value(left), self.value(right)); 2],
            Formula::Not(body) => implies(self.truth(body), [false; 2]),
            Formula::And(parts) => {
                parts.iter().fold([true; 2], |all, part| if all[1] { both(all, self.truth(part)) } else { all })
            }
            Formula::Or(parts) => {
                parts.iter().map(|part| self.truth(part)).fold([false; 2], |[a, b], [c, d]| [a || c, b || d])
            }
            Formula::Implies(left, right) => match self.truth(left) {
                [_, false] => [true; 2],
                left => implies(left, self.truth(right)),
            },
            Formula::Iff(left, right) => {
                let (left, right) = (self.truth(left), self.truth(right));
                both(implies(left, right), implies(right, left))
            }
            Formula::Quantified(quantifier, variables, body) => {
                let mut cases = Vec::new();
                self.each_case(variables, &mut |inner| cases.push(inner.truth(body)));
                let [here, there] = [0, 1].map(|world| {
                    let count = cases.iter().filter(|case| case[world]).count();
                    match quantifier {
                        Quantifier::Forall => count == cases.len(),
                        Quantifier::Exists => count > 0,
                        Quantifier::Count(relation, bound) => compares(*relation, count, *bound as usize),
                        Quantifier::Finite => true,
                    }
                });
                [here && there, there]
            }
            Formula::Aggregate(total, tuples, relation, bound) => {
                let mut cases = Vec::new();
                self.each_case(&tuples.variables, &mut |inner| {
                    cases.push((inner.truth(&tuples.body), inner.integer(&tuples.weight)))
                });
                let [here, there] = [0, 1].map(|world| {
                    let weights = cases.iter().filter(|(truth, _)| truth[world]).map(|(_, weight)| *weight);
                    let sum = weights.filter(|weight| *total == Total::Sum || *weight > 0).sum();
                    compares(*relation, Object::Integer(sum), self.value(bound))
                });
                [here && there, there]
            }
        }
    }

    fn each_case(&mut self, variables: &[Variable], visit: &mut dyn FnMut(&mut Self)) {
        let Some((first, rest)) = variables.split_first() else { return visit(self) };
        for place in 0..self.universe.len() {
            if self.universe[place].has_sort(first.sort) {
                self.assignment.push((first.clone(), self.universe[place].clone()));
                self.each_case(rest, visit);
                self.assignment.pop();
            }
        }
    }
}
