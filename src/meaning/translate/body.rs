//! τB: the parts of a body as formulas of here-and-there.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::val::program_variable;
use super::{Names, Translated};
use crate::meaning::logic::{self, Formula, Name, Sort, Variable};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::program::{BodyPart, Core, Literal, Sign, arguments};
use crate::meaning::syntax::term::{Atom, Kind, Term};

/// The variables of a rule that are global, and what the names in its terms stand for.
pub struct Scope<'a> {
    pub names: &'a Names,
    pub globals: Vec<Variable>,
}

pub fn signed(sign: Sign, formula: Formula) -> Formula {
    match sign {
        Sign::Positive => formula,
        Sign::Negative => formula.negate(),
        Sign::DoubleNegative => formula.negate().negate(),
    }
}

pub fn variables_in<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Variable> {
    terms.into_iter().flat_map(Term::variables).map(|(name, _)| name).unique().map(program_variable).collect()
}

impl Scope<'_> {
    pub fn locals<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Vec<Variable> {
        variables_in(terms).into_iter().filter(|variable| !self.globals.contains(variable)).collect()
    }

    pub fn tau_b(&self, part: &BodyPart) -> Translated<Formula> {
        match part {
            BodyPart::Literal(literal) => self.literal(literal),
            BodyPart::Conditional(literal, condition) => self.conditional(literal, condition),
            BodyPart::Aggregate(sign, aggregate) => self.aggregate(*sign, aggregate),
        }
    }

    pub fn condition(&self, literals: &[Literal]) -> Translated<Formula> {
        Ok(Formula::and(literals.iter().map(|literal| self.literal(literal)).collect::<Translated<Vec<_>>>()?))
    }

    /// A variable that the condition does not mention needs only some value.
    fn conditional(&self, literal: &Literal, condition: &[Literal]) -> Translated<Formula> {
        let certain = condition.iter().flat_map(certain_in_literal).collect();
        let of_condition = self.locals(condition.iter().flat_map(Literal::terms));
        refuse_half_bound(&of_condition, &certain, literal.terms())?;
        let own =
            self.locals(literal.terms()).into_iter().filter(|variable| !of_condition.contains(variable)).collect();
        let consequent = Formula::exists(own, self.literal(literal)?);
        Ok(Formula::forall(of_condition, self.condition(condition)?.implies(consequent)))
    }

    pub fn literal(&self, literal: &Literal) -> Translated<Formula> {
        match &literal.core {
            Core::Truth(value) => Ok(signed(literal.sign, Formula::Truth(*value))),
            Core::Atoms(atoms) => {
                Ok(Formula::or(atoms.iter().map(|atom| self.atom(literal.sign, atom)).collect::<Translated<Vec<_>>>()?))
            }
            Core::Chain(_, links) => {
                let relations = links.iter().map(|(relation, _)| *relation).collect_vec();
                match literal.sign {
                    Sign::Negative => self.names.negated_chain(&literal.terms(), &relations),
                    _ => self.names.chain(&literal.terms(), &relations),
                }
            }
        }
    }

    /// Under `not`, each `_` is quantified inside the negation and every other term outside it.
    pub fn atom(&self, sign: Sign, atom: &Atom) -> Translated<Formula> {
        if sign == Sign::Positive {
            return self.names.for_some(&atom.arguments, Sort::General, |values| {
                Formula::Atom(atom.predicate.clone(), values.to_vec())
            });
        }
        let mut pattern = Pattern::default();
        let arguments = atom.arguments.iter().map(|term| pattern.read(term)).try_collect()?;
        let inner = Formula::exists(pattern.blanks, Formula::Atom(atom.predicate.clone(), arguments));
        let (variables, terms): (Vec<_>, Vec<_>) = pattern.given.into_iter().unzip();
        self.names.for_some(terms, Sort::General, |values| {
            signed(sign, inner.instantiate(&variables, values.iter().cloned()))
        })
    }
}

#[derive(Default)]
struct Pattern<'a> {
    blanks: Vec<Variable>,
    given: Vec<(Variable, &'a Term)>,
}

impl<'a> Pattern<'a> {
    fn read(&mut self, term: &'a Term) -> Translated<logic::Term> {
        let variable = Variable::fresh(Sort::General);
        match (&term.kind, term.anonymous()) {
            (_, None) => self.given.push((variable.clone(), term)),
            (Kind::Anonymous, _) => self.blanks.push(variable.clone()),
            (Kind::Function(name, parts), _) => {
                return Ok(logic::Term::Function(
                    name.clone(),
                    parts.iter().map(|part| self.read(part)).try_collect()?,
                ));
            }
            (_, Some(blank)) => {
                let help = "define a predicate for the atom without that argument, and negate it";
                return Err(Diagnostic::unsupported(&blank.span, "`_` inside arithmetic or a pool under `not`", help));
            }
        }
        Ok(variable.term())
    }
}

/// The variables that occur whichever alternative of each pool is taken.
pub fn certain_in_term(term: &Term) -> BTreeSet<&Name> {
    match &term.kind {
        Kind::Variable(name, _) => BTreeSet::from([name]),
        Kind::Pool(terms) => common(terms.iter().map(certain_in_term)),
        _ => term.children().into_iter().flat_map(certain_in_term).collect(),
    }
}

pub fn certain_in_atoms(atoms: &[Atom]) -> BTreeSet<&Name> {
    common(atoms.chunks(1).map(|atom| arguments(atom).into_iter().flat_map(certain_in_term).collect()))
}

pub fn certain_in_literal(literal: &Literal) -> BTreeSet<&Name> {
    match &literal.core {
        Core::Atoms(atoms) => certain_in_atoms(atoms),
        // Each link of a negated chain is an alternative.
        Core::Chain(..) if literal.sign == Sign::Negative => {
            common(literal.terms().windows(2).map(|sides| sides.iter().copied().flat_map(certain_in_term).collect()))
        }
        _ => literal.terms().into_iter().flat_map(certain_in_term).collect(),
    }
}

fn common<'a>(sets: impl Iterator<Item = BTreeSet<&'a Name>>) -> BTreeSet<&'a Name> {
    sets.reduce(|all, next| &all & &next).unwrap_or_default()
}

/// clingo expands pools first, so such a variable would be global in one copy of the rule and local in another.
pub fn refuse_half_bound(outer: &[Variable], certain: &BTreeSet<&Name>, inner: Vec<&Term>) -> Translated<()> {
    let mut uses = inner.into_iter().flat_map(Term::variables);
    match uses.find(|(name, _)| outer.contains(&program_variable(name)) && !certain.contains(name)) {
        Some((name, span)) => {
            let what = format!("using `{name}` here while only some alternatives of a pool mention it");
            Err(Diagnostic::unsupported(span, &what, "write one rule for each alternative"))
        }
        None => Ok(()),
    }
}
