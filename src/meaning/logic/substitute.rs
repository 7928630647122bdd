//! Free variables, and substitution that avoids capture.

use super::{Formula, Term, Tuples, Variable};

/// The substitution for what stands under these bound variables. Renames those that would capture.
fn under(variables: &mut [Variable], pairs: &[(Variable, Term)]) -> Vec<(Variable, Term)> {
    let mut inner: Vec<_> = pairs.iter().filter(|(variable, _)| !variables.contains(variable)).cloned().collect();
    for variable in variables {
        if pairs.iter().any(|(_, term)| term.mentions(variable)) {
            let renamed = variable.copy();
            inner.push((variable.clone(), renamed.term()));
            *variable = renamed;
        }
    }
    inner
}

impl Tuples {
    pub fn substitute(mut self, pairs: &[(Variable, Term)]) -> Self {
        let inner = under(&mut self.variables, pairs);
        Self { variables: self.variables, body: self.body.substitute(&inner), weight: self.weight.substitute(&inner) }
    }
}

impl Term {
    pub fn substitute(self, pairs: &[(Variable, Term)]) -> Self {
        self.rewrite(&mut |term| match pairs.iter().find(|(variable, _)| term.as_variable() == Some(variable)) {
            Some((_, replacement)) => replacement.clone(),
            None => term,
        })
    }
}

impl Formula {
    /// In the order of their first occurrences.
    pub fn free_variables(&self) -> Vec<Variable> {
        fn collect<'a>(formula: &'a Formula, bound: &mut Vec<&'a Variable>, free: &mut Vec<Variable>) {
            let depth = bound.len();
            bound.extend(formula.binds());
            for variable in formula.terms().flat_map(Term::variables) {
                if !bound.contains(&variable) && !free.contains(variable) {
                    free.push(variable.clone());
                }
            }
            formula.children().for_each(|child| collect(child, bound, free));
            bound.truncate(depth);
        }
        let mut free = Vec::new();
        collect(self, &mut Vec::new(), &mut free);
        free
    }

    /// Whether the variable occurs free.
    pub fn mentions(&self, variable: &Variable) -> bool {
        !self.binds().contains(variable)
            && (self.terms().any(|term| term.mentions(variable))
                || self.children().any(|child| child.mentions(variable)))
    }

    /// Replaces the free occurrences of all the variables at once.
    pub fn substitute(self, pairs: &[(Variable, Term)]) -> Self {
        match self {
            _ if pairs.is_empty() => self,
            Self::Atom(..) | Self::Compare(..) => self.map_terms(|term| term.substitute(pairs)),
            Self::Quantified(quantifier, mut variables, body) => {
                let inner = under(&mut variables, pairs);
                Self::quantified(quantifier, variables, body.substitute(&inner))
            }
            Self::Aggregate(total, tuples, relation, bound) => {
                Self::Aggregate(total, Box::new(tuples.substitute(pairs)), relation, bound.substitute(pairs))
            }
            other => other.map_children(|child| child.substitute(pairs)),
        }
    }

    pub fn replace(self, variable: &Variable, term: Term) -> Self {
        self.substitute(&[(variable.clone(), term)])
    }

    pub fn instantiate(&self, variables: &[Variable], terms: impl IntoIterator<Item = Term>) -> Self {
        self.clone().substitute(&variables.iter().cloned().zip(terms).collect::<Vec<_>>())
    }

    /// The formula with fresh copies in place of the variables, and those copies.
    pub fn renamed_apart(&self, variables: &[Variable]) -> (Vec<Variable>, Self) {
        let copies: Vec<_> = variables.iter().map(Variable::copy).collect();
        let renamed = self.instantiate(variables, copies.iter().map(Variable::term));
        (copies, renamed)
    }
}
