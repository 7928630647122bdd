//! Witnesses for the private predicates that the goal side guesses. Small models rule out most candidates.

use std::sync::Arc;

use itertools::{Itertools, iproduct};

use crate::meaning::claim::{Claim, Direction, Kind};
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Relation, Term, Variable, arithmetic};
use crate::meaning::plan::{Choices, Guess, Options};
use crate::meaning::translate::Definition;
use crate::search::arguments::{constants, fillings};
use crate::search::hidden::{Hidden, LARGEST_GOAL, Values, among, put, unfolded};
use crate::search::model::{Probe, Row, all_rows};
use crate::search::sets::Aggregate;
use crate::search::tactic::Tactic;

const MOST_ROUTES: usize = 2;
/// Candidates tested for one direction.
const FUEL: usize = 300;
/// With more rules, or with sums, witnesses are looked for only if no route at all is in sight: the search
/// holds up the first step.
const FEW_RULES: usize = 12;
/// A table is tried for a predicate with up to this many atoms.
const MOST_ATOMS: usize = 3;

const MOST_ROWS: usize = 8;

pub struct Witnesses;

impl Tactic for Witnesses {
    fn outline(&self, claim: &Arc<Claim>, options: Options, choices: &mut Choices) {
        for direction in options.directions(claim).filter(|_| claim.kind != Kind::StrongEquivalence) {
            let Some(side) = claim.goal_side(direction).filter(|side| !side.determines_private()) else { continue };
            let own =
                claim.witnesses.iter().map(|(_, witness)| witness).filter(|own| side.private.contains(&own.predicate));
            let stated = own.filter(|_| !options.no_lemmas).cloned().collect_vec();
            let (mut routes, others): (Vec<_>, Vec<_>) =
                choices.guesses.drain(..).partition(|own| own.direction == direction);
            if routes.is_empty() {
                routes.push(Guess::nothing(direction));
            }
            let mut search = Search {
                hidden: Hidden { claim, side, stated },
                direction,
                probe: None,
                fuel: FUEL,
                found: Vec::new(),
            };
            let stuck = routes
                .iter()
                .position(|guess| search.hidden.values(guess).is_some_and(|values| values.tangle.is_some()));
            let is_small = || {
                let rules = side.translation.formulas();
                rules.len() <= FEW_RULES && Aggregate::all_in(rules.iter().map(|(rule, _)| rule)).is_empty()
            };
            if let Some(place) = stuck.filter(|place| *place == 0 || is_small()) {
                search.extend(routes[place].clone());
                search.found.extend(search.tabulated(routes[place].clone()));
                routes.splice(place..place, search.found);
            }
            choices.guesses = [others, routes].concat();
        }
    }
}

struct Search<'a> {
    hidden: Hidden<'a>,
    direction: Direction,
    probe: Option<Probe<'a>>,
    fuel: usize,
    found: Vec<Guess>,
}

