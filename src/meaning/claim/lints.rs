//! Likely slips: legal, and probably not what was meant.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::{Claim, Files, hollow, safety};
use crate::meaning::logic::{self, Name, Predicate};
use crate::meaning::syntax::program::Rule;
use crate::meaning::syntax::term::{self, Term};
use crate::meaning::syntax::{Diagnostic, Span};

/// Shorter names are often one letter apart on purpose.
const SHORTEST_TYPO: usize = 4;
/// Comparing names takes quadratic time, so only this many suspects are compared with all others.
const MOST_SUSPECTS: usize = 100;

pub(super) fn check(claim: &mut Claim, files: &Files) {
    let rules = files.programs.iter().flat_map(|(_, program)| &program.rules).collect_vec();
    let mut terms = Vec::new();
    rules.iter().flat_map(|rule| rule.terms()).for_each(|term| term.walk(&mut |term| terms.push(term)));
    let mut warnings = undefined(claim, files);
    warnings.extend(look_alikes(claim, &rules, &terms));
    warnings.extend(claim.unmodelled.is_empty().then(|| unused(claim, &rules, &terms)).into_iter().flatten());
    for (name, span) in rules.iter().filter_map(|rule| safety::unsafe_variable(rule)) {
        let help = "bind it by a positive atom or an equation if the program is to be grounded";
        warnings.push(Diagnostic::warning(span, format!("clingo would call `{name}` unsafe")).help(help));
    }
    for term in &terms {
        if matches!(&term.kind, term::Kind::Numeral(value) if i32::try_from(value).is_err()) {
            warnings.push(
                Diagnostic::warning(&term.span, "this numeral does not fit clingo's 32 bits")
                    .help("the proof takes integers to be unbounded"),
            );
        }
    }
    for (name, span) in symbols_in_arithmetic(claim, &terms) {
        let help =
            format!("arithmetic on a symbol has no value; declare `input: {name} -> integer.` or add a `#const`");
        warnings.push(
            Diagnostic::warning(span, format!("`{name}` is used in arithmetic but is not a placeholder")).help(help),
        );
        claim.notes.push(format!("`{name}` at {span} is a symbol, not a placeholder"));
    }
    claim.warnings.extend(warnings);
}

fn undefined(claim: &Claim, files: &Files) -> Vec<Diagnostic> {
    let warning = |atom: &term::Atom| {
        let help = format!("if it is given with the problem, declare `input: {}.`", atom.predicate);
        Diagnostic::warning(&atom.span, format!("{} has no rule and is no input, so it is false", atom.predicate))
            .help(help)
    };
    hollow::without_rule(claim, files).into_iter().map(warning).collect()
}

fn look_alikes(claim: &Claim, rules: &[&Rule], terms: &[&Term]) -> Vec<Diagnostic> {
    let declared =
        claim.interface.inputs.iter().chain(&claim.interface.outputs).filter(|(own, _)| !own.name.contains('#'));
    let atoms = declared
        .chain(rules.iter().flat_map(|rule| rule.atoms()).map(|atom| (&atom.predicate, &atom.span)))
        .collect_vec();
    let mut warnings = Vec::new();
    let mut first: BTreeMap<&Name, &Predicate> = BTreeMap::new();
    for (predicate, span) in atoms.iter().unique_by(|(predicate, _)| *predicate) {
        let other = first.entry(&predicate.name).or_insert(predicate);
        if other != predicate {
            warnings.push(
                Diagnostic::warning(span, format!("{predicate} and {other} are different predicates"))
                    .help("check the number of arguments"),
            );
        }
    }
    warnings.extend(typos(atoms.iter().map(|(predicate, span)| (&predicate.name, *span)).collect()));
    warnings.extend(typos(terms.iter().filter_map(|term| symbol(term)).collect()));
    warnings
}

