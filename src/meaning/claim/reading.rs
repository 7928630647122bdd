//! A program's rules as one translation, with what its directives add.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::files::Checked;
use super::{Interface, horizon};
use crate::meaning::logic::{Formula, Predicate, Sort, Variable};
use crate::meaning::syntax::program::{Program, Rule, Unmodelled, graph_edge};
use crate::meaning::syntax::{Diagnostic, Span};
use crate::meaning::translate::{Constraint, Derivation, Grounder, Remarks, Translation, translate_with};

pub struct Reading {
    pub translation: Translation,
    /// The `#external` statements, as rules that derive every atom that they declare.
    pub externals: Vec<Derivation>,
    pub unmodelled: Vec<Unmodelled>,
}

pub fn read(program: &Program, interface: &Interface, strong: bool, remarks: &mut Remarks) -> Checked<Reading> {
    let grounder = Grounder {
        names: &interface.names,
        rules: &program.rules,
        unmodelled: &program.unmodelled,
        is_closed: !strong,
    };
    let staged = if interface.horizon.is_some() { horizon::staged(&program.rules) } else { BTreeSet::new() };
    let (mut externals, mut unmodelled) = (Vec::new(), program.unmodelled.clone());
    let mut translation = translate_with(&grounder.rewrite(remarks), &interface.names, |rule, translated| {
        let mut translation = Translation::default();
        match translated.and_then(|own| refuse_directive(rule, &grounder, interface, strong).map(|()| own)) {
            Ok(own) if rule.is_external => externals.extend(own.derivations),
            Ok(own) => translation = own,
            Err(error) => {
                unmodelled.push(Unmodelled::of(error, &rule.span, rule.part.as_ref().map(|part| &part.span))?)
            }
        }
        if !staged.is_empty() {
            horizon::stage(&mut translation, rule, &staged);
        }
        Ok(translation)
    })?;
    if let Some((name, span)) = &interface.horizon {
        let carried =
            staged.iter().flat_map(|own| horizon::carried(own, name, interface.inputs.contains_key(own), span));
        translation.derivations.extend(carried);
    }
    if let Some(span) =
        translation.derivations.iter().find(|rule| rule.predicate == graph_edge()).map(|rule| rule.span.clone())
    {
        forbid_cycles(&mut translation, &span);
    }
    Ok(Reading { translation, externals, unmodelled })
}

/// clingo declares an external atom wherever the body *could* hold, and drops the declaration if a rule could derive it.
fn refuse_directive(rule: &Rule, grounder: &Grounder<'_>, interface: &Interface, strong: bool) -> Checked<()> {
    let heads = rule.heads().into_iter().map(|(atom, _)| &atom.predicate).collect_vec();
    let refuse = |what: &str, help: &str| Err(Diagnostic::unsupported(&rule.span, what, help));
    if strong && (rule.is_external || heads.contains(&&graph_edge())) {
        return refuse(
            "this directive in a claim of strong equivalence",
            "declare the inputs and outputs in a `.ug` file",
        );
    }
    if !rule.is_external || heads.iter().all(|own| interface.inputs.contains_key(own)) {
        return Ok(());
    }
    let (unsettled, help) = (grounder.unsettled(), "declare the predicate with `input:` instead");
    let is_derived =
        |other: &Rule| !other.is_external && other.heads().iter().any(|(atom, _)| heads.contains(&&atom.predicate));
    if grounder.rules.iter().any(is_derived) {
        refuse("`#external` of a predicate that has rules", help)
    } else if heads.iter().any(|own| interface.outputs.contains_key(own)) {
        refuse("`#external` of an output", help)
    } else if rule.part.is_some()
        || rule.uses().iter().any(|used| unsettled.contains(&used.atom.predicate) || used.nested)
    {
        refuse("`#external` under a condition that grounding does not settle", help)
    } else {
        Ok(())
    }
}

/// `#edge`: no path leads from a node back to it.
fn forbid_cycles(translation: &mut Translation, span: &Span) {
    let (edge, path) = (graph_edge(), Predicate::new("#path", 2));
    let [from, over, to] = [(); 3].map(|()| Variable::fresh(Sort::General));
    let atom = |predicate: &Predicate, ends: [&Variable; 2]| predicate.of(&ends.map(Variable::clone));
    let further =
        Formula::exists(vec![over.clone()], Formula::and([atom(&path, [&from, &over]), atom(&edge, [&over, &to])]));
    let cases = [atom(&edge, [&from, &to]), further];
    translation.derivations.extend(
        cases.map(|body| Derivation::definite(path.clone(), vec![from.clone(), to.clone()], body, span.clone())),
    );
    translation
        .constraints
        .push(Constraint { formula: atom(&path, [&from, &from]).negate().closed(), span: span.clone() });
}