impl Search<'_> {
    /// What the goal side asks of the predicate, as far as the guess lets that be said without other private ones.
    fn demands(&self, guess: &Guess, values: &Values, predicate: &Predicate) -> Vec<Formula> {
        let unfolded = self
            .hidden
            .goals(guess, values)
            .into_iter()
            .filter_map(|goal| unfolded(goal, &values.definitions, Some(predicate)));
        let is_ready = |goal: &Formula| {
            let mut private = goal.predicates().into_iter().filter(|own| self.hidden.side.private.contains(own));
            goal.predicates().contains(predicate)
                && private.all(|own| own == predicate || guess.renaming.contains_key(own))
        };
        unfolded.filter(is_ready).map(|goal| goal.map_predicates(&|own| guess.rename(own))).collect()
    }

    /// Where the premises allow only a few inputs and outputs, a value for each.
    fn tabulated(&self, mut guess: Guess) -> Option<Guess> {
        let interface = &self.hidden.claim.interface;
        let rows = all_rows(self.hidden.claim, self.direction, MOST_ROWS)?;
        let is_row = |row: &Row| {
            let names = interface.names.placeholders.iter().zip(&row.placeholders);
            let names =
                names.map(|((name, sort), value)| Formula::equal(Term::Placeholder(name.clone(), *sort), value.term()));
            let differs =
                |predicate: &Predicate| rows.iter().any(|other| other.atoms[predicate] != row.atoms[predicate]);
            let tables =
                row.atoms.iter().filter(|(own, _)| interface.is_public(own) && differs(own)).map(|(own, tuples)| {
                    let arguments = own.fresh_arguments();
                    Formula::forall(arguments.clone(), own.of(&arguments).iff(among(&arguments, tuples)))
                });
            Formula::and(names.filter(|_| !rows.iter().map(|other| &other.placeholders).all_equal()).chain(tables))
        };
        while let Some(tangle) = self.hidden.values(&guess)?.tangle {
            let predicate = self.hidden.first_of(&tangle)?;
            let arguments = predicate.fresh_arguments();
            let cases = rows.iter().map(|row| Formula::and([is_row(row), among(&arguments, &row.atoms[predicate])]));
            let body = simplify(Formula::or(cases), Logic::Classical);
            guess.witnesses.push(Definition { predicate: predicate.clone(), arguments, body, spans: Vec::new() });
        }
        Some(guess)
    }

    fn extend(&mut self, guess: Guess) {
        let Some(values) = self.hidden.values(&guess) else { return };
        let Some(tangle) = &values.tangle else { return self.found.push(guess) };
        let Some(predicate) = self.hidden.first_of(tangle) else { return };
        let arguments = predicate.fresh_arguments();
        let with = |body: Formula| {
            let witness =
                Definition { predicate: predicate.clone(), arguments: arguments.clone(), body, spans: Vec::new() };
            Guess { witnesses: [&guess.witnesses[..], &[witness]].concat(), ..guess.clone() }
        };
        // Which demands can be told does not depend on the value.
        let trial = with(Formula::Truth(false));
        let Some(demands) = self.hidden.values(&trial).map(|values| self.demands(&trial, &values, predicate)) else {
            return;
        };
        let domain = self.hidden.domain(predicate, &arguments, tangle);
        let mut kept: Vec<Formula> = Vec::new();
        for body in
            self.candidates(&arguments, &domain).into_iter().chain(table(predicate, &arguments, &domain, &demands))
        {
            if self.found.len() >= MOST_ROUTES || self.fuel == 0 || self.probe.as_ref().is_some_and(Probe::is_spent) {
                return;
            }
            self.fuel -= 1;
            let Some(known) = unfolded(body.clone(), &values.definitions, Some(predicate)) else { continue };
            let known = known.map_predicates(&|own| guess.rename(own));
            let probe = self.probe.get_or_insert_with(|| Probe::of_premises(self.hidden.claim, self.direction));
            let fits = demands.iter().all(|demand| probe.upholds(&put(demand, predicate, &arguments, &known)));
            let is_new = |old: &Formula| probe.falsifies(&old.clone().iff(known.clone()).closed());
            if fits && kept.iter().all(is_new) {
                kept.push(known);
                self.extend(with(simplify(body, Logic::Classical)));
            }
        }
    }

    /// The other side's predicates come first, those that it guesses before all.
    fn sources(&self) -> Vec<&Predicate> {
        let given = self.hidden.claim.premise_side(self.direction);
        let guessed = given.iter().flat_map(|side| &side.translation.derivations).filter(|rule| !rule.is_definite());
        let private = given.iter().flat_map(|side| &side.private);
        let hidden = guessed
            .map(|rule| &rule.predicate)
            .filter(|own| !self.hidden.claim.interface.is_public(own))
            .chain(private);
        hidden
            .chain(self.hidden.claim.interface.outputs.keys())
            .chain(self.hidden.claim.interface.inputs.keys())
            .unique()
            .collect()
    }

    fn candidates(&self, arguments: &[Variable], domain: &Formula) -> Vec<Formula> {
        let given = self
            .hidden
            .claim
            .premise_side(self.direction)
            .iter()
            .flat_map(|side| &side.completion.definitions)
            .collect_vec();
        let within = |condition: Formula| Formula::and([domain.clone(), condition]);
        let (mut plain, mut split, mut first) = (Vec::new(), Vec::new(), Vec::new());
        for source in self.sources() {
            let values = constants(given.iter().filter(|own| own.predicate == *source).map(|own| &own.body));
            for atom in fillings(source, arguments, &values) {
                let left_out = arguments.iter().filter(|argument| !atom.mentions(argument)).collect_vec();
                plain.extend(left_out.is_empty().then(|| atom.clone()));
                plain.extend([within(atom.clone()), within(atom.clone().negate())]);
                let [free] = left_out[..] else { continue };
                for (one, other) in iproduct!(constants([domain]), constants([domain])).filter(|(a, b)| a != b) {
                    let case = |value: Term, holds: Formula| Formula::and([Formula::equal(free.term(), value), holds]);
                    split.push(within(Formula::or([case(one, atom.clone()), case(other, atom.clone().negate())])));
                }
                first.push(least(within(atom), free));
            }
        }
        first.extend(arguments.iter().map(|free| least(domain.clone(), free)));
        let ends = [Formula::Truth(false), domain.clone()];
        ends.into_iter().chain(plain.into_iter().interleave(split)).chain(first).collect()
    }
}

