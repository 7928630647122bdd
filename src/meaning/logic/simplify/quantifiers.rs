//! Rules for quantifiers, given a body that is already simple.

use super::Logic;
use super::connectives::{and, implies};
use crate::meaning::logic::sorts::settled_off_integers;
use crate::meaning::logic::{Formula, IntegerArguments, Quantifier, Relation, Sort, Term, Variable};

/// A larger term is not copied into several places, which could double a formula at every step.
pub const LARGEST_COPY: usize = 24;

pub fn quantify(quantifier: Quantifier, mut variables: Vec<Variable>, mut body: Formula, logic: Logic) -> Formula {
    match quantifier {
        Quantifier::Count(relation, bound) => return count(relation, bound, variables, body, logic),
        Quantifier::Finite => return Formula::quantified(quantifier, variables, body),
        Quantifier::Forall | Quantifier::Exists => {}
    }
    loop {
        let mut block = Block::of(quantifier, variables, body, logic);
        while block.eliminate_equality() || block.carry_integer() {}
        (variables, body) = block.finish();
        variables.retain(|variable| body.mentions(variable));
        match narrow(&mut variables, body, quantifier == Quantifier::Forall, logic) {
            Ok(narrowed) => body = narrowed,
            Err(unchanged) => return Formula::quantified(quantifier, variables, unchanged),
        }
    }
}

fn count(relation: Relation, bound: u32, mut variables: Vec<Variable>, body: Formula, logic: Logic) -> Formula {
    match (relation, bound) {
        _ if body == Formula::Truth(false) => Formula::Truth(relation.holds(0.cmp(&bound))),
        (Relation::GreaterEqual, 0) => Formula::Truth(true),
        (Relation::Less, 0) => Formula::Truth(false),
        (Relation::GreaterEqual, 1) | (Relation::Greater | Relation::NotEqual, 0) => {
            quantify(Quantifier::Exists, variables, body, logic)
        }
        (Relation::Less, 1) | (Relation::LessEqual | Relation::Equal, 0) => {
            super::connectives::not(quantify(Quantifier::Exists, variables, body, logic), logic)
        }
        _ => {
            let body = narrow(&mut variables, body, false, logic).unwrap_or_else(|unchanged| unchanged);
            Formula::quantified(Quantifier::Count(relation, bound), variables, body)
        }
    }
}

/// A general variable ranges over the integers alone if no other value can change the outcome.
/// Gives the body back as an error if there is no such variable.
pub fn narrow(variables: &mut [Variable], body: Formula, neutral: bool, logic: Logic) -> Result<Formula, Formula> {
    let mut pairs = Vec::new();
    for variable in variables.iter_mut().filter(|variable| variable.sort == Sort::General) {
        if settled_off_integers(&body, variable, &IntegerArguments::new(), neutral) {
            let integer = variable.copy_as(Sort::Integer);
            pairs.push((variable.clone(), integer.term()));
            *variable = integer;
        }
    }
    if pairs.is_empty() { Err(body) } else { Ok(logic.simplify(body.substitute(&pairs))) }
}

/// The formula as `∃ variables (conditions)`, with fresh variables.
pub fn opened(formula: Formula, logic: Logic) -> (Vec<Variable>, Vec<Formula>) {
    let block = Block::of(Quantifier::Exists, Vec::new(), formula, logic);
    (block.variables, block.conditions)
}

/// `∃ variables (conditions)`, or `∀ variables (conditions → consequent)`.
struct Block {
    variables: Vec<Variable>,
    conditions: Vec<Formula>,
    consequent: Option<Formula>,
    logic: Logic,
}

impl Block {
    fn of(quantifier: Quantifier, mut variables: Vec<Variable>, body: Formula, logic: Logic) -> Self {
        let (conditions, consequent) = match body {
            _ if quantifier == Quantifier::Exists => (body, None),
            Formula::Quantified(Quantifier::Forall, inner, body) => {
                variables.retain(|outer| !inner.contains(outer));
                variables.extend(inner);
                return Self::of(quantifier, variables, *body, logic);
            }
            Formula::Implies(antecedent, consequent) => (*antecedent, Some(*consequent)),
            Formula::Not(negated) => (*negated, Some(Formula::Truth(false))),
            other => (Formula::Truth(true), Some(other)),
        };
        let mut block = Self { variables, conditions: Vec::new(), consequent, logic };
        block.add(conditions);
        block
    }

