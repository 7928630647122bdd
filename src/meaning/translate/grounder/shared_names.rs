//! A name that is local both to a lone choice element and to an aggregate of the body.
//!
//! Once the element's condition is in the body, clingo collects the aggregate's elements under the
//! body's literals that it has ordered before the aggregate. So `{ a(W) : w(W) } :- #count{ W : b(W) } = 2`
//! counts the `W` with `b(W)` and `w(W)`, and the count is the same for each `a(W)`. Those literals
//! only select ground instances: one that may be true selects as if it were.
//!
//! The order goes by rounds. A literal that needs no variable bound is in the first, where the moved
//! condition comes before the body.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::lone::{Moved, is_moved};
use crate::meaning::logic::{Name, Predicate, Relation};
use crate::meaning::syntax::program::{Aggregate, BodyPart, Core, Element, Head, Literal, Rule, Sign};
use crate::meaning::syntax::term::{Kind, Term};
use crate::meaning::syntax::{Diagnostic, Doubt, Span};
use crate::meaning::translate::Names;

type Variables = BTreeSet<Name>;

fn variables<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Variables {
    terms.into_iter().flat_map(Term::variables).map(|(name, _)| name.clone()).collect()
}

/// Adds to each element that shares a name the literals that clingo collects it under.
pub fn follow(
    rule: &mut Rule,
    names: &Names,
    is_settled: &dyn Fn(&Predicate) -> bool,
) -> Result<Option<Diagnostic>, Doubt> {
    let Head::Choice(choice) = &rule.head else { return Ok(None) };
    let globals = variables(rule.body.iter().flat_map(|part| match part {
        BodyPart::Literal(literal) => literal.terms(),
        BodyPart::Aggregate(_, aggregate) => aggregate.guards.iter().map(|(_, term)| term).collect(),
        BodyPart::Conditional(..) => Vec::new(),
    }));
    let locals = &variables(choice.terms()) - &globals;
    let aggregates = rule.body.iter().filter(|part| matches!(part, BodyPart::Aggregate(..)));
    let mut occurrences = aggregates.flat_map(BodyPart::terms).flat_map(Term::variables);
    let Some((name, span)) = occurrences.find(|(name, _)| locals.contains(*name)) else { return Ok(None) };
    let (name, span) = (name.clone(), span.clone());
    match is_moved(rule, names) {
        Moved::Yes => {}
        Moved::No => return Ok(None),
        Moved::Perhaps => return Err(doubt(&name, &span)),
    }
    let written = rule.clone();
    let surroundings = Surroundings { rule: &written, globals, is_settled };
    for (place, part) in rule.body.iter_mut().enumerate() {
        let BodyPart::Aggregate(_, aggregate) = part else { continue };
        for index in 0..aggregate.elements.len() {
            let shared = &variables(aggregate.elements[index].terms()) & &locals;
            if !shared.is_empty() {
                let selecting = surroundings.selecting(aggregate, place, &shared).ok_or_else(|| doubt(&name, &span))?;
                aggregate.elements[index].condition.extend(selecting);
            }
        }
    }
    let message = format!("clingo limits this `{name}` by the condition on `{name}` in the head");
    Ok(Some(Diagnostic::warning(&span, message).help("the proof does too; if the two are unrelated, rename one")))
}

fn doubt(name: &Name, span: &Span) -> Doubt {
    let reason = format!(
        "clingo may limit `{name}` in the aggregate at {span} by the condition in the head, depending on how it \
         grounds; rename one of the two `{name}`"
    );
    Doubt { reason, spans: vec![span.clone()] }
}

struct Surroundings<'a> {
    rule: &'a Rule,
    globals: Variables,
    is_settled: &'a dyn Fn(&Predicate) -> bool,
}