/// The formula holds, and of no smaller value of the variable.
fn least(formula: Formula, variable: &Variable) -> Formula {
    let other = variable.copy();
    let is_first =
        formula.clone().replace(variable, other.term()).implies(Relation::LessEqual.of(variable.term(), other.term()));
    Formula::and([formula, Formula::forall(vec![other], is_first)])
}

/// For a predicate with few atoms: the first set of them that meets the demands.
fn table(predicate: &Predicate, arguments: &[Variable], domain: &Formula, demands: &[Formula]) -> Option<Formula> {
    let cases = simplify(
        arithmetic::short_ranges(Formula::forall(arguments.to_vec(), domain.clone().implies(predicate.of(arguments)))),
        Logic::Classical,
    );
    let mut tuples = Vec::new();
    for formula in demands.iter().chain([&cases]) {
        formula.walk(&mut |part| match part {
            Formula::Atom(own, terms) if own == predicate && !terms.iter().any(Term::has_variables) => {
                tuples.push(terms)
            }
            _ => {}
        });
    }
    let values =
        constants([domain]).into_iter().map(|value| vec![value]).filter(|_| arguments.len() == 1).collect_vec();
    let tuples = tuples.into_iter().chain(&values).unique().take(MOST_ATOMS).collect_vec();
    let is = |tuple: &Vec<Term>| {
        Formula::and(arguments.iter().zip(tuple).map(|(own, value)| Formula::equal(own.term(), value.clone())))
    };
    let demand = Formula::and(demands.to_vec());
    let mut witness = Formula::Truth(false);
    for set in
        tuples.into_iter().powerset().map(|set| Formula::or(set.into_iter().map(is))).collect_vec().into_iter().rev()
    {
        let fits = put(&demand, predicate, arguments, &set);
        witness = Formula::or([Formula::and([fits.clone(), set]), Formula::and([fits.negate(), witness])]);
    }
    (witness.size() <= LARGEST_GOAL).then_some(witness)
}

#[cfg(test)]
mod tests {
    use crate::meaning::logic::Dialect;
    use crate::meaning::logic::print::Printer;
    use crate::search::testing::Bench;

    fn first_witnesses(first: &str, second: &str, guide: &str) -> Vec<String> {
        let plan = Bench::of_programs(first, second, guide).plan;
        let all = plan.choices.guesses.iter().flat_map(|guess| &guess.witnesses);
        all.take(1).map(|witness| Printer::ascii(Dialect::Anthem2).line(&witness.formula())).collect()
    }

    #[test]
    fn small_models_choose_between_a_predicate_and_its_complement() {
        assert_eq!(first_witnesses("{p}.", "{x}. p :- x.", "output: p/0."), ["x <-> p"]);
        assert_eq!(first_witnesses("{p}.", "{x}. p :- not x.", "output: p/0."), ["x <-> not p"]);
    }

    #[test]
    fn a_false_claim_has_none() {
        assert!(first_witnesses("{p}.", "{x}. p :- x. :- not x.", "output: p/0.").is_empty());
    }
}
