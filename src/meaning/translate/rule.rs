//! τ*: from a rule to its derivations and constraints.

use itertools::Itertools;

use super::body::{Scope, certain_in_atoms, certain_in_literal, certain_in_term, refuse_half_bound, variables_in};
use super::derivation::{Constraint, Derivation, Need, Translation};
use super::{Names, Translated};
use crate::meaning::limits;
use crate::meaning::logic::{Formula, Sort, Variable};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::program::{
    Aggregate, BodyPart, Core, Disjunct, Element, Head, Literal, Rule, Sign, Subject, arguments, uses_of,
};
use crate::meaning::syntax::term::{Atom, Kind, Term};

pub fn translate(rules: &[Rule], names: &Names) -> Translated<Translation> {
    translate_with(rules, names, |_, translated| translated)
}

/// `adjust` gets the translation of each rule, or why it has none.
pub fn translate_with(
    rules: &[Rule],
    names: &Names,
    mut adjust: impl FnMut(&Rule, Translated<Translation>) -> Translated<Translation>,
) -> Translated<Translation> {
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
        let Translation { derivations, constraints, .. } = adjust(rule, translate_rule(rule, names))?;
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
    let cases: Vec<_> = match &rule.head {
        Head::Disjunction(disjuncts) => disjuncts.iter().map(|own| disjunct(&scope, own)).try_collect()?,
        _ => Vec::new(),
    };
    let forbidden = match &rule.head {
        // Where no disjunct is a plain atom, there may be none to derive.
        Head::Disjunction(disjuncts)
            if disjuncts.iter().all(|own| own.atoms().is_empty() || !own.condition.is_empty()) =>
        {
            Some(Formula::and([body.clone(), Formula::or(cases.clone()).negate()]))
        }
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
    let mut derivations = Vec::new();
    if let Head::Choice(choice) = &rule.head {
        for element in &choice.elements {
            let admitted = Formula::and(scope.admission(choice, element)?.into_iter().chain([body.clone()]));
            let tuple = if let Subject::Chosen(tuple, _) = &element.subject { &tuple[..] } else { &[] };
            for atom in element.chosen() {
                derivations.push(derivation(&scope, rule, atom, &element.condition, tuple, &admitted)?);
            }
        }
    } else {
        for (atom, condition) in rule.heads() {
            derivations.push(derivation(&scope, rule, atom, condition, &[], &body)?);
        }
    }
    if let Head::Disjunction(disjuncts) = &rule.head {
        add_rivals(disjuncts, &cases, &mut derivations);
    }
    Ok(Translation { derivations, constraints: constraints.into_iter().collect(), costs: Vec::new() })
}

/// A disjunct with many values is their conjunction, and under a condition `c` it is `¬¬c ∧ (c → …)`.
fn disjunct(scope: &Scope<'_>, Disjunct { literal, condition }: &Disjunct) -> Translated<Formula> {
    let each_value = |atom: &Atom| {
        let (variables, val) = values(scope.names, atom)?;
        Ok(Formula::forall(variables.clone(), val.implies(atom.predicate.of(&variables))))
    };
    let opposite = |sign| scope.literal(&Literal { sign, ..literal.clone() }).map(Formula::negate);
    let holds = match (literal.sign, &literal.core) {
        (Sign::Positive, Core::Atoms(atoms)) => {
            Formula::and(atoms.iter().map(each_value).collect::<Translated<Vec<_>>>()?)
        }
        (Sign::Negative, Core::Atoms(_)) => opposite(Sign::DoubleNegative)?,
        (Sign::Negative, _) => opposite(Sign::Positive)?,
        _ => opposite(Sign::Negative)?,
    };
    if condition.is_empty() {
        return Ok(holds);
    }
    let certain = condition.iter().flat_map(certain_in_literal).collect();
    let locals = scope.locals(condition.iter().chain([literal]).flat_map(Literal::terms));
    refuse_half_bound(&locals, &certain, literal.terms())?;
    let condition = scope.condition(condition)?;
    Ok(Formula::exists(locals, Formula::and([condition.clone().negate().negate(), condition.implies(holds)])))
}

/// Disjunction distributes over a disjunct's values, so each atom is derived unless another disjunct
/// holds. One with a condition may also hold for other values of its variables.
fn add_rivals(disjuncts: &[Disjunct], all: &[Formula], derivations: &mut [Derivation]) {
    let places = disjuncts.iter().enumerate().flat_map(|(place, own)| own.atoms().iter().map(move |_| place));
    for (derivation, own) in derivations.iter_mut().zip(places) {
        let is_rival = |place: &usize| *place != own || !disjuncts[own].condition.is_empty();
        let rivals = Formula::or((0..all.len()).filter(is_rival).map(|place| all[place].clone()));
        derivation.needs.extend(rivals.predicates().into_iter().map(|rival| Need::of(rival, false)));
        let conditions = disjuncts.iter().flat_map(|other| uses_of(&other.condition, true, true));
        derivation
            .needs
            .extend(conditions.filter(|used| used.positive).map(|used| Need::of(&used.atom.predicate, true)));
        derivation.rivals = Some(rivals);
    }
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
    tuple: &[Term],
    body: &Formula,
) -> Translated<Derivation> {
    let (arguments, val) = values(scope.names, atom)?;
    let locals = scope.locals(atom.arguments.iter().chain(tuple).chain(condition.iter().flat_map(Literal::terms)));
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
            for own in disjuncts {
                if own.condition.is_empty() {
                    outer.extend(own.terms());
                    certain.extend(certain_in_literal(&own.literal));
                } else {
                    inner.extend(own.terms());
                }
            }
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
