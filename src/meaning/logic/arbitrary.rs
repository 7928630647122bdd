//! Seeded random formulas whose truth a finite evaluator can settle.
//!
//! Laws such as `∃X (X = t)` fail in a finite universe if `t` leaves it. So both sides of every
//! equation stay within `reference::universe`: they compute only with *small* variables, which a
//! guard keeps among the small values. Atoms and the order take any term.

use fastrand::Rng;

use super::{Formula, Name, Operator, Predicate, Quantifier, Relation, Sort, Term, Total, Tuples, Variable};

pub const PLACEHOLDERS: [(&str, Sort); 2] = [("k", Sort::General), ("n", Sort::Integer)];
pub const PREDICATES: [(&str, usize); 5] = [("p", 1), ("-p", 1), ("order", 2), ("r", 0), ("notable", 0)];
pub const RELATIONS: [Relation; 6] = [
    Relation::Equal,
    Relation::NotEqual,
    Relation::Less,
    Relation::LessEqual,
    Relation::Greater,
    Relation::GreaterEqual,
];
pub const OPERATORS: [Operator; 5] =
    [Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Divide, Operator::Remainder];
pub const TEXT: &str = "\"%#.\\\n";
/// Evaluation takes time exponential in this.
const MOST_VARIABLES: usize = 3;

pub fn placeholders() -> Vec<(Name, Sort)> {
    PLACEHOLDERS.map(|(name, sort)| (name.into(), sort)).into()
}

pub struct Arbitrary {
    pub random: Rng,
    /// Every quantifier gets a guard, so that the finite universe gives the truth in the infinite one.
    guarded: bool,
    /// Each variable with whether it is small.
    scope: Vec<(Variable, bool)>,
    quantified: usize,
}

impl Arbitrary {
    pub fn new(seed: u64) -> Self {
        Self { random: Rng::with_seed(seed), guarded: false, scope: Vec::new(), quantified: 0 }
    }

    pub fn guarded(seed: u64) -> Self {
        Self { guarded: true, ..Self::new(seed) }
    }

