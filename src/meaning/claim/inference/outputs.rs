//! The predicates on which versions are compared, and the differences that those would miss.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::versions::{Predicates, Remarks, Version, derived, is_in_unmodelled_head, rules};
use crate::meaning::claim::shown::looks_like;
use crate::meaning::logic::Predicate;
use crate::meaning::syntax::program::{Head, Program, Rule, shown_term};
use crate::meaning::translate::Names;

pub struct Outputs<'a> {
    pub inputs: &'a Predicates,
    pub names: &'a Names,
    pub remarks: &'a mut Remarks,
}

impl Outputs<'_> {
    /// What `#show` shows, or else what all versions define.
    pub fn of(&mut self, versions: &[Version]) -> Predicates {
        let (showing, silent): (Vec<_>, Vec<_>) = versions.iter().partition(|(_, program)| !program.shows.is_empty());
        let mut outputs = if showing.is_empty() { self.common(versions) } else { Predicates::new() };
        outputs.extend(versions.iter().flat_map(|(_, program)| self.shown(program)));
        if let ([(showing, program)], [(silent, _)]) = (&showing[..], &silent[..]) {
            let note = format!("{} has no #show, so only what {} shows is compared", silent.name, showing.name);
            if outputs.keys().all(|own| self.is_input(own)) {
                self.remarks.doubt(&program.shows[0].1, format!("{note}, and that is no output"));
            } else {
                self.remarks.notes.push(note);
            }
        }

        for (source, program) in showing {
            let (shown, heads) = (self.shown(program), program.rules.iter().flat_map(Rule::heads).collect_vec());
            let is_hidden = |own: &Predicate| {
                let is_derived =
                    heads.iter().any(|(atom, _)| atom.predicate == *own) || is_in_unmodelled_head(program, own);
                !shown.contains_key(own) && *own != shown_term() && (is_derived || self.is_input(own))
            };
            for (hidden, span) in outputs.extract_if(.., |own, _| is_hidden(own)).collect_vec() {
                let remedy = "to compare the versions anyway, declare the outputs in a `.ug` file";
                self.remarks.doubt(&span, format!("{span} shows {hidden}, and {} hides it; {remedy}", source.name));
            }
        }
        // An input that a rule adds to is printed with more than was given, and is compared as a term.
        let is_added_to = |own: &Predicate| versions.iter().any(|(_, program)| derived(program).contains_key(own));
        let inputs = outputs.extract_if(.., |own, _| self.is_input(own)).collect_vec();
        outputs.extend(inputs.into_iter().find(|(own, _)| is_added_to(own)).map(|(_, span)| (shown_term(), span)));
        outputs
    }

    /// Without `#show`, an input is compared as it is given. What rules add to it must be the same for another reason:
    /// the rules are, they leave no choice, and all that they read is compared.
    pub fn check_derived_inputs(&mut self, versions: &[Version], outputs: &Predicates) {
        let [(_, old), (_, new)] = versions else { return };
        if !old.shows.is_empty() || !new.shows.is_empty() {
            return;
        }
        let is_for_input = |rule: &&Rule| rule.heads().iter().any(|(atom, _)| self.is_input(&atom.predicate));
        let texts = |program: &Program| -> BTreeSet<String> {
            program.rules.iter().filter(is_for_input).map(|rule| rule.span.text().to_owned()).collect()
        };
        let is_settled = |rule: &Rule| {
            matches!(rule.head, Head::Basic(_))
                && rule.uses().iter().all(|used| {
                    let own = &used.atom.predicate;
                    if self.is_input(own) { used.positive && !used.nested } else { outputs.contains_key(own) }
                })
        };
        if texts(old) == texts(new) && rules(versions).filter(is_for_input).all(is_settled) {
            return;
        }
        let mut heads = rules(versions).flat_map(Rule::heads).map(|(atom, _)| atom);
        if let Some(atom) = heads.find(|atom| self.is_input(&atom.predicate)) {
            let reason = format!(
                "{} is an input, and what {} adds to it cannot be compared; add `#show` statements, or \
                 declare the outputs in a `.ug` file",
                atom.predicate, atom.span
            );
            self.remarks.doubt(&atom.span, reason);
        }
    }

    fn is_input(&self, predicate: &Predicate) -> bool {
        self.inputs.contains_key(predicate)
    }

    fn shown(&self, program: &Program) -> Predicates {
        let named = program.shows.iter().filter_map(|(predicate, span)| Some((predicate.clone()?, span.clone())));
        let printed = program.shown_terms().flat_map(|term| {
            let as_output = |own: Predicate| if self.is_input(&own) { shown_term() } else { own };
            looks_like(term, self.names).into_iter().map(as_output).map(|own| (own, term.span.clone()))
        });
        named.chain(printed).collect()
    }

    fn common(&mut self, versions: &[Version]) -> Predicates {
        let defined = |(_, program): &Version| {
            let mut defined = derived(program);
            defined.retain(|own, _| !self.is_input(own));
            defined
        };
        let each = versions.iter().map(defined).collect_vec();
        let mut outputs = each[0].clone();
        outputs.retain(|own, _| each.iter().all(|defined| defined.contains_key(own)));
        // Only helpers may be left out. With nothing in common, a guess is no helper either.
        let has_common = !outputs.is_empty();
        for ((_, program), defined) in versions.iter().zip(&each) {
            let is_result = |own: &Predicate| !is_read(program, own) || (!has_common && is_chosen(program, own));
            outputs.extend(defined.clone().into_iter().filter(|(own, _)| is_result(own)));
        }
        for ((source, _), defined) in versions.iter().zip(&each) {
            let left_out = defined.keys().filter(|own| !outputs.contains_key(own)).join(", ");
            if !left_out.is_empty() {
                self.remarks.notes.push(format!("not compared, as only {} defines them: {left_out}", source.name));
            }
        }
        outputs
    }
}

fn derives(rule: &Rule, predicate: &Predicate) -> bool {
    rule.heads().iter().any(|(atom, _)| atom.predicate == *predicate)
}

fn is_chosen(program: &Program, predicate: &Predicate) -> bool {
    program.rules.iter().any(|rule| derives(rule, predicate) && !matches!(rule.head, Head::Basic(_)))
}

/// By a cost, or by a statement that is not its own.
fn is_read(program: &Program, predicate: &Predicate) -> bool {
    let mut others =
        program.rules.iter().chain(program.costs.iter().flatten()).filter(|rule| !derives(rule, predicate));
    others.any(|rule| rule.uses().iter().any(|used| used.atom.predicate == *predicate))
        || program.unmodelled.iter().any(|own| own.names().contains_key(predicate.name.trim_start_matches('-')))
}
