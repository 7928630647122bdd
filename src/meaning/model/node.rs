//! Formulas compiled for grounding: negation pushed inward, and each variable a numbered slot.

use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use num_traits::Signed;

use super::fuel::{LARGEST_VALUE, nodes};
use crate::meaning::logic::{
    Formula, Name, Operator, Predicate, Quantifier, Relation, Sort, Term, Total, Tuples, Value, Variable,
};

#[derive(Debug, PartialEq)]
pub enum Expr {
    Constant(Value),
    Slot(usize),
    Function(Name, Vec<Expr>),
    Minus(Box<Expr>),
    Abs(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
}

/// The values of the slots that are bound so far.
pub type Slots = [Option<Value>];

impl Expr {
    /// None if a slot is unbound or the value too large.
    pub fn value(&self, slots: &Slots) -> Option<Value> {
        Some(match self {
            Self::Constant(value) => value.clone(),
            Self::Slot(slot) => slots[*slot].clone()?,
            Self::Function(name, arguments) => {
                let mut size = 1;
                let fitting = |part: &Self| {
                    let value = part.value(slots)?;
                    size += nodes(&value);
                    (size <= LARGEST_VALUE).then_some(value)
                };
                Value::function(name.clone(), arguments.iter().map(fitting).collect::<Option<_>>()?)
            }
            Self::Minus(operand) => operand.value(slots)?.minus(),
            Self::Abs(operand) => Value::Integer(operand.value(slots)?.as_integer()?.abs()),
            Self::Binary(operator, left, right) => {
                Value::Integer(operator.apply(left.value(slots)?.as_integer()?, right.value(slots)?.as_integer()?)?)
            }
        })
    }

    pub fn slots(&self) -> Vec<usize> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Slot(slot) => vec![*slot],
            Self::Function(_, arguments) => arguments.iter().flat_map(Self::slots).collect(),
            Self::Minus(operand) | Self::Abs(operand) => operand.slots(),
            Self::Binary(_, left, right) => [left.slots(), right.slots()].concat(),
        }
    }
}

#[derive(Debug)]
pub struct Node {
    pub shape: Shape,
    pub free: Vec<usize>,
}

#[derive(Debug)]
pub enum Shape {
    Atom {
        predicate: Predicate,
        arguments: Vec<Expr>,
        positive: bool,
    },
    Compare(Relation, Expr, Expr),
    And(Vec<Node>),
    Or(Vec<Node>),
    /// At least `count` tuples of values satisfy the body; or, unless `positive`, fewer.
    Some {
        slots: Vec<usize>,
        count: u32,
        body: Box<Node>,
        positive: bool,
    },
    Aggregate(Box<Set>, Relation, Expr),
    /// The set is finite; or, unless the flag is set, it is not.
    Finite(Box<Set>, bool),
}

/// The tuples of an aggregate.
#[derive(Debug)]
pub struct Set {
    /// No other set has it.
    pub id: usize,
    pub total: Total,
    pub slots: Vec<usize>,
    pub body: Node,
    pub weight: Expr,
    pub free: Vec<usize>,
}

impl From<Shape> for Node {
    fn from(shape: Shape) -> Self {
        let free = match &shape {
            Shape::Atom { arguments, .. } => arguments.iter().flat_map(Expr::slots).collect(),
            Shape::Compare(_, left, right) => [left.slots(), right.slots()].concat(),
            Shape::And(parts) | Shape::Or(parts) => parts.iter().flat_map(|part| part.free.clone()).collect(),
            Shape::Some { slots, body, .. } => {
                body.free.iter().copied().filter(|slot| !slots.contains(slot)).collect_vec()
            }
            Shape::Aggregate(set, _, bound) => [set.free.clone(), bound.slots()].concat(),
            Shape::Finite(set, _) => set.free.clone(),
        };
        Self { shape, free: free.into_iter().sorted().dedup().collect() }
    }
}

/// The first slots hold the placeholders, and the next ones the parameters.
#[derive(Debug)]
pub struct Compiled {
    pub root: Node,
    pub sorts: Vec<Sort>,
    pub parameters: Vec<usize>,
}

/// Each `↔` doubles what stands under it; a formula that grows beyond this is not searched.
const MOST_NODES: usize = 200_000;

struct Compiler<'a> {
    placeholders: &'a [(Name, Sort)],
    scope: Vec<(&'a Variable, usize)>,
    sorts: Vec<Sort>,
    nodes: usize,
}

pub fn compile(formula: &Formula, parameters: &[Variable], placeholders: &[(Name, Sort)]) -> Option<Compiled> {
    let mut compiler = Compiler {
        placeholders,
        scope: Vec::new(),
        sorts: placeholders.iter().map(|(_, sort)| *sort).collect(),
        nodes: 0,
    };
    let parameters = compiler.bind(parameters);
    Some(Compiled { root: compiler.node(formula, true)?, sorts: compiler.sorts, parameters })
}

fn junction(all: bool, parts: Vec<Node>) -> Node {
    if all { Shape::And(parts) } else { Shape::Or(parts) }.into()
}

