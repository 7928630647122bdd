//! Formulas, their constructors and their traversal.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt;

use super::{Name, Term, Variable};

/// Strong equivalence copies each predicate into the two worlds of here-and-there, and minimality
/// speaks of any subset of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum World {
    Only,
    Here,
    There,
    Subset,
}

/// The name of a classically negated predicate starts with `-`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Predicate {
    pub name: Name,
    pub arity: usize,
    pub world: World,
}

impl Predicate {
    pub fn new(name: impl Into<Name>, arity: usize) -> Self {
        Self { name: name.into(), arity, world: World::Only }
    }

    pub fn in_world(&self, world: World) -> Self {
        Self { world, ..self.clone() }
    }

    /// `p` for `-p`.
    pub fn positive_twin(&self) -> Option<Self> {
        self.name.strip_prefix('-').map(|name| Self::new(name, self.arity))
    }

    pub fn of(&self, variables: &[Variable]) -> Formula {
        Formula::Atom(self.clone(), variables.iter().map(Variable::term).collect())
    }

    /// Fresh general variables, one for each argument.
    pub fn fresh_arguments(&self) -> Vec<Variable> {
        (0..self.arity).map(|_| Variable::fresh(super::Sort::General)).collect()
    }
}

impl fmt::Display for Predicate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.name, self.arity)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Relation {
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::NotEqual => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::LessEqual => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::GreaterEqual => ordering.is_ge(),
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
        }
    }

    /// The relation with its two sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::Greater => Self::Less,
            Self::GreaterEqual => Self::LessEqual,
            symmetric => symmetric,
        }
    }

    pub fn is_order(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    pub fn of(self, left: Term, right: Term) -> Formula {
        Formula::Compare(self, left, right)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Forall,
    Exists,
    /// Compares the number of tuples of values that satisfy the body with a bound.
    Count(Relation, u32),
    /// Finitely many tuples of values satisfy the body.
    Finite,
}

/// The tuples of values of the variables that satisfy the body, each with an integer weight.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tuples {
    pub variables: Vec<Variable>,
    pub body: Formula,
    pub weight: Term,
}

/// How weights are added up. A count is `SumPlus` of weights that are all 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Total {
    /// All the weights; 0 if there are infinitely many tuples.
    Sum,
    /// The positive weights; `#sup` if infinitely many tuples have one.
    SumPlus,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    Truth(bool),
    Atom(Predicate, Vec<Term>),
    Compare(Relation, Term, Term),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Iff(Box<Formula>, Box<Formula>),
    Quantified(Quantifier, Vec<Variable>, Box<Formula>),
    /// Compares a total with a term, in which no variable of the tuples occurs. See [`Tuples::compared`].
    Aggregate(Total, Box<Tuples>, Relation, Term),
}

impl Formula {
    pub fn and(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts: Vec<_> = parts.into_iter().flat_map(Self::into_conjuncts).collect();
        Self::junction(parts, true, Self::And)
    }

    pub fn or(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts: Vec<_> = parts.into_iter().flat_map(Self::into_disjuncts).collect();
        Self::junction(parts, false, Self::Or)
    }

    fn junction(mut parts: Vec<Self>, unit: bool, build: fn(Vec<Self>) -> Self) -> Self {
        if parts.len() > 1 { build(parts) } else { parts.pop().unwrap_or(Self::Truth(unit)) }
    }

