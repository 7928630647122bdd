//! Statements that the translation does not cover. Two programs that have the same ones are equivalent
//! if the rest of them is, as a module (Oikarinen and Janhunen, 2008): whatever those statements add
//! to a predicate, the rest derives the same of each predicate that they mention, and no positive loop
//! runs through both.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::Interface;
use crate::meaning::logic::{Key, Predicate, canonical};
use crate::meaning::syntax::Doubt;
use crate::meaning::syntax::program::{Unmodelled, graph_edge};
use crate::meaning::syntax::scan::{self, Class, Language};
use crate::meaning::translate::{Dependencies, Derivation, Need, Translation};

/// The same for statements that differ only in comments and the names of variables, and in spaces that part nothing.
fn spelling(statement: &Unmodelled) -> Vec<String> {
    let mut variables = Vec::new();
    let mut words = Vec::new();
    for span in statement.part.iter().chain([&statement.span]) {
        let mut end = None;
        for token in scan::tokens(span.text(), Language::Program).filter(|token| token.class != Class::Comment) {
            let text = &span.text()[token.range.clone()];
            let is_operator = token.class == Class::Operator || token.class == Class::Punctuation;
            words.extend((is_operator && end == Some(token.range.start)).then(|| "joined".to_owned()));
            end = is_operator.then_some(token.range.end);
            if token.class == Class::Variable && text != "_" && !variables.contains(&text) {
                variables.push(text);
            }
            words.push(
                variables
                    .iter()
                    .position(|own| *own == text)
                    .map_or_else(|| format!("{text:?}"), |place| place.to_string()),
            );
        }
    }
    words
}

fn doubt(statement: &Unmodelled, problem: &str) -> Doubt {
    let help = statement.help.iter().map(|help| format!("; {help}")).join("");
    Doubt {
        reason: format!("{} at {} is not modelled{problem}{help}", statement.what, statement.span),
        spans: vec![statement.span.clone()],
    }
}

/// A statement that the other side does not have.
pub fn difference(statements: &[Vec<Unmodelled>]) -> Option<Doubt> {
    let [first, second] = statements else { return statements.iter().flatten().next().map(|own| doubt(own, "")) };
    let alone = |own: &'_ [Unmodelled], other: &[Unmodelled]| {
        let known: BTreeSet<_> = other.iter().map(spelling).collect();
        own.iter()
            .find(|statement| !known.contains(&spelling(statement)))
            .map(|own| doubt(own, ", and the other program differs there"))
    };
    alone(second, first).or_else(|| alone(first, second))
}

/// The statement's names, and those of the statements that may derive one of them, and so on.
fn sources<'a>(statement: &'a Unmodelled, statements: &'a [Unmodelled]) -> BTreeSet<&'a str> {
    let (mut reached, mut left) = (BTreeSet::new(), statements.iter().map(Unmodelled::names).collect_vec());
    reached.extend(statement.names().into_keys());
    while let Some(next) =
        left.iter().position(|own| own.iter().any(|(name, in_head)| *in_head && reached.contains(name)))
    {
        reached.extend(left.swap_remove(next).into_keys());
    }
    reached
}

fn name_of(predicate: &Predicate) -> &str {
    predicate.name.trim_matches(['-', '#'])
}

/// The rules that the predicates lead to.
pub fn rules_below<'a>(
    predicates: impl Iterator<Item = &'a Predicate>,
    translation: &'a Translation,
) -> Vec<&'a Derivation> {
    let (mut reached, mut rules): (BTreeSet<_>, _) = (predicates.collect(), Vec::new());
    let mut left = translation.derivations.iter().collect_vec();
    while let Some(next) = left.iter().position(|rule| reached.contains(&rule.predicate)) {
        let rule = left.swap_remove(next);
        reached.extend(rule.needs.iter().map(|need| &need.predicate));
        rules.push(rule);
    }
    rules
}

