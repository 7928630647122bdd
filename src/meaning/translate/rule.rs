//! τ*: rules as the ways in which they derive atoms, and as constraints.

use itertools::Itertools;

use super::body::{Scope, certain_in_atoms, certain_in_literal, certain_in_term, refuse_half_bound, variables_in};
use super::{Names, Translated};
use crate::meaning::limits;
use crate::meaning::logic::{Formula, Predicate, Sort, Variable};
use crate::meaning::syntax::program::{Aggregate, BodyPart, Element, Head, Literal, Rule, Sign, arguments, uses_of};
use crate::meaning::syntax::term::{Atom, Kind, Term};
use crate::meaning::syntax::{Diagnostic, Span};

/// `∀ arguments, variables (body → predicate(arguments))`; in a choice, the atom may be left out.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub predicate: Predicate,
    pub arguments: Vec<Variable>,
    pub variables: Vec<Variable>,
    pub body: Formula,
    pub choice: bool,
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
}

impl Derivation {
    pub fn head(&self) -> Formula {
        self.predicate.of(&self.arguments)
    }

    /// The condition under which the rule derives its head, with the arguments free.
    pub fn support(&self) -> Formula {
        let chosen = self.choice.then(|| self.head().negate().negate());
        Formula::and([Formula::exists(self.variables.clone(), self.body.clone())].into_iter().chain(chosen))
    }

    pub fn tau_star(&self) -> Formula {
        Formula::forall(self.arguments.clone(), self.support().implies(self.head()))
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
        let rename =
            |formula: &mut Formula| *formula = std::mem::replace(formula, Formula::Truth(true)).map_predicates(map);
        for derivation in &mut self.derivations {
            derivation.predicate = map(derivation.predicate.clone());
            derivation.needs.iter_mut().for_each(|need| need.predicate = map(need.predicate.clone()));
            rename(&mut derivation.body);
        }
        self.constraints.iter_mut().for_each(|constraint| rename(&mut constraint.formula));
    }
}

pub fn translate(rules: &[Rule], names: &Names) -> Translated<Translation> {
    let (mut translation, mut total) = (Translation::default(), 0);
    for rule in rules {
        let too_large = || Diagnostic::over_limit(&rule.span, "this rule expands to too many terms", limits::EXPANSION);
        let size_of = |terms: Vec<&Term>| {
            terms.into_iter().map(|term| names.expanded_size(term)).sum::<usize>() + rule.body.len()
        };
        // Each atom of the head gets a copy of the body.
        let size =
            size_of(rule.terms()) + rule.heads().len() * size_of(rule.body.iter().flat_map(BodyPart::terms).collect());
        total += size;
        if size > limits::EXPANSION {
            return Err(too_large());
        }
        if total > limits::PROGRAM_EXPANSION {
            return Err(Diagnostic::over_limit(
                &rule.span,
                "the program expands to too many terms",
                limits::PROGRAM_EXPANSION,
            ));
        }
        let Translation { derivations, constraints } = translate_rule(rule, names)?;
        let formulas = derivations
            .iter()
            .map(|derivation| &derivation.body)
            .chain(constraints.iter().map(|constraint| &constraint.formula));
        if formulas.map(Formula::expanded_size).fold(0, usize::saturating_add) > 10 * limits::EXPANSION {
            return Err(too_large());
        }
        translation.derivations.extend(derivations);
        translation.constraints.extend(constraints);
    }
    Ok(translation)
}

fn translate_rule(rule: &Rule, names: &Names) -> Translated<Translation> {
    let scope = Scope { names, globals: globals(rule)? };
    let body = Formula::and(rule.body.iter().map(|part| scope.tau_b(part)).collect::<Translated<Vec<_>>>()?);
    let forbidden = match &rule.head {
        Head::Constraint => Some(body.clone()),
        Head::Choice(choice) if !choice.guards.is_empty() => {
            Some(Formula::and([body.clone(), scope.aggregate(Sign::Negative, choice)?]))
        }
        _ => None,
    };
    let constraints = forbidden.map(|body| Constraint {
        formula: Formula::forall(scope.globals.clone(), body.negate()),
        span: rule.span.clone(),
    });
    let derivations = rule
        .heads()
        .into_iter()
        .map(|(atom, condition)| derivation(&scope, rule, atom, condition, &body))
        .try_collect()?;
    Ok(Translation { derivations, constraints: constraints.into_iter().collect() })
}

fn values(names: &Names, atom: &Atom) -> Translated<(Vec<Variable>, Formula)> {
    let named = |term: &Term| match &term.kind {
        Kind::Variable(name, _) => Variable::new(name.clone(), Sort::General).copy(),
        _ => Variable::fresh(Sort::General),
    };
    let variables = atom.arguments.iter().map(named).collect_vec();
    let parts: Vec<_> = atom
        .arguments
        .iter()
        .zip(&variables)
        .map(|(term, variable)| names.val(term, &variable.term()))
        .try_collect()?;
    Ok((variables, Formula::and(parts)))
}

fn derivation(
    scope: &Scope<'_>,
    rule: &Rule,
    atom: &Atom,
    condition: &[Literal],
    body: &Formula,
) -> Translated<Derivation> {
    let (arguments, val) = values(scope.names, atom)?;
    let locals = scope.locals(atom.arguments.iter().chain(condition.iter().flat_map(Literal::terms)));
    let mut needs = Vec::new();
    for used in rule.body.iter().flat_map(BodyPart::uses).chain(uses_of(condition, true, false)) {
        let values = (used.positive && !used.nested).then(|| values(scope.names, used.atom)).transpose()?;
        needs.push(Need { predicate: used.atom.predicate.clone(), positive: used.positive, values });
    }
    Ok(Derivation {
        predicate: atom.predicate.clone(),
        arguments,
        variables: [scope.globals.clone(), locals].concat(),
        body: Formula::and([val, scope.condition(condition)?, body.clone()]),
        choice: matches!(rule.head, Head::Choice(_)),
        needs,
        span: rule.span.clone(),
    })
}

/// The variables that occur outside the elements of aggregates and outside conditional literals.
fn globals(rule: &Rule) -> Translated<Vec<Variable>> {
    let (mut outer, mut inner, mut certain) = (Vec::new(), Vec::new(), std::collections::BTreeSet::new());
    let mut aggregates: Vec<&Aggregate> = Vec::new();
    match &rule.head {
        Head::Basic(atoms) => {
            outer.extend(arguments(atoms));
            certain.extend(certain_in_atoms(atoms));
        }
        Head::Choice(choice) => aggregates.push(choice),
        Head::Constraint => {}
    }
    for part in &rule.body {
        match part {
            BodyPart::Literal(literal) => {
                outer.extend(literal.terms());
                certain.extend(certain_in_literal(literal));
            }
            BodyPart::Conditional(..) => inner.extend(part.terms()),
            BodyPart::Aggregate(_, aggregate) => aggregates.push(aggregate),
        }
    }
    for aggregate in aggregates {
        outer.extend(aggregate.guards.iter().map(|(_, term)| term));
        certain.extend(aggregate.guards.iter().flat_map(|(_, term)| certain_in_term(term)));
        inner.extend(aggregate.elements.iter().flat_map(Element::terms));
    }
    let globals = variables_in(outer);
    if globals.len() > limits::WIDTH {
        return Err(Diagnostic::over_limit(&rule.span, "this rule has too many variables", limits::WIDTH));
    }
    refuse_half_bound(&globals, &certain, inner)?;
    Ok(globals)
}
