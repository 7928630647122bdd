//! The instances of the laws that are worth offering about a pool of sets.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::links::{Link, links, relations, shared_keys, weight_column, without_weights};
use super::members::Lister;
use super::pool::{Pool, Set, is_symbolic};
use super::surroundings::Surroundings;
use crate::meaning::encode::SMALL_COUNT;
use crate::meaning::logic::simplify::fold;
use crate::meaning::logic::{Formula, Operator, Relation, Term, Tuples, Variable};
use crate::meaning::schema::laws::{self, Grouping, Law};
use crate::meaning::schema::pairing::{Pairing, disjoint_union};
use crate::meaning::schema::well_order::End;

/// Pairs of sets, beyond each set's likest partners.
const MOST_PAIRS: usize = 10;
const MOST_UNIONS: usize = 12;
const MOST_INTERVALS: usize = 3;
const MOST_RELATIONS: usize = 4;
const MOST_GROUPINGS: usize = 1;
const MOST_FACTORS: usize = 2;

/// Each law that does not help slows a prover down, so they are offered in groups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// The same sets, written in two ways.
    Sameness,
    /// Sets with few tuples that can be listed.
    Members,
    /// A count that is written out elsewhere.
    Small,
    /// One set within another, or within an interval.
    Order,
    /// One set made of others.
    Parts,
    /// Sets that match in a less plain way.
    Matches,
    /// Sums of sums.
    Groups,
    /// All that compare sets.
    Everything,
}

impl Reach {
    pub const ALL: [Self; 8] = [
        Self::Sameness,
        Self::Members,
        Self::Small,
        Self::Order,
        Self::Parts,
        Self::Matches,
        Self::Groups,
        Self::Everything,
    ];
}

/// The laws, and the sets that they speak of.
pub struct Offer {
    pub laws: Vec<Law>,
    pub sets: Vec<Tuples>,
}

struct Offering<'a> {
    surroundings: &'a Surroundings<'a>,
    pool: Pool,
    laws: Vec<Law>,
}

/// None if the group has nothing of its own to offer.
pub fn offers(pool: &Pool, surroundings: &Surroundings<'_>, lister: &Lister<'_>, reach: Reach) -> Option<Offer> {
    let own = Pool { sets: pool.sets.clone(), reductions: Vec::new(), written_out: pool.written_out.clone() };
    let mut offering = Offering { surroundings, pool: own, laws: pool.reductions.clone() };
    match reach {
        Reach::Sameness => offering.sameness(0),
        Reach::Members => offering.members(lister)?,
        Reach::Small => offering.small_counts()?,
        Reach::Groups => offering.groups()?,
        Reach::Order | Reach::Parts | Reach::Matches | Reach::Everything => {
            offering.intervals();
            offering.sameness(MOST_PAIRS);
            let groups: [(_, fn(&mut _)); 3] =
                [(Reach::Order, Offering::order), (Reach::Parts, Offering::parts), (Reach::Matches, Offering::matches)];
            let asked = groups.into_iter().filter(|(own, _)| reach == *own || reach == Reach::Everything);
            asked.for_each(|(_, add)| add(&mut offering));
        }
    }
    Some(Offer { laws: offering.laws, sets: offering.pool.sets.into_iter().map(|set| set.tuples).collect() })
}

fn pairing(from: &Set, to: &Set, link: &Link) -> Pairing {
    let (from, to) = (from.apart(), to.apart());
    Pairing::new(&from, &to, &link.between(&from, &to))
}

fn likeliest(from: &Set, to: &Set) -> Link {
    links(from, to).remove(0)
}

fn expansions(set: &Tuples) -> impl Iterator<Item = Law> {
    [laws::total(set).law].into_iter().chain((0..=SMALL_COUNT).map(|bound| laws::expansion(set, bound)))
}

/// A part has the whole's conditions and more, and often the opposite of one of another part's.
fn fitness_as_parts(whole: &Set, parts: [&Set; 2]) -> usize {
    let has_negation = |set: &&Set| set.tuples.body.conjuncts().iter().any(|part| matches!(part, Formula::Not(_)));
    let fitness = |part: &Set| whole.likeness(part) + 100 * usize::from(part.footprint.is_superset(&whole.footprint));
    parts.into_iter().map(fitness).sum::<usize>()
        + 100 * usize::from(parts.iter().any(has_negation) && !has_negation(&whole))
}

