//! Laws that compare sets through a relation between their tuples. Each is true for any relation, since
//! all that it needs of the relation is its antecedent.

use itertools::Itertools;

use super::laws::{Law, added, adds_up, are_same, each};
use crate::meaning::logic::{Formula, Relation, Term, Total, Tuples};

/// Says when a tuple of one set goes with a tuple of another. It is asked once, of fresh variables.
pub type Link<'a> = &'a dyn Fn(&[Term], &[Term]) -> Formula;

pub struct Pairing {
    from: Tuples,
    to: Tuples,
    link: Formula,
}

impl Pairing {
    pub fn new(from: &Tuples, to: &Tuples, link: Link<'_>) -> Self {
        Self::into_fresh(from, to.renamed_apart(), link)
    }

    fn into_fresh(from: &Tuples, to: Tuples, link: Link<'_>) -> Self {
        let from = from.renamed_apart();
        Self { link: link(&from.terms(), &to.terms()), from, to }
    }

    fn reversed(&self) -> Self {
        Self { from: self.to.clone(), to: self.from.clone(), link: self.link.clone() }
    }

    /// Of the variables of `to`: some member of `from` goes with them.
    fn is_hit(&self) -> Formula {
        Formula::exists(self.from.variables.clone(), Formula::and([self.from.body.clone(), self.link.clone()]))
    }

    fn is_onto(&self) -> Formula {
        each(&self.to, self.is_hit())
    }

    fn is_total(&self) -> Formula {
        self.reversed().is_onto()
    }

    fn each_pair(&self, claim: Formula) -> Formula {
        each(&self.from, each(&self.to, self.link.clone().implies(claim)))
    }

    /// No two members of `from` go with the same member of `to`.
    fn is_injective(&self) -> Formula {
        let other = self.from.renamed_apart();
        let also_linked = self.link.instantiate(&self.from.variables, other.terms());
        self.each_pair(each(&other, also_linked.implies(are_same(&self.from, &other))))
    }

    fn is_one_to_one(&self) -> Formula {
        Formula::and([self.is_injective(), self.reversed().is_injective()])
    }

    fn keeps_weights(&self) -> Formula {
        self.each_pair(Formula::equal(self.from.weight.clone(), self.to.weight.clone()))
    }

    /// `from` is a copy of a part of `to`.
    fn embeds(&self) -> Formula {
        Formula::and([self.is_total(), self.is_one_to_one(), self.keeps_weights()])
    }

    fn sums(&self, claim: impl FnOnce(Term, Term) -> Formula) -> Formula {
        Tuples::of_sums([&self.from, &self.to], |sums| claim(sums[0].clone(), sums[1].clone()))
    }

    fn are_finite_alike(&self) -> Formula {
        self.from.is_finite().iff(self.to.is_finite())
    }

    /// Sets whose tuples match one to one, with the same weights, have the same sum.
    pub fn bijection(&self) -> Law {
        let are_alike = Formula::and([self.are_finite_alike(), self.sums(Formula::equal)]);
        Law::new("equal sets", Formula::and([self.embeds(), self.is_onto()]).implies(are_alike))
    }

    /// The same where each weight of `from` is its partner's times the factor. None unless that is an integer.
    pub fn scaling(&self, factor: &Term) -> Option<Law> {
        let scaled = |term: Term| factor.clone().times(term);
        let weights = self.each_pair(Formula::equal(self.from.weight.clone(), scaled(self.to.weight.clone())));
        let matches = Formula::and([self.is_total(), self.is_onto(), self.is_one_to_one(), weights]);
        let follows = Formula::and([self.are_finite_alike(), self.sums(|from, to| Formula::equal(from, scaled(to)))]);
        factor.is_integer().then(|| Law::new("scaled weights", matches.implies(follows)))
    }

    /// An injection does not raise a count; and into a finite set of the same count, it misses nothing.
    pub fn injection(&self) -> Law {
        let [from, to] = [&self.from, &self.to].map(|set| set.weighing(Term::numeral(1)));
        let counts = Tuples::of_sums([&from, &to], |counts| {
            let [from, to] = [0, 1].map(|place| counts[place].clone());
            Formula::and([
                Relation::LessEqual.of(from.clone(), to.clone()),
                Formula::equal(from, to).implies(self.is_onto()),
            ])
        });
        let injects = Formula::and([self.is_total(), self.is_injective(), self.to.is_finite()]);
        Law::new("a subset", injects.implies(Formula::and([self.from.is_finite(), counts])))
    }