    pub fn negate(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn implies(self, consequent: Self) -> Self {
        Self::Implies(Box::new(self), Box::new(consequent))
    }

    pub fn iff(self, other: Self) -> Self {
        Self::Iff(Box::new(self), Box::new(other))
    }

    pub fn equal(left: Term, right: Term) -> Self {
        Self::Compare(Relation::Equal, left, right)
    }

    pub fn quantified(quantifier: Quantifier, variables: Vec<Variable>, body: Self) -> Self {
        if variables.is_empty() && matches!(quantifier, Quantifier::Forall | Quantifier::Exists) {
            body
        } else {
            Self::Quantified(quantifier, variables, Box::new(body))
        }
    }

    pub fn forall(variables: Vec<Variable>, body: Self) -> Self {
        Self::quantified(Quantifier::Forall, variables, body)
    }

    pub fn exists(variables: Vec<Variable>, body: Self) -> Self {
        Self::quantified(Quantifier::Exists, variables, body)
    }

    /// The universal closure.
    pub fn closed(self) -> Self {
        Self::forall(self.free_variables(), self)
    }

    pub fn into_conjuncts(self) -> Vec<Self> {
        match self {
            Self::And(parts) => parts,
            other => vec![other],
        }
    }

    pub fn into_disjuncts(self) -> Vec<Self> {
        match self {
            Self::Or(parts) => parts,
            other => vec![other],
        }
    }

    pub fn conjuncts(&self) -> &[Self] {
        match self {
            Self::And(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    pub fn disjuncts(&self) -> &[Self] {
        match self {
            Self::Or(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    /// The variables of the leading quantifiers of one kind, and what stands under them.
    pub fn strip(&self, kind: Quantifier) -> (Vec<Variable>, &Self) {
        let (mut all, mut rest) = (Vec::new(), self);
        while let Self::Quantified(quantifier, variables, body) = rest
            && *quantifier == kind
        {
            all.retain(|outer| !variables.contains(outer));
            all.extend(variables.iter().cloned());
            rest = body;
        }
        (all, rest)
    }

    /// The variables that it binds in its own terms and children.
    pub fn binds(&self) -> &[Variable] {
        match self {
            Self::Quantified(_, variables, _) => variables,
            Self::Aggregate(_, tuples, ..) => &tuples.variables,
            _ => &[],
        }
    }

    pub fn children(&self) -> impl Iterator<Item = &Self> {
        let (many, first, second): (&[Self], _, _) = match self {
            Self::Truth(_) | Self::Atom(..) | Self::Compare(..) => (&[], None, None),
            Self::And(parts) | Self::Or(parts) => (parts, None, None),
            Self::Not(body) | Self::Quantified(_, _, body) => (&[], Some(&**body), None),
            Self::Aggregate(_, tuples, ..) => (&[], Some(&tuples.body), None),
            Self::Implies(left, right) | Self::Iff(left, right) => (&[], Some(&**left), Some(&**right)),
        };
        many.iter().chain(first).chain(second)
    }

    /// The arguments of an atom, the sides of a comparison, or the weight and the bound of an aggregate.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (many, sides): (&[Term], _) = match self {
            Self::Atom(_, arguments) => (arguments, None),
            Self::Compare(_, left, right) => (&[], Some([left, right])),
            Self::Aggregate(_, tuples, _, bound) => (&[], Some([&tuples.weight, bound])),
            _ => (&[], None),
        };
        many.iter().chain(sides.into_iter().flatten())
    }

    pub fn map_children(self, mut map: impl FnMut(Self) -> Self) -> Self {
        match self {
            Self::Not(body) => map(*body).negate(),
            Self::And(parts) => Self::and(parts.into_iter().map(map)),
            Self::Or(parts) => Self::or(parts.into_iter().map(map)),
            Self::Implies(left, right) => map(*left).implies(map(*right)),
            Self::Iff(left, right) => map(*left).iff(map(*right)),
            Self::Quantified(quantifier, variables, body) => Self::quantified(quantifier, variables, map(*body)),
            Self::Aggregate(total, tuples, relation, bound) => {
                let Tuples { variables, body, weight } = *tuples;
                Self::Aggregate(total, Box::new(Tuples { variables, body: map(body), weight }), relation, bound)
            }
            leaf => leaf,
        }
    }

    /// Changes the formula's own terms, and none in its children.
    pub fn map_terms(self, mut map: impl FnMut(Term) -> Term) -> Self {
        match self {
            Self::Atom(predicate, arguments) => Self::Atom(predicate, arguments.into_iter().map(map).collect()),
            Self::Compare(relation, left, right) => Self::Compare(relation, map(left), map(right)),
            Self::Aggregate(total, mut tuples, relation, bound) => {
                tuples.weight = map(tuples.weight);
                Self::Aggregate(total, tuples, relation, map(bound))
            }
            other => other,
        }
    }

    /// Visits this formula and every formula inside it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.children().for_each(|child| child.walk(visit));
    }

    /// Visits every term in the formula, nested ones included.
    pub fn walk_terms<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        self.walk(&mut |formula| formula.terms().for_each(|term| term.walk(visit)));
    }

    /// Rebuilds the formula, innermost parts first.
    pub fn rewrite(self, rule: &mut impl FnMut(Self) -> Self) -> Self {
        let rebuilt = self.map_children(|child| child.rewrite(rule));
        rule(rebuilt)
    }

    pub fn map_predicates(self, map: &impl Fn(Predicate) -> Predicate) -> Self {
        self.rewrite(&mut |formula| match formula {
            Self::Atom(predicate, arguments) => Self::Atom(map(predicate), arguments),
            other => other,
        })
    }

    pub fn predicates(&self) -> BTreeSet<&Predicate> {
        let mut found = BTreeSet::new();
        self.walk(&mut |formula| {
            if let Self::Atom(predicate, _) = formula {
                found.insert(predicate);
            }
        });
        found
    }

    /// Whether making more atoms of these predicates true can never make it false, as its shape shows.
    pub fn is_monotone_in(&self, predicates: &BTreeSet<Predicate>) -> bool {
        let is_free = |part: &Self| part.predicates().iter().all(|own| !predicates.contains(own));
        match self {
            Self::Atom(..) => true,
            Self::Implies(left, right) => is_free(left) && right.is_monotone_in(predicates),
            Self::And(_)
            | Self::Or(_)
            | Self::Quantified(
                Quantifier::Forall
                | Quantifier::Exists
                | Quantifier::Count(Relation::Greater | Relation::GreaterEqual, _),
                ..,
            )
            | Self::Aggregate(Total::SumPlus, _, Relation::Greater | Relation::GreaterEqual, _) => {
                self.children().all(|part| part.is_monotone_in(predicates))
            }
            _ => is_free(self),
        }
    }

    pub fn size(&self) -> usize {
        1 + self.terms().map(Term::size).sum::<usize>() + self.children().map(Self::size).sum::<usize>()
    }
}