    pub fn with_free(self, variables: &[Variable]) -> Self {
        Self { scope: variables.iter().map(|variable| (variable.clone(), false)).collect(), ..self }
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())].clone()
    }

    /// The names are few, so that they shadow each other, and some suggest another sort.
    fn variable(&mut self) -> Variable {
        let sort =
            self.pick(&[Sort::General, Sort::General, Sort::General, Sort::Integer, Sort::Integer, Sort::Symbol]);
        match self.pick(&["X", "X", "N", "N", "Y1", "", "copy"]) {
            "" => Variable::fresh(sort),
            "copy" => Variable::new("X", sort).copy(),
            name => Variable::new(name, sort),
        }
    }

    fn leaf(&mut self, sort: Sort, small: bool) -> Term {
        let fitting = self.scope.iter().filter(|(variable, own)| sort.includes(variable.sort) && (*own || !small));
        let variables: Vec<_> = fitting.map(|(variable, _)| variable.term()).collect();
        let a = Term::symbol("a");
        match (self.random.usize(..10), sort) {
            (0..6, _) if !variables.is_empty() => self.pick(&variables),
            (_, Sort::Symbol) => a,
            (6, _) => Term::Placeholder("n".into(), Sort::Integer),
            (0 | 7, Sort::General) => {
                let k = Term::Placeholder("k".into(), Sort::General);
                self.pick(&[Term::Inf, Term::Sup, Term::Text(TEXT.into()), a.clone().minus(), a, k])
            }
            _ => Term::numeral(self.random.i32(-2..=2)),
        }
    }

    pub fn term(&mut self, sort: Sort, depth: usize) -> Term {
        match (self.random.usize(..10), sort) {
            _ if depth == 0 || sort == Sort::Symbol => self.leaf(sort, false),
            (0..3, _) => {
                let [left, right] = [(); 2].map(|()| self.term(Sort::Integer, depth - 1));
                Term::binary(self.pick(&OPERATORS), left, right)
            }
            (3, _) => self.term(sort, depth - 1).minus(),
            (4, Sort::Integer) => Term::Abs(Box::new(self.term(sort, depth - 1))),
            (4, _) => {
                let (name, arity) = self.pick(&[("f", 1), ("f", 1), ("f", 2), ("", 0), ("", 1), ("", 2)]);
                Term::Function(name.into(), (0..arity).map(|_| self.term(sort, depth - 1)).collect())
            }
            _ => self.leaf(sort, false),
        }
    }

    /// A term whose value lies in the universe.
    fn tame(&mut self) -> Term {
        let [left, right] = [(); 2].map(|()| self.leaf(Sort::Integer, true));
        match self.random.usize(..10) {
            0 | 1 => Term::binary(self.pick(&OPERATORS), left, right),
            2 => Term::Abs(Box::new(left)),
            3 => self.leaf(Sort::General, true).minus(),
            4 => Term::Function("f".into(), vec![self.leaf(Sort::General, true)]),
            _ => self.leaf(Sort::General, false),
        }
    }

    fn atomic(&mut self) -> Formula {
        let relation = self.pick(&RELATIONS);
        match self.random.usize(..16) {
            0 => Formula::Truth(self.random.bool()),
            1..3 => Formula::equal(self.tame(), self.tame()),
            3..6 => relation.of(self.tame(), self.tame()),
            6..9 if relation.is_order() => relation.of(self.term(Sort::General, 1), self.term(Sort::General, 2)),
            _ => {
                let (name, arity) = self.pick(&PREDICATES);
                let depth = self.pick(&[0, 0, 1, 2]);
                Formula::Atom(
                    Predicate::new(name, arity),
                    (0..arity).map(|_| self.term(Sort::General, depth)).collect(),
                )
            }
        }
    }

    /// A formula that leaves the variable only values in the universe, and whether those are small.
    fn guard(&mut self, variable: &Variable) -> (Formula, bool) {
        let own = variable.term();
        let atom = |name: &str, terms: Vec<Term>| Formula::Atom(Predicate::new(name, terms.len()), terms);
        match self.random.usize(..9) {
            0 => (atom("p", vec![own]), true),
            1 => (atom("order", vec![self.leaf(Sort::General, false), own]), true),
            2 | 3 => {
                let [low, high] = [(); 2].map(|()| self.leaf(Sort::Integer, true));
                let below = self.pick(&[Relation::Less, Relation::LessEqual]);
                (Formula::and([Relation::LessEqual.of(low, own.clone()), below.of(own, high)]), true)
            }
            4 => {
                let ((first, small), (second, also)) = (self.guard(variable), self.guard(variable));
                (Formula::or([first, second]), small && also)
            }
            5 if variable.sort == Sort::Integer => {
                let (other, size) = (Term::numeral(self.pick(&[-2, -1, 1, 2])), Term::Abs(Box::new(own.clone())));
                let sum = Term::binary(self.pick(&OPERATORS[..3]), other.clone(), own.clone());
                let bounded = self.pick(&[sum, size, own.clone().times(own.clone()), own.minus()]);
                (atom("p", vec![bounded]), false)
            }
            6 => (Formula::equal(self.tame(), own), false),
            _ => (Formula::equal(own, self.tame()), false),
        }
    }

    fn quantify(&mut self, depth: usize) -> Formula {
        let (outer, before) = (self.scope.clone(), self.quantified);
        let mut variables = vec![self.variable()];
        let second = self.variable();
        variables
            .extend((before + 2 <= MOST_VARIABLES && second != variables[0] && self.random.bool()).then_some(second));
        self.quantified += variables.len();
        self.scope.retain(|(variable, _)| !variables.contains(variable));
        let (mut guards, adds_up) = (Vec::new(), self.random.usize(..5) == 0);
        for variable in &variables {
            let guard = (self.guarded || adds_up || self.random.usize(..3) > 0).then(|| self.guard(variable));
            self.scope.push((variable.clone(), guard.as_ref().is_some_and(|(_, small)| *small)));
            guards.extend(guard.map(|(guard, _)| guard));
        }
        let body = self.formula(depth - 1);
        let weight = self.term(Sort::Integer, 1);
        (self.scope, self.quantified) = (outer, before);
        if adds_up {
            let tuples = Tuples { variables, body: Formula::and(guards.into_iter().chain([body])), weight };
            // A count against a numeral is read back as a counting quantifier.
            let total = if tuples.is_counted() { Total::Sum } else { self.pick(&[Total::Sum, Total::SumPlus]) };
            return tuples.compared(total, self.pick(&RELATIONS), self.tame());
        }
        let count = Quantifier::Count(self.pick(&RELATIONS), self.random.u32(..3));
        let quantifier = self.pick(&[Quantifier::Forall, Quantifier::Exists, count]);
        let body = match quantifier {
            Quantifier::Forall if !guards.is_empty() => Formula::and(guards).implies(body),
            _ => Formula::and(guards.into_iter().chain([body])),
        };
        Formula::quantified(quantifier, variables, body)
    }

    pub fn formula(&mut self, depth: usize) -> Formula {
        let kind = self.random.usize(..12);
        match kind {
            _ if depth == 0 => return self.atomic(),
            0 => return self.atomic(),
            1 | 2 => return self.formula(depth - 1).negate(),
            7.. if self.quantified < MOST_VARIABLES => return self.quantify(depth),
            _ => {}
        }
        let left = self.formula(depth - 1);
        // Many laws are about a formula that occurs twice.
        let right = match self.random.usize(..10) {
            0 => left.clone(),
            1 => left.clone().negate(),
            _ => self.formula(depth - 1),
        };
        match kind % 4 {
            0 => Formula::and([left, right]),
            1 => Formula::or([left, right]),
            2 => left.implies(right),
            _ if self.random.bool() => left.iff(right),
            _ => Formula::and([left, right]),
        }
    }

    pub fn sentence(&mut self) -> Formula {
        let depth = self.random.usize(1..=4);
        self.formula(depth)
    }
}
