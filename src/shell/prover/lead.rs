//! The integers in a prover's model. They only tell the search for counterexamples where to look.

use itertools::Itertools;
use num_bigint::BigInt;

use super::{Job, Outcome, Style, WarmPool};
use crate::meaning::encode::{Format, placeholder_name, with_witnesses};
use crate::meaning::logic::{Name, Term, Value};

const MOST_VALUES: usize = 8;
const LONGEST_NUMERAL: usize = 40;

/// Values, each with the placeholder that has it, if one does.
pub type Lead = Vec<(Option<Name>, Value)>;

impl Job<'_> {
    /// Asks again about a problem that has a model. Vampire's answers hold none.
    pub async fn lead(&self, pool: &WarmPool) -> Lead {
        if self.prover.kind.format() != Format::Smtlib {
            return Lead::new();
        }
        let problem = with_witnesses(self.problem);
        let answer = Job { problem: &problem, style: Style::ForModel, ..*self }.run(pool, |_| {}).await;
        if answer.outcome != Outcome::Satisfiable {
            return Lead::new();
        }
        let mut names = Vec::new();
        for formula in self.problem.premises.iter().chain([&self.problem.goal]) {
            formula.walk_terms(&mut |term| {
                if let Term::Placeholder(name, _) = term {
                    names.push(name.clone());
                }
            });
        }
        read(&answer.output, &names.into_iter().unique().collect_vec())
    }
}

/// The values of the placeholders, and then a few of the other numerals.
fn read(model: &str, placeholders: &[Name]) -> Lead {
    let mut found = Lead::new();
    // Constants come before predicates, whose tables have less to say.
    for entry in model.split("(define-fun ").skip(1).sorted_by_key(|entry| !entry.contains(" () ")) {
        let words =
            entry.split(|letter: char| letter.is_whitespace() || "()".contains(letter)).filter(|word| !word.is_empty());
        let owner = placeholders.iter().find(|name| words.clone().next() == Some(&placeholder_name(name)));
        for (before, word) in words.tuple_windows().filter(|(_, word)| word.len() <= LONGEST_NUMERAL) {
            let number = word.parse::<BigInt>().map(|number| if before == "-" { -number } else { number });
            found.extend(number.map(|number| (owner.cloned(), Value::Integer(number))));
        }
    }
    let (named, others): (Lead, Lead) = found.into_iter().unique().partition(|(owner, _)| owner.is_some());
    named.into_iter().chain(others.into_iter().take(MOST_VALUES)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_model_gives_signed_values_with_their_placeholders() {
        let model = "sat\n(\n(define-fun p1_p ((x!0 Value)) Bool (= x!0 (num 9001)))\n\
                     (define-fun k_n () Int\n  (- 1234))\n(define-fun k_n2 () Value (num 7)))";
        let value = |owner: Option<&str>, number: i32| (owner.map(Name::from), Value::integer(number));
        assert_eq!(
            read(model, &["n2".into(), "n".into()]),
            [value(Some("n"), -1234), value(Some("n2"), 7), value(None, 9001)]
        );
    }
}
