//! The atoms that a formula is about, with their variables joined as its equations and rules say.
//!
//! A sketch is only a guess at a useful input, so it errs toward more atoms: what a formula denies
//! is in it too, and the solver decides later which of them are true.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::meaning::logic::{Formula, Predicate, Quantifier, Relation, Sort, Term, Variable};

/// Equations can double a term at each step.
const LARGEST_TERM: usize = 64;
/// Rules within rules.
const DEEPEST: usize = 12;
/// A recursive predicate is unfolded within itself this often.
const MOST_REPEATS: usize = 2;
const MOST_COUNTED: u32 = 8;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Atom {
    pub predicate: Predicate,
    pub terms: Vec<Term>,
}

/// One way to derive an atom.
pub struct Clause {
    pub arguments: Vec<Variable>,
    pub body: Formula,
}

pub type Clauses = FxHashMap<Predicate, Vec<Clause>>;

/// `low + gap <= high`
#[derive(Clone)]
struct Order {
    low: Term,
    high: Term,
    gap: i64,
}

#[derive(Clone, Default)]
struct Sketch {
    atoms: Vec<Atom>,
    /// No bound variable occurs on a right side.
    bindings: Vec<(Variable, Term)>,
    /// They wait until all equations are known.
    orders: Vec<Order>,
    /// How often it took another case than the first.
    detours: usize,
}

impl Sketch {
    fn size(&self) -> usize {
        1 + self.atoms.len() + self.bindings.len() + self.orders.len()
    }

    fn resolved(&self, term: &Term) -> Term {
        term.clone().substitute(&self.bindings)
    }

    fn bind(&mut self, variable: Variable, term: Term) -> bool {
        let pair = [(variable, term)];
        for (_, bound) in self.bindings.iter_mut().filter(|(_, bound)| bound.mentions(&pair[0].0)) {
            *bound = bound.clone().substitute(&pair);
        }
        self.bindings.extend(pair);
        self.bindings.iter().all(|(_, bound)| bound.size() <= LARGEST_TERM)
    }

    /// Says no if the terms cannot be equal. Arithmetic is not solved.
    fn unify(&mut self, left: &Term, right: &Term) -> bool {
        let takes = |variable: &Variable, term: &Term| variable.sort.includes(term.sort()) && !term.mentions(variable);
        match (self.resolved(left), self.resolved(right)) {
            (Term::Variable(variable), term) if takes(&variable, &term) => self.bind(variable, term),
            (term, Term::Variable(variable)) if takes(&variable, &term) => self.bind(variable, term),
            (Term::Function(f, xs), Term::Function(g, ys)) => {
                f == g && xs.len() == ys.len() && xs.iter().zip(&ys).all(|(x, y)| self.unify(x, y))
            }
            (left, right) => left.value().zip(right.value()).is_none_or(|(x, y)| x == y),
        }
    }

    /// Puts a variable right at its bound, where a comparison that is off by one shows.
    fn meet(&mut self, Order { low, high, gap }: &Order) -> bool {
        for side in [low, high] {
            if let Term::Variable(variable) = self.resolved(side)
                && variable.sort == Sort::General
                && ![low, high].iter().any(|term| self.resolved(term).is_never_integer())
            {
                self.bind(variable, Variable::fresh(Sort::Integer).term());
            }
        }
        let (low, high) = (self.resolved(low), self.resolved(high));
        let shifted = |term: Term, gap: i64| if term.is_integer() { term.plus(gap) } else { term };
        match (low, high) {
            (low, high @ Term::Variable(_)) => self.unify(&high, &shifted(low, *gap)),
            (low @ Term::Variable(_), high) => self.unify(&low, &shifted(high, -gap)),
            _ => true,
        }
    }

    fn finish(mut self) -> Option<Vec<Atom>> {
        std::mem::take(&mut self.orders).iter().all(|order| self.meet(order)).then_some(())?;
        let resolve = |atom: &Atom| Atom {
            predicate: atom.predicate.clone(),
            terms: atom.terms.iter().map(|term| self.resolved(term)).collect(),
        };
        Some(self.atoms.iter().map(resolve).unique().collect())
    }
}

pub struct Sketcher<'a> {
    clauses: &'a Clauses,
    /// The most sketches that are kept at any point.
    width: usize,
    /// Once it is gone, what remains of the formula is passed over.
    pub fuel: usize,
    unfolding: Vec<Predicate>,
}

impl<'a> Sketcher<'a> {
    pub fn new(clauses: &'a Clauses, width: usize) -> Self {
        Self { clauses, width, fuel: 0, unfolding: Vec::new() }
    }

    /// For each way in which the formula can hold, its atoms. The most direct come first.
    pub fn sketches(&mut self, head: Option<Atom>, formula: &Formula) -> Vec<Vec<Atom>> {
        let start = Sketch { atoms: head.into_iter().collect(), ..Sketch::default() };
        self.holds(vec![start], formula).into_iter().filter_map(Sketch::finish).collect()
    }