/// Whether equations leave each variable one value, as for `#sum{ X : p }` with a global `X`.
fn looks_single(set: &Tuples) -> bool {
    let is_fixed = |variable: &Variable| {
        let mut equations = set.body.conjuncts().iter().filter(|part| {
            matches!(part, Formula::Compare(Relation::Equal, ..) | Formula::Aggregate(_, _, Relation::Equal, _))
        });
        equations.any(|equation| equation.mentions(variable))
    };
    set.variables.iter().all(is_fixed)
}

impl Offering<'_> {
    /// Each set with its likest partner, and then the `more` likest of the other pairs.
    fn pairs(&self, more: usize) -> Vec<(Set, Set)> {
        let sets = &self.pool.sets;
        // The sets of one aggregate are related already, and a single tuple needs no partner.
        let is_open = |(x, y): &(usize, usize)| {
            let (first, second) = (&sets[*x], &sets[*y]);
            first.origins != second.origins && !first.tuples.variables.is_empty() && !second.tuples.variables.is_empty()
        };
        let all = (0..sets.len()).tuple_combinations().filter(is_open);
        let ranked = all.sorted_by_cached_key(|(x, y)| Reverse(sets[*x].likeness(&sets[*y]))).collect_vec();
        let likest = (0..sets.len())
            .filter_map(|own| ranked.iter().find(|(x, y)| *x == own || *y == own))
            .unique()
            .collect_vec();
        let others = ranked.iter().filter(|pair| !likest.contains(pair)).take(more);
        likest.iter().copied().chain(others).map(|(x, y)| (sets[*x].clone(), sets[*y].clone())).collect()
    }

    fn both_ways(&self, more: usize) -> Vec<(Set, Set)> {
        self.pairs(more)
            .into_iter()
            .flat_map(|(first, second)| [(first.clone(), second.clone()), (second, first)])
            .collect()
    }

    fn sameness(&mut self, more: usize) {
        for set in self.pool.sets.iter().filter(|set| looks_single(&set.tuples)) {
            self.laws.extend([laws::empty(&set.tuples), laws::single(&set.tuples)]);
        }
        for (from, to) in self.pairs(more) {
            self.laws.push(pairing(&from, &to, &likeliest(&from, &to)).bijection());
        }
    }

    fn members(&mut self, lister: &Lister<'_>) -> Option<()> {
        let sets = self.pool.sets.iter().map(|set| &set.tuples).filter(|set| !looks_single(set));
        let listings = sets.filter_map(|set| Some(laws::listing(set, &lister.members(set)?))).collect_vec();
        (!listings.is_empty()).then(|| {
            self.laws.extend(listings);
            self.sameness(0);
        })
    }

    fn small_counts(&mut self) -> Option<()> {
        let is_written_out = |set: &&Set| set.tuples.is_counted() && self.pool.written_out.contains(&set.footprint);
        let laws = self.pool.sets.iter().filter(is_written_out).flat_map(|set| expansions(&set.tuples)).collect_vec();
        (!laws.is_empty()).then(|| {
            self.laws.extend(laws);
            self.sameness(0);
        })
    }

    /// Where the weights of one set are totals, another may have the tuples of those totals side by side.
    fn groups(&mut self) -> Option<()> {
        let has_totals = |set: &&Set| {
            let mut found = false;
            self.formulas(set).for_each(|formula| formula.walk(&mut |part| found |= is_symbolic(part)));
            found && weight_column(set).is_some()
        };
        let outer = self.pool.sets.iter().filter(has_totals);
        let pairs = outer.cartesian_product(&self.pool.sets).filter(|(outer, flat)| {
            outer.origins != flat.origins && flat.columns.len() >= outer.columns.len() && !has_totals(flat)
        });
        let pairs = pairs.sorted_by_cached_key(|(outer, flat)| {
            (!flat.tuples.parameters().is_empty(), Reverse(outer.likeness(flat)))
        });
        let pairs = pairs.take(MOST_GROUPINGS).map(|(outer, flat)| (outer.clone(), flat.clone())).collect_vec();
        for (outer, flat) in &pairs {
            let keys = shared_keys(outer, flat);
            let Grouping { law, group, groups } =
                laws::grouping(&flat.tuples, &keys.iter().map(|(_, place)| *place).collect());
            let (group, groups) = (Set::new(group, self.surroundings), Set::new(groups, self.surroundings));
            // The sum comes first among the variables of `groups`, and then the keys in their order.
            let by_key = keys.iter().sorted_by_key(|(_, place)| *place).map(|(own, _)| *own).zip(1..);
            let link = Link::Columns(by_key.collect());
            self.laws.extend([law, laws::empty(&group.tuples)]);
            self.laws.extend([
                pairing(outer, &groups, &link).domination(),
                pairing(&groups, outer, &link.reversed()).domination(),
            ]);
            let inner = self.pool.sets.iter().filter(|set| !set.tuples.parameters().is_empty());
            for inner in inner.sorted_by_cached_key(|set| Reverse(set.likeness(&group))).take(2) {
                self.laws.extend([
                    laws::empty(&inner.tuples),
                    pairing(inner, &group, &likeliest(inner, &group)).bijection(),
                ]);
            }
        }
        (!pairs.is_empty()).then(|| self.sameness(0))
    }

    fn order(&mut self) {
        for Set { tuples, .. } in self.pool.sets.iter().filter(|set| !looks_single(&set.tuples)) {
            self.laws.extend([laws::empty(tuples), laws::sign(tuples, End::Least)]);
            self.laws.extend((!tuples.is_counted()).then(|| laws::sign(tuples, End::Greatest)));
        }
        // A sum reaches a count through the number of its own tuples.
        let has_count = self.pool.sets.iter().any(|set| set.tuples.is_counted());
        for set in self.pool.sets.iter().filter(|set| has_count && set.tuples.weight.has_variables()) {
            let (sum, count) = (&set.tuples, set.tuples.weighing(Term::numeral(1)));
            let same = Link::Columns((0..sum.variables.len()).map(|place| (place, place)).collect());
            let both = [(sum, &count), (&count, sum)];
            self.laws.extend(both.map(|(from, to)| Pairing::new(from, to, &same.between(from, to)).domination()));
        }
        for (from, to) in self.both_ways(MOST_PAIRS / 2) {
            let pairing = pairing(&from, &to, &likeliest(&from, &to));
            self.laws.push(pairing.injection());
            self.laws.extend((!from.tuples.is_counted() || !to.tuples.is_counted()).then(|| pairing.domination()));
        }
    }

    fn parts(&mut self) {
        // A set with cases has its parts already.
        let is_plain = |set: &&Set| !set.tuples.variables.is_empty() && set.tuples.body.disjuncts().len() == 1;
        let sets = self.pool.sets.iter().filter(is_plain).collect_vec();
        let triples = (0..sets.len()).flat_map(|whole| {
            (0..sets.len()).filter(move |part| *part != whole).tuple_combinations().map(move |(x, y)| [whole, x, y])
        });
        let is_open = |triple: &[usize; 3]| !triple.iter().map(|place| &sets[*place].origins).all_equal();
        let likeness = |[whole, x, y]: &[usize; 3]| Reverse(fitness_as_parts(sets[*whole], [sets[*x], sets[*y]]));
        for [whole, x, y] in triples.filter(is_open).sorted_by_cached_key(likeness).take(MOST_UNIONS) {
            let [all, first, second] = [whole, x, y].map(|place| sets[place].apart());
            let [of_first, of_second] = [x, y].map(|part| likeliest(sets[part], sets[whole]));
            let (of_first, of_second) = (of_first.between(&first, &all), of_second.between(&second, &all));
            self.laws.push(disjoint_union(&all, &[(&first, &of_first), (&second, &of_second)]));
        }
        // A set with a parameter may grow by one tuple with it.
        let growing =
            sets.iter().filter(|set| !set.tuples.parameters().is_empty()).map(|set| ((*set).clone(), (*set).clone()));
        for (from, to) in self.both_ways(0).into_iter().chain(growing).collect_vec() {
            self.laws.push(pairing(&from, &to, &likeliest(&from, &to)).one_more());
        }
    }

    fn matches(&mut self) {
        for (from, to) in self.pairs(MOST_PAIRS / 2) {
            self.laws.extend(links(&from, &to).iter().skip(1).map(|link| pairing(&from, &to, link).bijection()));
            let premises = self.surroundings.premises.iter().map(|premise| premise.formula().predicates());
            let is_about_both =
                |own: &BTreeSet<_>| [&from, &to].iter().any(|set| own.iter().any(|used| set.footprint.contains(*used)));
            let nearby = premises.filter(is_about_both).flatten().unique();
            for link in relations(&from, &to, nearby).into_iter().take(MOST_RELATIONS) {
                self.laws.extend([
                    pairing(&from, &to, &link).injection(),
                    pairing(&to, &from, &link.reversed()).injection(),
                ]);
            }
        }
        for (from, to) in self.both_ways(0).into_iter().filter(|(from, _)| from.tuples.weight.has_variables()) {
            let pairing = pairing(&from, &to, &without_weights(&from, &to));
            self.laws.extend(self.factors(&from).iter().filter_map(|factor| pairing.scaling(factor)));
            if to.tuples.is_counted() {
                let counted = Set::new(from.tuples.weighing(Term::numeral(1)), self.surroundings);
                self.laws.push(laws::equal_weights(&from.tuples).law);
                self.laws.push(self::pairing(&counted, &to, &likeliest(&counted, &to)).bijection());
            }
        }
        for Set { tuples, .. } in self.pool.sets.iter().filter(|set| !looks_single(&set.tuples)) {
            self.laws.extend([laws::empty(tuples), laws::single(tuples)]);
            self.laws.extend(tuples.is_counted().then(|| expansions(tuples)).into_iter().flatten());
        }
    }

    /// The set's body, and the definitions that it leads to.
    fn formulas<'s>(&'s self, set: &'s Set) -> impl Iterator<Item = &'s Formula> {
        let definitions = set.footprint.iter().filter_map(|predicate| self.surroundings.definition(predicate));
        std::iter::once(&set.tuples.body).chain(definitions.map(|definition| &definition.body))
    }

    /// The constants by which the definitions below a set multiply.
    fn factors(&self, set: &Set) -> Vec<Term> {
        let mut factors = Vec::new();
        for formula in self.formulas(set) {
            formula.walk_terms(&mut |term| match term {
                Term::Minus(_) => factors.push(Term::numeral(-1)),
                Term::Binary(Operator::Subtract, left, _) if **left == Term::numeral(0) => {
                    factors.push(Term::numeral(-1))
                }
                Term::Binary(Operator::Multiply, left, right) => factors
                    .extend([left, right].into_iter().filter(|own| !own.has_variables()).map(|own| (**own).clone())),
                _ => {}
            });
        }
        factors.into_iter().unique().take(MOST_FACTORS).collect()
    }

    /// Adds the intervals that the sets of single values may be, or lie in.
    fn intervals(&mut self) {
        let mut found = Vec::new();
        for set in self.pool.sets.iter().filter(|set| set.tuples.variables.len() == 1) {
            let mentions_it = |premise: &&Formula| premise.predicates().iter().any(|own| set.footprint.contains(own));
            let stated = self.surroundings.premises.iter().filter(|premise| premise.definition().is_none());
            for formula in self.formulas(set).chain(stated.map(|premise| premise.formula()).filter(mentions_it)) {
                let are_weights = set.tuples.weight.mentions(&set.tuples.variables[0]);
                found.extend(ranges(formula).into_iter().map(|range| (range, are_weights)));
            }
        }
        for ([low, high], are_weights) in found.into_iter().unique().take(MOST_INTERVALS) {
            let Some(mut interval) = laws::interval(&low, &high, are_weights) else { continue };
            self.laws.push(interval.law);
            self.pool.add(interval.sets.remove(0), None, self.surroundings);
        }
    }
}

/// The integer bounds between which some conjunction in the formula holds a variable.
fn ranges(formula: &Formula) -> Vec<[Term; 2]> {
    let mut found = Vec::new();
    formula.walk(&mut |part| {
        let mut limits = Vec::new();
        for conjunct in part.conjuncts() {
            let Formula::Compare(relation, left, right) = conjunct else { continue };
            let both = [(left, *relation, right), (right, relation.mirrored(), left)];
            limits.extend(both.into_iter().filter(|(own, _, bound)| own.as_variable().is_some() && bound.is_integer()));
        }
        for ((own, below, low), (other, above, high)) in limits.iter().cartesian_product(&limits) {
            let low = match below {
                Relation::GreaterEqual => (*low).clone(),
                Relation::Greater => fold((*low).clone().plus(1)),
                _ => continue,
            };
            let high = match above {
                Relation::LessEqual => (*high).clone(),
                Relation::Less => fold((*high).clone().plus(-1)),
                _ => continue,
            };
            found.extend((own == other).then_some([low, high]));
        }
    });
    found
}