    /// A sum is no greater if no tuple weighs more than its partner, where a missing partner weighs 0.
    pub fn domination(&self) -> Law {
        let zero = || Term::numeral(0);
        let conditions = [
            self.from.is_finite(),
            self.to.is_finite(),
            self.is_one_to_one(),
            self.each_pair(Relation::LessEqual.of(self.from.weight.clone(), self.to.weight.clone())),
            each(
                &self.from,
                Formula::or([self.reversed().is_hit(), Relation::LessEqual.of(self.from.weight.clone(), zero())]),
            ),
            each(&self.to, Formula::or([self.is_hit(), Relation::GreaterEqual.of(self.to.weight.clone(), zero())])),
        ];
        Law::new(
            "lesser weights",
            Formula::and(conditions).implies(self.sums(|from, to| Relation::LessEqual.of(from, to))),
        )
    }

    /// If `to` has at most one tuple beyond a copy of `from`, that adds its weight.
    pub fn one_more(&self) -> Law {
        let extra = Tuples { body: Formula::and([self.to.body.clone(), self.is_hit().negate()]), ..self.to.clone() };
        let other = extra.renamed_apart();
        let is_alone = each(&extra, each(&other, are_same(&extra, &other)));
        let adds = Tuples::of_sums([&self.from], |sum| {
            self.to.compared(Total::Sum, Relation::Equal, added([sum[0].clone(), extra.weight.clone()]))
        });
        let follows = Formula::and([self.are_finite_alike(), self.to.is_finite().implies(each(&extra, adds))]);
        Law::new("one more tuple", Formula::and([self.embeds(), is_alone]).implies(follows))
    }
}

/// Sums add up where each tuple of the whole is a copy of a tuple of exactly one part.
pub fn disjoint_union(whole: &Tuples, parts: &[(&Tuples, Link<'_>)]) -> Law {
    let whole = whole.renamed_apart();
    let pairings = parts.iter().map(|(part, link)| Pairing::into_fresh(part, whole.clone(), link)).collect_vec();
    let hits = pairings.iter().map(Pairing::is_hit).collect_vec();
    let are_apart = hits.iter().cloned().tuple_combinations().map(|(one, other)| Formula::and([one, other]).negate());
    let is_covered_once = each(&whole, Formula::and([Formula::or(hits.clone())].into_iter().chain(are_apart)));
    let conditions = Formula::and(pairings.iter().map(Pairing::embeds).chain([is_covered_once]));
    Law::new(
        "a disjoint union",
        conditions.implies(adds_up(&whole, &parts.iter().map(|(part, _)| *part).collect_vec())),
    )
}

/// Dirichlet's principle: an injection of a finite set into itself is a permutation.
pub fn pigeonhole(set: &Tuples, link: Link<'_>) -> Law {
    let pairing = Pairing::new(set, set, link);
    let injects = Formula::and([set.is_finite(), pairing.is_total(), pairing.is_injective()]);
    let permutes = Formula::and([pairing.is_onto(), pairing.reversed().is_injective()]);
    Law::new("the pigeonhole principle", injects.implies(permutes))
}

/// A finite set with a member has one that no member comes before, in any strict partial order.
pub fn minimal_member(set: &Tuples, link: Link<'_>) -> Law {
    let pairing = Pairing::new(set, set, link);
    let (Pairing { from, to, link }, third) = (&pairing, set.renamed_apart());
    let variables = [&from.variables[..], &to.variables].concat();
    let before = |one: &Tuples, other: &Tuples| link.instantiate(&variables, [one.terms(), other.terms()].concat());
    let is_irreflexive = each(from, before(from, from).negate());
    let is_transitive = pairing.each_pair(each(&third, before(to, &third).implies(before(from, &third))));
    let some = |claim: Formula| Formula::exists(to.variables.clone(), Formula::and([to.body.clone(), claim]));
    let conditions = [set.is_finite(), is_irreflexive, is_transitive, some(Formula::Truth(true))];
    Law::new("a minimal member", Formula::and(conditions).implies(some(pairing.is_hit().negate())))
}