    fn holds(&mut self, mut sketches: Vec<Sketch>, formula: &Formula) -> Vec<Sketch> {
        self.fuel = self.fuel.saturating_sub(sketches.iter().map(Sketch::size).sum());
        if self.fuel == 0 || sketches.is_empty() {
            return sketches;
        }
        match formula {
            Formula::Truth(_) => sketches,
            Formula::Atom(predicate, terms) => {
                let atom = Atom { predicate: predicate.clone(), terms: terms.clone() };
                sketches.iter_mut().for_each(|sketch| sketch.atoms.push(atom.clone()));
                self.unfold(sketches, &atom)
            }
            Formula::Compare(relation, left, right) => self.compare(sketches, *relation, left, right),
            Formula::Not(body) => self.may_hold(sketches, body),
            Formula::And(parts) => parts.iter().fold(sketches, |sketches, part| self.holds(sketches, part)),
            Formula::Or(parts) => self.cases(&sketches, parts, Self::holds),
            Formula::Implies(left, right) | Formula::Iff(left, right) => {
                let sketches = self.may_hold(sketches, left);
                self.may_hold(sketches, right)
            }
            Formula::Quantified(quantifier, variables, body) => {
                let copies = match quantifier {
                    Quantifier::Count(_, bound) => (bound + 1).min(MOST_COUNTED),
                    Quantifier::Exists | Quantifier::Forall | Quantifier::Finite => 1,
                };
                (0..copies).fold(sketches, |sketches, _| {
                    self.fuel = self.fuel.saturating_sub(body.size());
                    self.holds(sketches, &body.renamed_apart(variables).1)
                })
            }
            // Two tuples show most of what a total can do.
            Formula::Aggregate(_, tuples, ..) => (0..2).fold(sketches, |sketches, _| {
                self.fuel = self.fuel.saturating_sub(tuples.body.size());
                self.holds(sketches, &tuples.renamed_apart().body)
            }),
        }
    }

    /// With the formula, and then without it.
    fn may_hold(&mut self, sketches: Vec<Sketch>, formula: &Formula) -> Vec<Sketch> {
        if matches!(formula, Formula::Atom(predicate, _) if !self.clauses.contains_key(predicate)) {
            // It binds nothing, so nothing is gained by leaving it out.
            return self.holds(sketches, formula);
        }
        self.cases(&sketches, [formula, &Formula::Truth(true)], Self::holds)
    }

    fn compare(&mut self, mut sketches: Vec<Sketch>, relation: Relation, left: &Term, right: &Term) -> Vec<Sketch> {
        match relation {
            Relation::Equal => sketches.retain_mut(|sketch| sketch.unify(left, right)),
            // Equal values are what tells this rule from one that forgets the comparison.
            Relation::NotEqual => {
                let cases = [Formula::Truth(true), Formula::equal(left.clone(), right.clone())];
                return self.cases(&sketches, &cases, Self::holds);
            }
            Relation::Greater | Relation::GreaterEqual => {
                return self.compare(sketches, relation.mirrored(), right, left);
            }
            Relation::Less | Relation::LessEqual => {
                // Just within the bound, and just outside it.
                let gap = i64::from(relation == Relation::Less);
                return self.cases(&sketches, [gap, gap - 1], |_, mut sketches, gap| {
                    let order = Order { low: left.clone(), high: right.clone(), gap };
                    sketches.iter_mut().for_each(|sketch| sketch.orders.push(order.clone()));
                    sketches
                });
            }
        }
        sketches
    }

    fn unfold(&mut self, sketches: Vec<Sketch>, atom: &Atom) -> Vec<Sketch> {
        let repeats = self.unfolding.iter().filter(|outer| **outer == atom.predicate).count();
        let is_within_bounds = repeats < MOST_REPEATS
            && self.unfolding.len() < DEEPEST
            && atom.terms.iter().all(|term| term.size() <= LARGEST_TERM);
        let Some(clauses) = self.clauses.get(&atom.predicate).filter(|_| is_within_bounds) else { return sketches };

        self.unfolding.push(atom.predicate.clone());
        let unfolded = self.cases(&sketches, clauses, |sketcher, sketches, clause| {
            sketcher.fuel = sketcher.fuel.saturating_sub(clause.body.size());
            sketcher.holds(sketches, &clause.body.instantiate(&clause.arguments, atom.terms.iter().cloned()))
        });
        self.unfolding.pop();
        unfolded
    }

    /// Continues the sketches in each case, and keeps those with the fewest detours.
    fn cases<Case>(
        &mut self,
        sketches: &[Sketch],
        cases: impl IntoIterator<Item = Case>,
        mut follow: impl FnMut(&mut Self, Vec<Sketch>, Case) -> Vec<Sketch>,
    ) -> Vec<Sketch> {
        let mut kept = Vec::new();
        for case in cases {
            let mut continued = follow(self, sketches.to_vec(), case);
            continued.iter_mut().for_each(|sketch| sketch.detours += usize::from(!kept.is_empty()));
            kept.extend(continued);
            kept.sort_by_key(|sketch: &Sketch| sketch.detours);
            kept.truncate(self.width);
            if self.fuel == 0 {
                break;
            }
        }
        kept
    }
}
