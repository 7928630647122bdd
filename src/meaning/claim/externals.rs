//! A claim is about every setting of the external atoms that a program declares.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::{Claim, Files, Interface, Sentence};
use crate::meaning::logic::{Formula, Predicate, Variable};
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
pub fn limit_to_declared(claim: &mut Claim, files: &Files) {
    let is_pair = claim.sides.len() > 1;
    // A lemma changes no claim, so only the one program's proof has a use for the limit.
    let sentences = claim.sentences.iter().filter(|own| !(is_pair && own.role.is_lemma())).map(|own| &own.formula);
    let formulas = sentences.chain(claim.user_definitions().map(|definition| &definition.body));
    let mentioned: BTreeSet<_> = formulas.flat_map(Formula::predicates).collect();
    let declarations = claim.sides.iter().flat_map(|side| &side.externals);
    let seen = declarations.filter(|own| claim.interface.externals.contains(&own.predicate));
    let mut by_predicate: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for rule in seen.filter(|rule| mentioned.contains(&rule.predicate)) {
        by_predicate.entry(rule.predicate.clone()).or_default().push(rule.clone());
    }

    let heads = files.programs.iter().flat_map(|(_, program)| &program.rules).flat_map(|rule| rule.heads());
    let derived: BTreeSet<_> = heads.map(|(atom, _)| &atom.predicate).collect();
    for (predicate, rules) in by_predicate {
        let (arguments, span) = (predicate.fresh_arguments(), rules[0].span.clone());
        let of_arguments =
            |rule: &Derivation| rule.support().instantiate(&rule.arguments, arguments.iter().map(Variable::term));
        let is_declared = Formula::or(rules.iter().map(of_arguments));
        let is_given = |own: &Predicate| claim.interface.inputs.contains_key(own) && !derived.contains(own);
        if is_pair || !is_declared.predicates().into_iter().all(is_given) {
            let problem = if is_pair { "is of one of two programs" } else { "rests on rules" };
            let reason = format!(
                "a formula speaks of {predicate}, whose `#external` at {span} {problem}; declare it with `input:`"
            );
            claim.doubts.push(Doubt { reason, spans: vec![span] });
            claim.sees_undeclared_atoms = true;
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
