//! Facts about the products that occur.

use crate::meaning::logic::Relation::{GreaterEqual, Less, LessEqual};
use crate::meaning::logic::{Formula, Operator, Sort, Term, Variable};
use crate::search::conjecture::{Conjecture, Sharing};
use crate::search::context::{Context, is_product};

pub fn all(context: &Context) -> Vec<Conjecture> {
    let (mut squares, mut products, mut sums) = (false, false, false);
    for formula in context.formulas() {
        formula.walk_terms(&mut |term| match term {
            Term::Binary(Operator::Multiply, left, right) if is_product(term) => {
                *(if left == right { &mut squares } else { &mut products }) = true
            }
            Term::Binary(Operator::Add, left, right) => sums |= is_product(left) != is_product(right),
            _ => {}
        });
    }
    let variables = [(); 4].map(|()| Variable::fresh(Sort::Integer));
    let [a, b, c, d] = variables.each_ref().map(|variable| move || variable.term());
    let at_least = |term: Term, bound: i32| GreaterEqual.of(term, Term::numeral(bound));
    let mut facts = Vec::new();
    if squares {
        facts.push(
            Formula::and([at_least(a(), 0), LessEqual.of(a(), b())]).implies(LessEqual.of(a().power(2), b().power(2))),
        );
        facts.push(LessEqual.of(a(), a().power(2)));
    }
    if products {
        facts.push(
            Formula::and([at_least(a(), 1), at_least(b(), 1)])
                .implies(Formula::and([a(), b()].map(|factor| LessEqual.of(factor, a().times(b()))))),
        );
    }
    if products && squares {
        facts.push(
            Formula::and([at_least(c(), 0), LessEqual.of(c(), a()), LessEqual.of(c(), b())])
                .implies(LessEqual.of(c().power(2), a().times(b()))),
        );
    }
    let about_products = |fact| Conjecture::new("a fact about products", Sharing::Singly, fact);
    let mut found: Vec<_> = facts.into_iter().map(about_products).collect();
    if products && sums {
        let divided = Formula::and([
            Formula::equal(a(), Term::binary(Operator::Add, b().times(c()), d())),
            at_least(d(), 0),
            Less.of(d(), b()),
        ]);
        let divisible = at_least(b(), 1).implies(Formula::exists(variables[2..].to_vec(), divided));
        let lemma = Conjecture::new("division with remainder", Sharing::Singly, at_least(a(), 0).implies(divisible));
        found.push(lemma.by_induction());
    }
    found
}