/// Names that occur once and are one letter from another name. Of two such names, the later is taken for the slip.
fn typos(occurrences: Vec<(&Name, &Span)>) -> Vec<Diagnostic> {
    let counts = occurrences.iter().counts_by(|(name, _)| *name);
    let letters = |name: &str| name.replace(|letter: char| !letter.is_ascii_alphabetic(), "");
    let names = occurrences
        .iter()
        .map(|(name, _)| (*name, letters(name)))
        .unique_by(|(_, letters)| letters.clone())
        .collect_vec();
    let suspects = occurrences.iter().filter(|(name, _)| counts[name] == 1).take(MOST_SUSPECTS);
    let warning = |(name, span): &(&Name, &Span)| {
        let own = letters(name);
        let close = |other: &str| {
            own.len().max(other.len()) >= SHORTEST_TYPO
                && own.len().abs_diff(other.len()) <= 1
                && strsim::osa_distance(&own, other) == 1
        };
        let (other, _) = names.iter().find(|(_, other)| close(other))?;
        let first = names.iter().find(|(known, _)| known == name || known == other)?.0;
        (first == *other || counts[other] > 1).then(|| {
            Diagnostic::warning(span, format!("`{name}` occurs once, and is one letter from `{other}`"))
                .help("check the spelling")
        })
    };
    suspects.filter_map(warning).collect()
}

fn symbol(term: &Term) -> Option<(&Name, &Span)> {
    match &term.kind {
        term::Kind::Name(name, _) => Some((name, &term.span)),
        _ => None,
    }
}

fn unused(claim: &Claim, rules: &[&Rule], terms: &[&Term]) -> Vec<Diagnostic> {
    let mut predicates: BTreeSet<_> = rules.iter().flat_map(|rule| rule.atoms()).map(|atom| &atom.predicate).collect();
    let mut names: BTreeSet<_> = terms.iter().filter_map(|term| symbol(term)).map(|(name, _)| name).collect();
    let definitions = claim.user_definitions().map(|definition| &definition.body);
    predicates.extend(claim.sides.iter().flat_map(|side| &side.translation.derivations).map(|rule| &rule.predicate));
    let rules = claim.sides.iter().flat_map(|side| side.translation.derivations.iter().chain(&side.translation.costs));
    let rules = rules.map(|rule| &rule.body);
    for formula in claim.sentences.iter().map(|sentence| &sentence.formula).chain(definitions).chain(rules) {
        predicates.extend(formula.predicates());
        formula.walk_terms(&mut |term| {
            if let logic::Term::Placeholder(name, _) = term {
                names.insert(name);
            }
        });
    }
    let interface = &claim.interface;
    let predicates = interface
        .inputs
        .iter()
        .chain(interface.outputs.iter().filter(|_| interface.inferred_from.is_none()))
        .filter(|(predicate, _)| !predicates.contains(predicate));
    let names = interface.placeholder_spans.iter().filter(|(name, _)| !names.contains(name));
    let spans = predicates
        .map(|(predicate, span)| (predicate.to_string(), span))
        .chain(names.map(|(name, span)| (format!("`{name}`"), span)));
    spans
        .map(|(what, span)| {
            Diagnostic::warning(span, format!("{what} is declared but never used")).help("check its name and arity")
        })
        .collect()
}

fn symbols_in_arithmetic<'a>(claim: &Claim, terms: &[&'a Term]) -> Vec<(&'a Name, &'a Span)> {
    use term::Kind::{Abs, Binary, Interval, Minus, Power};
    let operands = terms
        .iter()
        .filter(|term| matches!(term.kind, Binary(..) | Interval(..) | Abs(_) | Power(..)))
        .flat_map(|term| term.children());
    let unsigned = operands.map(|term| if let Minus(operand) = &term.kind { operand } else { term });
    let symbols = unsigned.filter(|term| matches!(claim.interface.names.plain(term), Some(logic::Term::Function(..))));
    symbols.filter_map(symbol).unique_by(|(name, _)| *name).collect()
}
