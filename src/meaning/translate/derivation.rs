//! A program as the ways in which its rules derive atoms, and as constraints.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::gamma::reduct;
use crate::meaning::logic::{Formula, Predicate, Relation, Variable, World};
use crate::meaning::syntax::Span;

/// `∀ arguments, variables (body → predicate(arguments) ∨ rivals)`; in a choice, the atom may be left out.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub predicate: Predicate,
    pub arguments: Vec<Variable>,
    pub variables: Vec<Variable>,
    pub body: Formula,
    pub choice: bool,
    /// The other disjuncts of a disjunctive head.
    pub rivals: Option<Formula>,
    pub needs: Vec<Need>,
    pub span: Span,
}

/// An atom that a derivation depends on.
#[derive(Clone, Debug)]
pub struct Need {
    pub predicate: Predicate,
    pub positive: bool,
    /// Variables for its arguments, and the formula that gives them their values; none inside an
    /// aggregate or conditional literal.
    pub values: Option<(Vec<Variable>, Formula)>,
}

#[derive(Clone, Debug)]
pub struct Constraint {
    pub formula: Formula,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Translation {
    pub derivations: Vec<Derivation>,
    pub constraints: Vec<Constraint>,
    /// What derives the tuples that have a cost; empty unless costs are compared.
    pub costs: Vec<Derivation>,
}

impl Need {
    pub fn of(predicate: &Predicate, positive: bool) -> Self {
        Self { predicate: predicate.clone(), positive, values: None }
    }
}

impl Derivation {
    /// The plain rule whose body is any formula of the arguments. All that it mentions counts as a positive need.
    pub fn definite(predicate: Predicate, arguments: Vec<Variable>, body: Formula, span: Span) -> Self {
        let needs = body.predicates().into_iter().map(|needed| Need::of(needed, true)).collect();
        Self { predicate, arguments, variables: Vec::new(), body, choice: false, rivals: None, needs, span }
    }

    /// `to(X) :- from(X).`
    pub fn copying(from: &Predicate, to: &Predicate, span: &Span) -> Self {
        let arguments = from.fresh_arguments();
        Self::definite(to.clone(), arguments.clone(), from.of(&arguments), span.clone())
    }

    pub fn head(&self) -> Formula {
        self.predicate.of(&self.arguments)
    }

    /// Whether a true body makes the head true.
    pub fn is_definite(&self) -> bool {
        !self.choice && self.rivals.is_none()
    }

    /// The condition under which the rule derives its head, with the arguments free. In a disjunction,
    /// that is where the head would fail without this one atom.
    pub fn support(&self) -> Formula {
        let chosen = self.choice.then(|| self.head().negate().negate());
        let alone = self.rivals.iter().map(|rivals| self.without_head(rivals.clone()).negate());
        let body = Formula::exists(self.variables.clone(), Formula::and([self.body.clone()].into_iter().chain(alone)));
        Formula::and([body].into_iter().chain(chosen))
    }

    /// The formula in here-and-there, where here lacks just the head.
    fn without_head(&self, formula: Formula) -> Formula {
        let own = BTreeSet::from([self.predicate.clone()]);
        reduct(formula, &own).rewrite(&mut |part| match part {
            Formula::Atom(predicate, terms) if predicate.world == World::Subset => {
                let differs =
                    terms.iter().zip(&self.arguments).map(|(a, b)| Relation::NotEqual.of(a.clone(), b.term()));
                Formula::and([Formula::or(differs), Formula::Atom(self.predicate.clone(), terms)])
            }
            other => other,
        })
    }

    /// Renames the predicates everywhere but in its own head.
    pub fn rename_body(&mut self, map: &impl Fn(Predicate) -> Predicate) {
        self.needs.iter_mut().for_each(|need| need.predicate = map(need.predicate.clone()));
        self.rivals.iter_mut().chain([&mut self.body]).for_each(|formula| rename(formula, map));
    }

    pub fn tau_star(&self) -> Formula {
        let rule = match &self.rivals {
            None => self.support().implies(self.head()),
            Some(rivals) => {
                let head = Formula::or([self.head(), rivals.clone()]);
                Formula::forall(self.variables.clone(), self.body.clone().implies(head))
            }
        };
        Formula::forall(self.arguments.clone(), rule)
    }
}

impl Translation {
    /// τ* of each rule.
    pub fn formulas(&self) -> Vec<(Formula, &Span)> {
        let derivations = self.derivations.iter().map(|derivation| (derivation.tau_star(), &derivation.span));
        let all =
            derivations.chain(self.constraints.iter().map(|constraint| (constraint.formula.clone(), &constraint.span)));
        all.sorted_by_key(|(_, span)| (&span.source.name, span.start)).collect()
    }

    pub fn rename(&mut self, map: &impl Fn(Predicate) -> Predicate) {
        for derivation in &mut self.derivations {
            derivation.predicate = map(derivation.predicate.clone());
            derivation.rename_body(map);
        }
        self.costs.iter_mut().for_each(|cost| cost.rename_body(map));
        self.constraints.iter_mut().for_each(|constraint| rename(&mut constraint.formula, map));
    }
}

fn rename(formula: &mut Formula, map: &impl Fn(Predicate) -> Predicate) {
    *formula = std::mem::replace(formula, Formula::Truth(true)).map_predicates(map);
}
