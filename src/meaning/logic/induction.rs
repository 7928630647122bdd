//! The schema of induction over the integers. Every instance that a proof uses is built here.

use super::simplify::{Logic, simplify};
use super::{Formula, Key, Quantifier, Relation, Sort, Term, Variable};

/// Induction on `variable`, upward from `start`. The property may have other free variables.
#[derive(Clone, Debug)]
pub struct Induction {
    variable: Variable,
    start: Term,
    property: Formula,
}

impl Induction {
    pub fn new(variable: Variable, start: Term, property: Formula) -> Option<Self> {
        let fits = variable.sort == Sort::Integer && start.is_integer() && !start.mentions(&variable);
        fits.then_some(Self { variable, start, property })
    }

    /// Reads `forall … (N >= k -> F)` as a claim to prove by induction on `N`.
    pub fn of_claim(claim: &Formula) -> Option<Self> {
        let (_, Formula::Implies(guard, property)) = claim.strip(Quantifier::Forall) else {
            return None;
        };
        let (Formula::Compare(Relation::GreaterEqual, variable, start)
        | Formula::Compare(Relation::LessEqual, start, variable)) = &**guard
        else {
            return None;
        };
        let variable = variable.as_variable()?;
        Self::new(variable.clone(), start.clone(), (**property).clone())
    }

    fn guard(&self) -> Formula {
        Relation::GreaterEqual.of(self.variable.term(), self.start.clone())
    }

    pub fn base(&self) -> Formula {
        self.property.clone().replace(&self.variable, self.start.clone())
    }

    pub fn step(&self) -> Formula {
        let next = self.property.clone().replace(&self.variable, self.variable.term().plus(1));
        Formula::forall(vec![self.variable.clone()], Formula::and([self.guard(), self.property.clone()]).implies(next))
    }

    pub fn conclusion(&self) -> Formula {
        Formula::forall(vec![self.variable.clone()], self.guard().implies(self.property.clone()))
    }

    /// `base ∧ step → conclusion`, closed: true in every standard interpretation.
    pub fn instance(&self) -> Formula {
        Formula::and([self.base(), self.step()]).implies(self.conclusion()).closed()
    }
}

/// Whether a sentence is an instance of the schema, and so needs no trust.
pub fn is_instance(sentence: &Formula) -> bool {
    let (_, body @ Formula::Implies(_, conclusion)) = sentence.strip(Quantifier::Forall) else {
        return false;
    };
    let key = |formula: Formula| Key::of(&simplify(lean_left(formula), Logic::HereAndThere));
    Induction::of_claim(conclusion).is_some_and(|induction| key(induction.instance()) == key(body.clone().closed()))
}

/// Writes `a >= b` as `b <= a`, and puts a conjunction's comparisons first.
fn lean_left(formula: Formula) -> Formula {
    formula.rewrite(&mut |formula| match formula {
        Formula::Compare(relation @ (Relation::Greater | Relation::GreaterEqual), left, right) => {
            relation.mirrored().of(right, left)
        }
        Formula::And(mut parts) => {
            parts.sort_by_key(|part| !matches!(part, Formula::Compare(..)));
            Formula::And(parts)
        }
        other => other,
    })
}
