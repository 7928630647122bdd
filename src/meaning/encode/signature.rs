//! What a problem mentions, the names under which provers see it, and the axioms that it needs.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use itertools::Itertools;

use super::Problem;
use crate::meaning::logic::{Formula, Name, Operator, Predicate, Relation, Sort, Term, Value, Variable, World};

/// With more kinds of values than this, only neighbours in the order are compared directly.
const FEW: usize = 8;

pub struct Declared {
    pub arity: usize,
    pub result: Sort,
}

#[derive(Default)]
pub struct Signature {
    pub predicates: BTreeSet<Predicate>,
    pub placeholders: BTreeMap<Name, Sort>,
    /// The symbols of aggregates, whose arguments are all of the general sort.
    pub totals: BTreeMap<Name, Declared>,
    /// Strings, symbols and compound terms, the latter with `#inf` for each argument.
    pub constructors: BTreeSet<Value>,
    /// Some term or argument is not of the integer sort.
    pub has_values: bool,
    /// `<` between an integer and a value of any sort.
    pub has_mixed_order: bool,
    /// `<` between two values of any sort.
    pub has_order: bool,
    pub has_sign: bool,
    pub has_symbols: bool,
    pub has_division: bool,
    pub has_bits: bool,
    pub has_power: bool,
    pub has_abs: bool,
}

/// Letters, digits and underscores only, and different for different texts.
fn escaped(text: &str) -> String {
    let mut out = String::new();
    for letter in text.chars() {
        // Writing to a string cannot fail.
        let _ = match letter {
            '_' => out.write_str("__"),
            _ if letter.is_ascii_alphanumeric() => out.write_char(letter),
            _ => write!(out, "_{:x}_", u32::from(letter)),
        };
    }
    out
}

// Each class of names has a prefix that ends in `_`. No keyword and no name of ours has an underscore.
pub fn predicate_name(predicate: &Predicate) -> String {
    let world = match predicate.world {
        World::Only => 'p',
        World::Here => 'h',
        World::There => 't',
        World::Subset => 'u',
    };
    format!("{world}{}_{}", predicate.arity, escaped(&predicate.name))
}

pub fn placeholder_name(name: &str) -> String {
    format!("k_{}", escaped(name))
}

pub fn total_name(name: &str) -> String {
    format!("g_{}", escaped(name))
}

/// The name and arguments of a term that a constructor builds.
pub fn construction(term: &Term) -> Option<(String, &[Term])> {
    match term {
        Term::Inf => Some(("inf".to_owned(), &[])),
        Term::Sup => Some(("sup".to_owned(), &[])),
        Term::Text(text) => Some((format!("s_{}", escaped(text)), &[])),
        Term::Function(name, arguments) => Some((format!("f{}_{}", arguments.len(), escaped(name)), arguments)),
        _ => None,
    }
}

/// The constructor applied to fresh variables.
pub fn pattern(constructor: &Value) -> Term {
    let Value::Function { negative, name, arguments } = constructor else { return constructor.term() };
    let term = Term::Function(name.clone(), arguments.iter().map(|_| Variable::fresh(Sort::General).term()).collect());
    if *negative { term.minus() } else { term }
}

impl Signature {
    pub fn of(problem: &Problem) -> Self {
        let mut signature = Self::default();
        for formula in problem.premises.iter().chain([&problem.goal]) {
            formula.walk(&mut |formula| signature.add_formula(formula, problem));
            formula.walk_terms(&mut |term| signature.add_term(term));
        }
        signature
    }

    fn add_sort(&mut self, sort: Sort) {
        self.has_values |= sort != Sort::Integer;
        self.has_symbols |= sort == Sort::Symbol;
    }

    fn add_formula(&mut self, formula: &Formula, problem: &Problem) {
        match formula {
            Formula::Atom(predicate, _) if !self.predicates.contains(predicate) => {
                self.has_values |= problem.sorts_of(predicate).any(|sort| sort != Sort::Integer);
                self.predicates.insert(predicate.clone());
            }
            Formula::Compare(relation, left, right) if relation.is_order() => {
                self.has_mixed_order |= left.is_integer() != right.is_integer();
                self.has_order |= !left.is_integer() && !right.is_integer();
            }
            Formula::Quantified(_, variables, _) => variables.iter().for_each(|variable| self.add_sort(variable.sort)),
            _ => {}
        }
    }

    fn add_term(&mut self, term: &Term) {
        self.has_values |= !term.is_integer();
        match term {
            Term::Text(text) => {
                self.constructors.insert(Value::Text(text.clone()));
            }
            Term::Function(name, arguments) => {
                self.constructors.insert(Value::function(name.clone(), vec![Value::Inf; arguments.len()]));
            }
            Term::Placeholder(name, sort) => {
                self.add_sort(*sort);
                self.placeholders.insert(name.clone(), *sort);
            }
            Term::Named(name, sort, arguments) => {
                self.has_values |= !arguments.is_empty();
                self.totals.insert(name.clone(), Declared { arity: arguments.len(), result: *sort });
            }
            Term::Minus(operand) => self.has_sign |= !operand.is_integer(),
            Term::Abs(_) => self.has_abs = true,
            Term::Binary(Operator::Divide | Operator::Remainder, ..) => self.has_division = true,
            Term::Binary(Operator::And | Operator::Or | Operator::Xor, ..) => self.has_bits = true,
            Term::Binary(Operator::Power, ..) => self.has_power = true,
            _ => {}
        }
    }

