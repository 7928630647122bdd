//! τ*: from a rule to its derivations and constraints.

use itertools::Itertools;

use super::body::{Scope, certain_in_atoms, certain_in_literal, certain_in_term, refuse_half_bound, variables_in};
use super::derivation::{Constraint, Derivation, Need, Translation};
use super::{Names, Translated};
use crate::meaning::limits;
use crate::meaning::logic::{Formula, Sort, Variable};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::program::{Aggregate, BodyPart, Element, Head, Literal, Rule, Sign, arguments, uses_of};
use crate::meaning::syntax::term::{Atom, Kind, Term};

pub fn translate(rules: &[Rule], names: &Names) -> Translated<Translation> {
    let (mut translation, mut total) = (Translation::default(), 0);
    for rule in rules {
        let too_large = || Diagnostic::over_limit(&rule.span, "this rule expands to too many terms", limits::EXPANSION);
        let size_of = |terms: Vec<&Term>| {
            terms.into_iter().map(|term| names.expanded_size(term)).sum::<usize>() + rule.body.len()
        };
        // Each atom of the head gets a copy of the body, and of its rivals.
        let copied = match rule.head {
            Head::Disjunction(_) => rule.terms(),
            _ => rule.body.iter().flat_map(BodyPart::terms).collect(),
        };
        let size = size_of(rule.terms()) + rule.heads().len() * size_of(copied);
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
    let mut derivations: Vec<_> = rule
        .heads()
        .into_iter()
        .map(|(atom, condition)| derivation(&scope, rule, atom, condition, &body))
        .try_collect()?;
    if let Head::Disjunction(disjuncts) = &rule.head {
        add_rivals(names, disjuncts, &mut derivations)?;
    }
    Ok(Translation { derivations, constraints: constraints.into_iter().collect() })
}

/// A disjunct with many values is their conjunction, and disjunction distributes over that. So each
/// atom of the head is derived unless one of the other disjuncts holds.
fn add_rivals(names: &Names, disjuncts: &[Vec<Atom>], derivations: &mut [Derivation]) -> Translated<()> {
    let each_value = |atom: &Atom| {
        let (variables, val) = values(names, atom)?;
        Ok(Formula::forall(variables.clone(), val.implies(atom.predicate.of(&variables))))
    };
    let holds = |atoms: &Vec<Atom>| atoms.iter().map(each_value).collect::<Translated<Vec<_>>>().map(Formula::and);
    let all: Vec<_> = disjuncts.iter().map(holds).try_collect()?;
    let places = disjuncts.iter().enumerate().flat_map(|(place, atoms)| atoms.iter().map(move |_| place));
    for (derivation, own) in derivations.iter_mut().zip(places) {
        let rivals = Formula::or([&all[..own], &all[own + 1..]].concat());
        let needs = rivals.predicates().into_iter().map(|rival| Need::of(rival, false));
        derivation.needs.extend(needs);
        derivation.rivals = Some(rivals);
    }
    Ok(())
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
        let values = (!used.nested).then(|| values(scope.names, used.atom)).transpose()?;
        needs.push(Need { predicate: used.atom.predicate.clone(), positive: used.positive, values });
    }
    Ok(Derivation {
        predicate: atom.predicate.clone(),
        arguments,
        variables: [scope.globals.clone(), locals].concat(),
        body: Formula::and([val, scope.condition(condition)?, body.clone()]),
        choice: matches!(rule.head, Head::Choice(_)),
        rivals: None,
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
        Head::Disjunction(disjuncts) => {
            outer.extend(disjuncts.iter().flat_map(|atoms| arguments(atoms)));
            certain.extend(disjuncts.iter().flat_map(|atoms| certain_in_atoms(atoms)));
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