impl Surroundings<'_> {
    /// The literals that select the instances of an element with these shared names, with their other
    /// variables made local. None unless it is certain which they are.
    fn selecting(&self, aggregate: &Aggregate, place: usize, shared: &Variables) -> Option<Vec<Literal>> {
        let fixed = &variables(aggregate.elements.iter().flat_map(Element::terms)) & &self.globals;
        let has_plain_guards = aggregate.guards.iter().all(|(_, term)| is_ground(term));
        let in_first_round = fixed.is_empty() && has_plain_guards;

        let condition = self.rule.heads().into_iter().flat_map(|(_, condition)| condition).map(|own| (None, own));
        let body = self.rule.body.iter().enumerate().filter_map(|(place, part)| match part {
            BodyPart::Literal(literal) => Some((Some(place), literal)),
            _ => None,
        });
        let mut unrelated = condition.chain(body).collect_vec();
        let (mut linked, mut selecting) = (shared.clone(), Vec::new());
        while let Some(next) = unrelated.iter().position(|(_, own)| !variables(own.terms()).is_disjoint(&linked)) {
            let (own_place, literal) = unrelated.remove(next);
            linked.extend(&variables(literal.terms()) - &fixed);
            let comes_before = match own_place {
                _ if only_filters(literal) => in_first_round.then_some(false)?,
                _ if !needs_nothing(literal) => return None,
                // For `T = 1..n`, clingo adds a range for `T` ahead of all else.
                _ if matches!(literal.core, Core::Chain(..)) => true,
                Some(own_place) if fixed.is_empty() => in_first_round.then_some(own_place > place)?,
                _ => true,
            };
            if comes_before {
                selecting.push(literal.clone());
            }
        }

        // Another aggregate may select as well, and an interval may give a variable a range.
        let mut others = self.rule.body.iter().filter(|part| !matches!(part, BodyPart::Literal(_)));
        let linked_globals = &linked & &self.globals;
        let is_entangled = others.any(|part| !variables(part.terms()).is_disjoint(&linked_globals));
        let mut intervals = self.rule.terms().into_iter().filter(|term| has_interval(term));
        let is_ranged = intervals.any(|term| !variables([term]).is_disjoint(&linked));
        let are_facts = selecting.iter().flat_map(Literal::atoms).all(|atom| (self.is_settled)(&atom.predicate));
        if is_entangled || is_ranged || !are_facts {
            return None;
        }
        let others = &linked - shared;
        selecting.iter_mut().flat_map(terms_of).for_each(|term| make_local(term, &others));
        Some(selecting)
    }
}

fn has_interval(term: &Term) -> bool {
    term.find(|kind| matches!(kind, Kind::Interval(..))).is_some()
}

fn is_ground(term: &Term) -> bool {
    term.find(|kind| matches!(kind, Kind::Variable(..) | Kind::Anonymous | Kind::Interval(..) | Kind::Pool(_)))
        .is_none()
}

/// It waits for its variables, and gives none a value or a bound.
fn only_filters(literal: &Literal) -> bool {
    match &literal.core {
        _ if literal.has_alternatives() => false,
        Core::Chain(_, links) => {
            literal.sign != Sign::Negative && links.iter().all(|(relation, _)| *relation == Relation::NotEqual)
        }
        _ => literal.sign != Sign::Positive,
    }
}

/// An atom without arithmetic on variables, or `W = 1..n`.
fn needs_nothing(literal: &Literal) -> bool {
    fn is_pattern(term: &Term) -> bool {
        match &term.kind {
            Kind::Variable(..) | Kind::Anonymous => true,
            Kind::Function(_, terms) => terms.iter().all(is_pattern),
            _ => is_ground(term),
        }
    }
    match &literal.core {
        _ if literal.sign != Sign::Positive || literal.has_alternatives() => false,
        Core::Chain(Term { kind: Kind::Variable(..), .. }, links) => match &links[..] {
            [(Relation::Equal, Term { kind: Kind::Interval(low, high), .. })] => is_ground(low) && is_ground(high),
            _ => false,
        },
        Core::Chain(..) => false,
        _ => literal.terms().into_iter().all(is_pattern),
    }
}

fn terms_of(literal: &mut Literal) -> Vec<&mut Term> {
    match &mut literal.core {
        Core::Atoms(atoms) => atoms.iter_mut().flat_map(|atom| &mut atom.arguments).collect(),
        Core::Chain(first, _) => vec![first],
        Core::Truth(_) => Vec::new(),
    }
}

/// In a pattern, gives each of these variables a number as its name, which no program can spell.
fn make_local(term: &mut Term, variables: &Variables) {
    match &mut term.kind {
        Kind::Variable(name, _) => {
            if let Some(number) = variables.iter().position(|other| other == name) {
                *name = number.to_string().into();
            }
        }
        Kind::Function(_, terms) => terms.iter_mut().for_each(|term| make_local(term, variables)),
        _ => {}
    }
}
