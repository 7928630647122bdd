//! Ways to say of one predicate's arguments that another predicate holds of them.

use itertools::Itertools;

use crate::meaning::logic::{Formula, Predicate, Quantifier, Relation, Sort, Term, Variable};

const WIDEST: usize = 4;
const MOST_CONSTANTS: usize = 3;

/// The terms without variables that the formulas put at a predicate's argument or compare a variable with.
pub fn constants<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Vec<Term> {
    let mut found = Vec::new();
    for formula in formulas {
        formula.walk(&mut |part| match part {
            Formula::Atom(..) | Formula::Compare(Relation::Equal | Relation::LessEqual, ..) => {
                found.extend(part.terms().filter(|term| !term.has_variables()));
            }
            _ => {}
        });
    }
    found.into_iter().unique().take(MOST_CONSTANTS).cloned().collect()
}

/// Formulas that say that `other` holds of the arguments, the plainest first: in some order, with some
/// left out, and with a constant or any value in a place that is left over.
pub fn fillings(other: &Predicate, arguments: &[Variable], constants: &[Term]) -> Vec<Formula> {
    let atom = |terms: Vec<Term>| Formula::Atom(other.clone(), terms);
    let terms = || arguments.iter().map(Variable::term);
    if other.arity.max(arguments.len()) > WIDEST {
        return (other.arity == arguments.len()).then(|| atom(terms().collect())).into_iter().collect();
    }
    if other.arity <= arguments.len() {
        return terms().permutations(other.arity).map(atom).collect();
    }
    let extra = (arguments.len()..other.arity).map(|_| Variable::fresh(Sort::General)).collect_vec();
    let mut found = Vec::new();
    for places in (0..other.arity).permutations(arguments.len()) {
        let mut spare = extra.iter().map(Variable::term);
        let at = |place| {
            places.iter().position(|own| *own == place).map(|own| arguments[own].term()).or_else(|| spare.next())
        };
        let open = atom((0..other.arity).filter_map(at).collect());
        if let [only] = &extra[..] {
            found.extend(constants.iter().map(|constant| open.clone().replace(only, constant.clone())));
        }
        found.push(Formula::quantified(Quantifier::Exists, extra.clone(), open));
    }
    found
}