impl<'a> Compiler<'a> {
    fn bind(&mut self, variables: &'a [Variable]) -> Vec<usize> {
        let first = self.sorts.len();
        self.sorts.extend(variables.iter().map(|variable| variable.sort));
        self.scope.extend(variables.iter().zip(first..));
        (first..self.sorts.len()).collect()
    }

    fn node(&mut self, formula: &'a Formula, positive: bool) -> Option<Node> {
        self.nodes = Some(self.nodes + 1).filter(|nodes| *nodes < MOST_NODES)?;
        Some(match formula {
            Formula::Truth(value) => junction(*value == positive, Vec::new()),
            Formula::Atom(predicate, terms) => {
                Shape::Atom { predicate: predicate.clone(), arguments: self.exprs(terms)?, positive }.into()
            }
            Formula::Compare(relation, left, right) => Shape::Compare(
                if positive { *relation } else { relation.negated() },
                self.expr(left)?,
                self.expr(right)?,
            )
            .into(),
            Formula::Not(body) => self.node(body, !positive)?,
            Formula::And(parts) | Formula::Or(parts) => {
                let all = matches!(formula, Formula::And(_)) == positive;
                junction(all, parts.iter().map(|part| self.node(part, positive)).collect::<Option<_>>()?)
            }
            Formula::Implies(left, right) => {
                junction(!positive, vec![self.node(left, !positive)?, self.node(right, positive)?])
            }
            Formula::Iff(left, right) => {
                let mut case = |sign: bool| {
                    Some(junction(true, vec![self.node(left, sign)?, self.node(right, sign == positive)?]))
                };
                junction(false, vec![case(true)?, case(false)?])
            }
            Formula::Quantified(Quantifier::Exists, variables, body) => {
                self.some(variables, 1, body, true, positive)?
            }
            Formula::Quantified(Quantifier::Forall, variables, body) => {
                self.some(variables, 1, body, false, !positive)?
            }
            Formula::Quantified(Quantifier::Count(relation, bound), variables, body) => {
                let mut reaches = |count: u32, holds: bool| self.some(variables, count, body, true, holds);
                match if positive { *relation } else { relation.negated() } {
                    Relation::GreaterEqual => reaches(*bound, true)?,
                    Relation::Greater => reaches(bound + 1, true)?,
                    Relation::Less => reaches(*bound, false)?,
                    Relation::LessEqual => reaches(bound + 1, false)?,
                    Relation::Equal => junction(true, vec![reaches(*bound, true)?, reaches(bound + 1, false)?]),
                    Relation::NotEqual => junction(false, vec![reaches(*bound, false)?, reaches(bound + 1, true)?]),
                }
            }
            Formula::Quantified(Quantifier::Finite, variables, body) => {
                Shape::Finite(self.set(Total::Sum, variables, body, &Term::numeral(0))?, positive).into()
            }
            Formula::Aggregate(total, tuples, relation, bound) => {
                let Tuples { variables, body, weight } = &**tuples;
                let relation = if positive { *relation } else { relation.negated() };
                Shape::Aggregate(self.set(*total, variables, body, weight)?, relation, self.expr(bound)?).into()
            }
        })
    }

    fn set(&mut self, total: Total, variables: &'a [Variable], body: &'a Formula, weight: &Term) -> Option<Box<Set>> {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        let slots = self.bind(variables);
        let (body, weight) = (self.node(body, true)?, self.expr(weight)?);
        self.scope.truncate(self.scope.len() - slots.len());
        let free = body.free.iter().copied().chain(weight.slots()).filter(|slot| !slots.contains(slot)).collect();
        Some(Box::new(Set { id: NEXT.fetch_add(1, Ordering::Relaxed), total, slots, body, weight, free }))
    }

    fn some(
        &mut self,
        variables: &'a [Variable],
        count: u32,
        body: &'a Formula,
        sign: bool,
        positive: bool,
    ) -> Option<Node> {
        if count == 0 {
            return Some(junction(positive, Vec::new()));
        }
        let slots = self.bind(variables);
        let body = Box::new(self.node(body, sign)?);
        self.scope.truncate(self.scope.len() - slots.len());
        Some(Shape::Some { slots, count, body, positive }.into())
    }

    fn exprs(&self, terms: &[Term]) -> Option<Vec<Expr>> {
        terms.iter().map(|term| self.expr(term)).collect()
    }

    fn expr(&self, term: &Term) -> Option<Expr> {
        let boxed = |term: &Term| self.expr(term).map(Box::new);
        Some(match term {
            Term::Variable(variable) => Expr::Slot(self.scope.iter().rfind(|(bound, _)| *bound == variable)?.1),
            Term::Placeholder(name, _) => Expr::Slot(self.placeholders.iter().position(|(known, _)| known == name)?),
            Term::Function(name, arguments) if !arguments.is_empty() => {
                Expr::Function(name.clone(), self.exprs(arguments)?)
            }
            Term::Minus(operand) => Expr::Minus(boxed(operand)?),
            Term::Abs(operand) => Expr::Abs(boxed(operand)?),
            Term::Binary(operator, left, right) => Expr::Binary(*operator, boxed(left)?, boxed(right)?),
            _ => Expr::Constant(term.value()?),
        })
    }
}