    /// An existential quantifier among the conditions joins the block's own.
    fn add(&mut self, condition: Formula) {
        match condition {
            Formula::And(parts) => parts.into_iter().for_each(|part| self.add(part)),
            Formula::Quantified(Quantifier::Exists, variables, body) => {
                let (variables, body) = body.renamed_apart(&variables);
                self.variables.extend(variables);
                self.add(body);
            }
            other => self.conditions.push(other),
        }
    }

    fn finish(self) -> (Vec<Variable>, Formula) {
        let conditions = and(self.conditions);
        let body = match self.consequent {
            Some(consequent) => implies(conditions, consequent, self.logic),
            None => conditions,
        };
        (self.variables, body)
    }

    /// Each condition `variable = term`, read both ways, with its position.
    fn equations(&self) -> impl Iterator<Item = (usize, &Variable, &Term)> {
        let sides = self.conditions.iter().enumerate().filter_map(|(index, condition)| match condition {
            Formula::Compare(Relation::Equal, left, right) => Some([(index, left, right), (index, right, left)]),
            _ => None,
        });
        sides.flatten().filter_map(|(index, side, term)| Some((index, side.as_variable()?, term)))
    }

    /// `∃X (X = t ∧ F)` is `F` with `t` for `X`, if `t` has the sort of `X`.
    fn eliminate_equality(&mut self) -> bool {
        let usable = self.equations().filter(|(_, variable, term)| {
            self.variables.contains(variable)
                && variable.sort.includes(term.sort())
                && !term.mentions(variable)
                && (term.size() <= LARGEST_COPY || self.occurrences(variable) <= 2)
        });
        // Made-up variables go first, so that the user's names stay.
        let Some((index, variable, term)) = usable.min_by_key(|(_, variable, _)| !variable.name.is_empty()) else {
            return false;
        };
        let (variable, mut term) = (variable.clone(), term.clone());
        let mut pairs = Vec::new();
        if let Some(heir) =
            self.variables.iter_mut().find(|heir| term.as_variable() == Some(heir) && heir.name.is_empty())
        {
            let named = variable.copy_as(heir.sort);
            term = named.term();
            pairs.push((std::mem::replace(heir, named), term.clone()));
        }
        self.variables.retain(|other| *other != variable);
        self.conditions.remove(index);
        pairs.push((variable, term));
        self.substitute(&pairs, |_| true);
        true
    }

    /// Beside `X = N`, the general `X` is the integer `N`.
    fn carry_integer(&mut self) -> bool {
        let reaches =
            |term: &Term, part: &Formula| term.as_variable().is_some() || matches!(part, Formula::Compare(..));
        let found = self.equations().find(|(index, variable, term)| {
            let mut others = self.parts().enumerate().filter(|(other, _)| other != index);
            variable.sort == Sort::General
                && term.is_integer()
                && term.size() <= LARGEST_COPY
                && others.any(|(_, part)| reaches(term, part) && part.mentions(variable))
        });
        let Some((index, variable, term)) = found else { return false };
        let (variable, term) = (variable.clone(), term.clone());
        self.conditions.remove(index);
        self.substitute(&[(variable.clone(), term.clone())], |part| reaches(&term, part));
        // Equations come first, where they say what the rest is about.
        let place = self
            .conditions
            .iter()
            .take(index)
            .take_while(|part| matches!(part, Formula::Compare(Relation::Equal, ..)))
            .count();
        self.conditions.insert(place, Formula::equal(variable.term(), term));
        true
    }

    fn parts(&self) -> impl Iterator<Item = &Formula> {
        self.conditions.iter().chain(&self.consequent)
    }

    fn occurrences(&self, variable: &Variable) -> usize {
        let mut count = 0;
        self.parts()
            .for_each(|part| part.walk_terms(&mut |term| count += usize::from(term.as_variable() == Some(variable))));
        count
    }

    fn substitute(&mut self, pairs: &[(Variable, Term)], wanted: impl Fn(&Formula) -> bool) {
        let logic = self.logic;
        let apply = |part: Formula| {
            if wanted(&part) && pairs.iter().any(|(variable, _)| part.mentions(variable)) {
                logic.simplify(part.substitute(pairs))
            } else {
                part
            }
        };
        for condition in std::mem::take(&mut self.conditions) {
            self.add(apply(condition));
        }
        self.consequent = self.consequent.take().map(apply);
    }
}
