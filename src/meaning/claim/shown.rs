//! Where a program's predicate and the claim's are two: an input in a head, and a term that `#show` prints.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{self, Formula, Predicate};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::program::{Program, shown_term};
use crate::meaning::syntax::term::{Kind, Term};
use crate::meaning::translate::{Derivation, Names, Translation};

/// The predicates whose atoms the term's values look like; `#show/1` for any other value.
pub fn looks_like(term: &Term, names: &Names) -> Vec<Predicate> {
    let opposite = |predicate: Predicate| match predicate.positive_twin() {
        _ if predicate == shown_term() => predicate,
        Some(positive) => positive,
        None => Predicate::new(format!("-{}", predicate.name), predicate.arity),
    };
    match (&term.kind, names.constant(term), names.plain(term)) {
        (_, Some(value), _) => looks_like(value, names),
        (.., Some(logic::Term::Function(name, _))) => vec![Predicate::new(name, 0)],
        (Kind::Function(name, arguments), ..) if !name.is_empty() => {
            vec![Predicate::new(name.clone(), arguments.len())]
        }
        (Kind::Minus(operand), ..) => looks_like(operand, names).into_iter().map(opposite).collect(),
        (Kind::Pool(terms), ..) => terms.iter().flat_map(|term| looks_like(term, names)).collect(),
        _ => vec![shown_term()],
    }
}

fn as_term(predicate: &Predicate, arguments: &[logic::Variable]) -> logic::Term {
    let function = |name| logic::Term::Function(name, arguments.iter().map(logic::Variable::term).collect());
    predicate.positive_twin().map_or_else(|| function(predicate.name.clone()), |twin| function(twin.name).minus())
}

/// The rule of a shown term, as a rule for one output. None if it never shows such an atom.
fn for_output(show: &Derivation, output: &Predicate, outputs: &BTreeMap<Predicate, Span>) -> Option<Derivation> {
    let is_atom_of = |predicate: &Predicate, arguments: &[_]| {
        Formula::equal(show.arguments[0].term(), as_term(predicate, arguments))
    };
    let (mut rule, arguments) = (show.clone(), output.fresh_arguments());
    if *output == shown_term() {
        let others = outputs.keys().filter(|other| *other != output).map(|other| {
            let arguments = other.fresh_arguments();
            Formula::exists(arguments.clone(), is_atom_of(other, &arguments)).negate()
        });
        rule.body = Formula::and([rule.body].into_iter().chain(others));
    } else {
        rule.body = Formula::and([is_atom_of(output, &arguments), rule.body]);
        rule.variables.append(&mut rule.arguments);
        (rule.predicate, rule.arguments) = (output.clone(), arguments);
    }
    (simplify(rule.support(), Logic::Classical) != Formula::Truth(false)).then_some(rule)
}

/// Takes the rules of shown terms out of the translation, and gives them back as rules for the outputs.
pub fn take_shown(
    translation: &mut Translation,
    program: &Program,
    names: &Names,
    inputs: &BTreeMap<Predicate, Span>,
    outputs: &BTreeMap<Predicate, Span>,
) -> Vec<Derivation> {
    let mut shows = translation.derivations.extract_if(.., |rule| rule.predicate == shown_term()).collect_vec();
    // An input is no output, so what is printed of it counts among the other terms.
    let printed_inputs = program
        .shows
        .iter()
        .filter_map(|(own, span)| Some((own.as_ref().filter(|own| inputs.contains_key(own))?, span)));
    for (input, span) in printed_inputs.filter(|_| outputs.contains_key(&shown_term())) {
        let (term, arguments) = (shown_term().fresh_arguments(), input.fresh_arguments());
        let is_atom = Formula::and([Formula::equal(term[0].term(), as_term(input, &arguments)), input.of(&arguments)]);
        shows.push(Derivation::definite(shown_term(), term, Formula::exists(arguments, is_atom), span.clone()));
    }
    let named: BTreeSet<_> = program.shown_terms().flat_map(|term| looks_like(term, names)).collect();
    // Where the user declares a hidden predicate as an output, a mere variable does not take its place.
    let is_declared_anyway = |output: &Predicate| {
        !named.contains(output)
            && !program.shows(output)
            && translation.derivations.iter().any(|rule| rule.predicate == *output)
    };
    let printed = outputs.keys().filter(|output| !shows.is_empty() && !is_declared_anyway(output));
    printed.cartesian_product(&shows).filter_map(|(output, show)| for_output(show, output, outputs)).collect()
}

/// `p'` for each of the predicates, or `p''` if that name is taken.
pub fn primed<'a>(
    predicates: impl Iterator<Item = &'a Predicate>,
    is_taken: impl Fn(&Predicate) -> bool,
) -> BTreeMap<Predicate, Predicate> {
    let mut names = BTreeMap::new();
    for predicate in predicates.unique() {
        let mut fresh = predicate.clone();
        while fresh == *predicate || is_taken(&fresh) || names.values().contains(&fresh) {
            fresh.name = format!("{}'", fresh.name).into();
        }
        names.insert(predicate.clone(), fresh);
    }
    names
}
