//! The shape that makes a user's definition unable to prove anything new.

use itertools::Itertools;

use super::files::Checked;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Quantifier, Sort};
use crate::meaning::syntax::{Diagnostic, Span};
use crate::meaning::translate::Definition;

/// Reads `forall X N$ (d(X, N$) <-> F)`. Outside the sorts of its variables, `d` is false.
pub fn read(formula: &Formula, span: &Span) -> Checked<Definition> {
    let refuse = |message: &str| {
        Diagnostic::error(span, message)
            .help("a definition reads `forall X Y (d(X, Y) <-> F)`, with a new predicate `d`")
    };
    let (_, Formula::Iff(head, body)) = formula.strip(Quantifier::Forall) else {
        return Err(refuse("this definition is not an equivalence"));
    };
    let Formula::Atom(predicate, terms) = &**head else {
        return Err(refuse("the left side of a definition must be one atom"));
    };
    let variables = terms.iter().filter_map(|term| term.as_variable().cloned()).unique().collect_vec();
    if variables.len() != terms.len() {
        return Err(refuse("the arguments of a defined predicate must be distinct variables"));
    }
    if let Some(stray) = body.free_variables().iter().find(|variable| !variables.contains(variable)) {
        return Err(refuse(&format!("`{}` is free on the right side, but is no argument of {predicate}", stray.name)));
    }
    let arguments = variables.iter().map(|variable| variable.copy_as(Sort::General)).collect_vec();
    let same = arguments.iter().zip(terms).map(|(argument, term)| Formula::equal(argument.term(), term.clone()));
    let body = Formula::exists(variables, Formula::and(same.chain([(**body).clone()])));
    Ok(Definition {
        predicate: predicate.clone(),
        arguments,
        body: simplify(body, Logic::HereAndThere),
        spans: vec![span.clone()],
    })
}
