//! The patterns that are worth trying on a claim.

use itertools::Itertools;

use super::columns::{Column, Kinship};
use super::facts::Facts;
use super::pattern::Pattern;
use crate::meaning::claim::Interface;
use crate::meaning::logic::{Predicate, Sort};
use crate::meaning::syntax::program::{Head, Rule};
use crate::meaning::syntax::term::{self, Atom};

/// Wider tables have too many keys, and are left alone.
const WIDEST: usize = 6;

/// The smallest first.
fn keys(predicate: &Predicate) -> impl Iterator<Item = Pattern> {
    let sizes = (0..predicate.arity).filter(|size| *size <= 2 || size + 1 == predicate.arity);
    sizes.flat_map(|size| (0..predicate.arity).combinations(size)).map(|places| Pattern::Key(predicate.clone(), places))
}

fn is_graph(predicate: &Predicate, kinship: &Kinship) -> bool {
    Column::all(predicate).next_tuple().is_some_and(|(from, to)| kinship.are_akin(&from, &to))
}

/// Whether a choice is made for each of the predicate's values, or among them.
fn is_domain_of_choice(predicate: &Predicate, rules: &[&Rule]) -> bool {
    let variables = |atom: &'_ Atom| {
        let plain = atom.arguments.iter().filter(|term| matches!(term.kind, term::Kind::Variable(..)));
        plain.flat_map(|term| term.variables()).map(|(name, _)| name.clone()).collect_vec()
    };
    rules.iter().filter(|rule| matches!(rule.head, Head::Choice(_))).any(|rule| {
        let chosen = rule.heads().into_iter().flat_map(|(atom, _)| variables(atom)).collect_vec();
        let own = rule.uses().into_iter().filter(|used| used.positive && used.atom.predicate == *predicate);
        own.flat_map(|used| variables(used.atom)).any(|name| chosen.contains(&name))
    })
}

/// Patterns of the inputs that every instance has, the likeliest first.
pub fn assumptions(interface: &Interface, rules: &[&Rule], instances: &[&Facts]) -> Vec<Pattern> {
    let kinship = Kinship::of(rules.iter().copied());
    let inputs = interface.inputs.keys().filter(|own| (1..=WIDEST).contains(&own.arity)).collect_vec();
    let columns = inputs.iter().flat_map(|own| Column::all(own)).collect_vec();
    let mut all = Vec::new();
    for (part, whole) in columns.iter().cartesian_product(&columns) {
        if part.predicate != whole.predicate && kinship.are_akin(part, whole) {
            all.push(Pattern::Within(part.clone(), whole.clone()));
        }
    }
    all.extend(columns.iter().flat_map(|own| [Pattern::Integer(own.clone()), Pattern::Natural(own.clone())]));
    for (name, _) in interface.names.placeholders.iter().filter(|(_, sort)| **sort == Sort::Integer) {
        all.extend([Pattern::NaturalPlaceholder(name.clone()), Pattern::PositivePlaceholder(name.clone())]);
    }
    for own in inputs {
        // "There is only one guest" hides most bugs of a seating plan, so only an instance can speak for it.
        let may_be_single = own.arity == 1 && !(instances.is_empty() && is_domain_of_choice(own, rules));
        all.extend(keys(own).filter(|key| may_be_single || *key != Pattern::Key(own.clone(), Vec::new())));
        all.push(Pattern::Inhabited(own.clone()));
        all.extend(may_be_single.then(|| Pattern::Single(own.clone())));
        if own.arity == 2 || is_graph(own, &kinship) {
            all.extend([Pattern::NoLoops(own.clone()), Pattern::Symmetric(own.clone())]);
        }
    }
    all.retain(|pattern| instances.iter().all(|facts| pattern.holds_in(facts)));
    // That every node has an edge is less usual than anything else here.
    let is_coverage = |pattern: &Pattern| matches!(pattern, Pattern::Within(_, whole) if whole.predicate.arity > 1);
    let weakness = |pattern: &Pattern| if let Pattern::Key(_, places) = pattern { WIDEST - places.len() } else { 0 };
    all.sort();
    all.chunk_by_mut(|one, other| std::mem::discriminant(one) == std::mem::discriminant(other))
        .for_each(|kind| kind.sort_by_key(weakness));
    all.sort_by_key(is_coverage);
    all
}

/// Patterns of the outputs that every sample has, the most telling first. What facts state is no news.
pub fn properties(interface: &Interface, rules: &[&Rule], samples: &[Facts]) -> Vec<Pattern> {
    let kinship = Kinship::of(rules.iter().copied());
    let derives = |rule: &Rule, own: &Predicate| rule.heads().iter().any(|(atom, _)| atom.predicate == *own);
    let is_fixed = |own: &Predicate| {
        let is_fact = |rule: &Rule| matches!(rule.head, Head::Basic(_)) && rule.uses().is_empty();
        rules.iter().all(|rule| !derives(rule, own) || is_fact(rule))
    };
    let is_seen = |own: &Predicate| samples.is_empty() || samples.iter().any(|facts| facts.count(own) > 0);
    let written = rules.iter().flat_map(|rule| rule.atoms()).map(|atom| &atom.predicate).unique();
    let known = written.filter(|own| own.arity <= WIDEST && !own.name.starts_with('#') && is_seen(own)).collect_vec();
    let (domains, computed): (Vec<_>, Vec<_>) =
        known.into_iter().partition(|own| interface.inputs.contains_key(own) || is_fixed(own));
    let outputs = computed.into_iter().filter(|own| interface.outputs.contains_key(own)).collect_vec();

    let (mut exact, mut shapes, mut bounds) = (Vec::new(), Vec::new(), Vec::new());
    for (place, &own) in outputs.iter().enumerate() {
        exact.extend((own.arity > 0).then(|| Pattern::Single(own.clone())));
        shapes.extend(keys(own));
        shapes.push(Pattern::Inhabited(own.clone()));
        if is_graph(own, &kinship) {
            shapes.extend([Pattern::NoLoops(own.clone()), Pattern::Symmetric(own.clone())]);
        }
        for (column, &things) in Column::all(own).cartesian_product(domains.iter().filter(|own| own.arity == 1)) {
            let thing = Column { predicate: things.clone(), place: 0 };
            if kinship.are_akin(&column, &thing) {
                exact.extend((own.arity > 1).then(|| Pattern::OnePer(things.clone(), column.clone())));
                shapes.push(Pattern::Within(thing.clone(), column.clone()));
                bounds.push(Pattern::Within(column, thing));
            }
        }
        let is_alike = |other: &&&Predicate| {
            let mut columns = Column::all(own).zip(Column::all(other));
            own != **other && own.arity == other.arity && columns.all(|(one, other)| kinship.are_akin(&one, &other))
        };
        let others = outputs.iter().chain(domains.iter().filter(|own| own.arity > 1)).filter(is_alike);
        bounds.extend(others.map(|other| Pattern::Subset(own.clone(), (*other).clone())));
        let later = outputs[place..].iter().chain(&domains).filter(is_alike);
        shapes.extend(later.map(|other| Pattern::Disjoint(own.clone(), (*other).clone())));
    }
    let all = [exact, shapes, bounds].concat().into_iter();
    all.filter(|pattern| samples.iter().all(|facts| pattern.holds_in(facts))).collect()
}