/// Some statements do more than read atoms and derive them. One may rest on another, so `touched` is of them all.
fn beyond_modules(statement: &Unmodelled, touched: &[&Predicate], translations: &[Translation]) -> Option<Doubt> {
    let below = |translation| -> BTreeSet<Key> {
        rules_below(touched.iter().copied(), translation).iter().map(|rule| canonical::key(&rule.tau_star())).collect()
    };
    let mut rules = translations.iter().flat_map(|translation| &translation.derivations);
    match statement.span.text() {
        // It looks at what grounding finds possible, which no answer set shows.
        text if text.starts_with("#external") && !translations.iter().map(below).all_equal() => {
            Some(doubt(statement, ", and the rules that it depends on differ"))
        }
        text if text.starts_with("#edge") && rules.any(|rule| rule.predicate == graph_edge()) => {
            Some(doubt(statement, ", and shares its graph with other edges"))
        }
        _ => None,
    }
}

/// Stands in for the statements, which both programs have, with inputs and outputs of their own.
pub fn bridge(statements: &[Unmodelled], translations: &mut [Translation], interface: &mut Interface) -> Option<Doubt> {
    let formulas = translations.iter().flat_map(Translation::formulas).collect_vec();
    let known: BTreeSet<_> = formulas.iter().flat_map(|(formula, _)| formula.predicates()).cloned().collect();
    let all_names: BTreeSet<_> = statements.iter().flat_map(|statement| statement.names().into_keys()).collect();
    let touched = known.iter().filter(|own| all_names.contains(name_of(own))).collect_vec();
    // For each predicate that is mentioned: where, and what it may be derived from there.
    let mut mentioned: BTreeMap<&Predicate, (&Unmodelled, Option<Vec<&Predicate>>)> = BTreeMap::new();
    for statement in statements {
        let names = statement.names();
        let own = known.iter().filter_map(|own| Some((own, *names.get(name_of(own))?))).collect_vec();
        if !own.is_empty() && interface.horizon.is_some() {
            return Some(doubt(statement, ", and may read any step"));
        }
        if let Some(doubt) = beyond_modules(statement, &touched, translations) {
            return Some(doubt);
        }
        let reached = sources(statement, statements);
        for (predicate, in_head) in &own {
            let (_, sources) = mentioned.entry(predicate).or_insert((statement, None));
            if *in_head {
                sources.get_or_insert_default().extend(known.iter().filter(|own| reached.contains(name_of(own))));
            }
        }
    }
    for translation in translations {
        let (mut added, mut graph) = (Vec::new(), translation.clone());
        for (predicate, (Unmodelled { span, .. }, sources)) in &mentioned {
            let [given, derived] =
                ["given", "derived"].map(|word| Predicate::new(format!("{}#{word}", predicate.name), predicate.arity));
            interface.outputs.insert(derived.clone(), span.clone());
            let rules = translation.derivations.iter().filter(|rule| rule.predicate == **predicate);
            added.extend(rules.map(|rule| {
                Derivation::definite(derived.clone(), rule.arguments.clone(), rule.support(), rule.span.clone())
            }));
            let Some(sources) = sources else { continue };
            interface.inputs.insert(given.clone(), span.clone());
            let copy = Derivation::copying(&given, predicate, span);
            graph.derivations.push(Derivation {
                needs: sources.iter().map(|source| Need::of(source, true)).collect(),
                ..copy.clone()
            });
            added.push(copy);
        }
        for cycle in Dependencies::of(&graph, &BTreeSet::new()).positive_cycles {
            let is_inside = |rule: &&Derivation| {
                cycle.component.contains(&rule.predicate)
                    && rule.needs.iter().any(|need| need.positive && cycle.component.contains(&need.predicate))
            };
            let (own, bridged) = graph.derivations.split_at(translation.derivations.len());
            if let Some(rule) = bridged.iter().find(is_inside).filter(|_| own.iter().any(|rule| is_inside(&rule))) {
                return Some(doubt(mentioned[&rule.predicate].0, ", and lies on a loop with other rules"));
            }
        }
        translation.derivations.append(&mut added);
    }
    None
}