    /// Those that have a sign.
    pub fn functions(&self) -> impl Iterator<Item = &Value> {
        self.constructors.iter().filter(|value| matches!(value, Value::Function { .. }))
    }

    /// True sentences about the order, signs and symbols, as far as both formats say them alike.
    pub fn axioms(&self, with_order: bool) -> Vec<Formula> {
        let mut axioms = Vec::new();
        let [x, y, z] = [(); 3].map(|()| Variable::fresh(Sort::General).term());
        let less = |left: &Term, right: &Term| Relation::Less.of(left.clone(), right.clone());
        let equal = |left: &Term, right: &Term| Formula::equal(left.clone(), right.clone());
        if with_order {
            axioms.extend([
                less(&x, &x).negate(),
                Formula::and([less(&x, &y), less(&y, &z)]).implies(less(&x, &z)),
                Formula::or([less(&x, &y), equal(&x, &y), less(&y, &x)]),
                less(&x, &Term::Inf).negate(),
                less(&Term::Sup, &x).negate(),
            ]);
        }
        let signed = self.functions().filter(|_| self.has_sign).map(|value| value.clone().minus());
        let kinds = self.constructors.iter().cloned().chain(signed).sorted().collect_vec();
        if self.has_order {
            let pairs = (0..kinds.len()).tuple_combinations().filter(|(a, b)| kinds.len() <= FEW || a + 1 == *b);
            axioms.extend(pairs.map(|(a, b)| less(&pattern(&kinds[a]), &pattern(&kinds[b]))));
            axioms.extend(kinds.iter().filter(|kind| kind.depth() > 0).map(lexicographic));
        }
        if self.has_sign {
            axioms.push(equal(&x.clone().minus().minus(), &x));
            let texts = self.constructors.iter().filter(|value| matches!(value, Value::Text(_))).map(Value::term);
            axioms.extend(texts.chain([Term::Inf, Term::Sup]).map(|term| equal(&term.clone().minus(), &term)));
        }
        // Provers know no more of these operators than this.
        let [m, n] = [(); 2].map(|()| Variable::fresh(Sort::Integer).term());
        let apply = |operator, left: &Term, right: &Term| Term::binary(operator, left.clone(), right.clone());
        for operator in [Operator::And, Operator::Or, Operator::Xor].into_iter().filter(|_| self.has_bits) {
            axioms.push(equal(&apply(operator, &m, &n), &apply(operator, &n, &m)));
        }
        if self.has_power {
            axioms.push(equal(&apply(Operator::Power, &m, &Term::numeral(0)), &Term::numeral(1)));
            axioms.push(equal(&apply(Operator::Power, &m, &Term::numeral(1)), &m));
        }
        if self.has_symbols {
            axioms.extend(self.symbol_axioms(&kinds));
        }
        axioms.into_iter().map(Formula::closed).collect()
    }

    fn symbol_axioms(&self, kinds: &[Value]) -> Vec<Formula> {
        let [s, t] = [(); 2].map(|()| Variable::fresh(Sort::Symbol));
        let is_symbol = |term: Term| Formula::exists(vec![s.clone()], Formula::equal(s.term(), term));
        let declared = self
            .placeholders
            .iter()
            .filter(|(_, sort)| **sort == Sort::Symbol)
            .map(|(name, sort)| Term::Placeholder(name.clone(), *sort));
        let (symbols, others): (Vec<_>, Vec<_>) = kinds.iter().partition(|kind| kind.has_sort(Sort::Symbol));
        let mut axioms =
            declared.chain(symbols.into_iter().map(Value::term)).chain([s.term()]).map(is_symbol).collect_vec();
        let apart = [Term::Inf, Term::Sup, Variable::fresh(Sort::Integer).term()]
            .into_iter()
            .chain(self.has_sign.then(|| t.term().minus()));
        axioms.extend(
            apart.chain(others.iter().map(|kind| pattern(kind))).map(|term| Relation::NotEqual.of(s.term(), term)),
        );
        let side =
            |kind: &Value| if *kind == Value::function("", Vec::new()) { Relation::Greater } else { Relation::Less };
        axioms.extend(others.iter().filter(|_| self.has_order).map(|kind| side(kind).of(s.term(), pattern(kind))));
        axioms
    }
}

/// Two terms of one constructor are ordered by their arguments, from the left.
fn lexicographic(constructor: &Value) -> Formula {
    let [left, right] = [(); 2].map(|()| pattern(constructor));
    let pairs = left.variables().into_iter().zip(right.variables()).map(|(x, y)| (x.term(), y.term())).collect_vec();
    let equal_up_to = |end: usize| pairs[..end].iter().map(|(x, y)| Formula::equal(x.clone(), y.clone()));
    let cases = pairs
        .iter()
        .enumerate()
        .map(|(place, (x, y))| Formula::and(equal_up_to(place).chain([Relation::Less.of(x.clone(), y.clone())])));
    Relation::Less.of(left.clone(), right.clone()).iff(Formula::or(cases))
}
