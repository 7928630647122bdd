//! A claim is about every setting of the external atoms that a program declares.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Claim, Files, Interface, Sentence};
use crate::meaning::logic::{Formula, Variable};
use crate::meaning::syntax::Doubt;
use crate::meaning::syntax::program::{Program, Start};
use crate::meaning::syntax::spec::Role;
use crate::meaning::translate::Derivation;

/// Two programs that agree on every setting still differ if they start with different ones.
pub fn doubt_about_starts(files: &Files, interface: &Interface) -> Option<Doubt> {
    let declarations = |program: &'_ Program| {
        let rules = program.rules.iter().filter(|rule| rule.is_external);
        let atoms = rules.flat_map(|rule| rule.heads().into_iter().map(move |(atom, _)| (atom, rule.start)));
        atoms.map(|(atom, start)| (atom.predicate.clone(), start, atom.span.clone())).collect_vec()
    };
    let all = files.programs.iter().flat_map(|(_, program)| declarations(program)).collect_vec();
    let (predicate, _, span) = all.iter().filter(|_| files.programs.len() > 1).find(|(predicate, start, _)| {
        // Declarations do not limit an input, so their conditions are not compared.
        let is_input = !interface.externals.contains(predicate) && interface.inputs.contains_key(predicate);
        *start != Start::False && (is_input || all.iter().any(|(other, own, _)| other == predicate && own != start))
    })?;
    let reason =
        format!("the atoms of {predicate}, declared at {span}, may start with other values in the other program");
    Some(Doubt { reason, spans: vec![span.clone()] })
}

/// A spec sees which atoms are set, and only those that the program declares can be.
pub fn limit_to_declared(claim: &mut Claim, declarations: &[Derivation]) {
    let is_mentioned = |rule: &&Derivation| {
        claim.interface.externals.contains(&rule.predicate)
            && claim.sentences.iter().any(|sentence| sentence.formula.predicates().contains(&rule.predicate))
    };
    let mut by_predicate: BTreeMap<_, Vec<_>> = BTreeMap::new();
    declarations
        .iter()
        .filter(is_mentioned)
        .for_each(|rule| by_predicate.entry(&rule.predicate).or_default().push(rule));
    for (predicate, rules) in by_predicate {
        let (arguments, span) = (predicate.fresh_arguments(), rules[0].span.clone());
        let of_arguments =
            |rule: &&Derivation| rule.support().instantiate(&rule.arguments, arguments.iter().map(Variable::term));
        let is_declared = Formula::or(rules.iter().map(of_arguments));
        let is_derived = |own| {
            claim.sides.iter().any(|side| side.completed.iter().any(|done| done.name.trim_end_matches('\'') == own))
        };
        if is_declared.predicates().iter().any(|own| is_derived(&*own.name)) {
            let reason = format!(
                "a spec speaks of {predicate}, whose `#external` at {span} rests on rules; declare it with `input:`"
            );
            claim.doubts.push(Doubt { reason, spans: vec![span] });
        } else {
            let formula = predicate.of(&arguments).implies(is_declared).closed();
            claim.sentences.push(Sentence {
                role: Role::Assumption,
                only: None,
                name: None,
                formula,
                span,
                off: false,
            });
        }
    }
}
