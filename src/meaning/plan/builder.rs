//! Writing the steps of one route.

use itertools::Itertools;

use super::item::{Item, Kind};
use super::premise::Premise;
use super::step::Purpose;
use super::supply::Supply;
use super::writer::Writer;
use crate::meaning::claim::{self, Cost};
use crate::meaning::logic::{Formula, induction};
use crate::meaning::schema::ranking::Obligation;
use crate::meaning::syntax::spec::Role;

pub struct Goal<'a> {
    pub item: Item,
    /// Before its predicates were renamed.
    pub original: &'a Item,
    pub is_unchanged: bool,
    pub is_bypassed: bool,
    pub ranked_by: Option<Vec<usize>>,
}

pub struct Builder<'a> {
    pub writer: Writer<'a>,
    pub supply: Supply<'a>,
}

impl Builder<'_> {
    /// Steps in a chain of their own. Returns their places.
    pub fn ranking(&mut self, premises: impl IntoIterator<Item = Premise>, obligations: Vec<Obligation>) -> Vec<usize> {
        let first = self.writer.next();
        self.writer.start(premises);
        for obligation in obligations {
            let item = Item::plain(Kind::Ranking, obligation.formula, vec![obligation.span]);
            self.writer.step(&item, Purpose::Ranking).detail = Some(obligation.summary);
        }
        (first..self.writer.next()).collect()
    }

    pub fn goals(&mut self, goals: Vec<Goal<'_>>, costs: impl Iterator<Item = Cost>) {
        let (Supply { claim, direction, .. }, first) = (self.supply, self.writer.next());
        for property in self.supply.sentences(Role::Property) {
            self.writer.step(&Item::of_sentence(claim, property, Kind::Property), Purpose::Goal);
            self.writer.conclude();
        }
        let name = || claim.goal_side(direction).map_or("", |side| &side.source.name);
        for goal in goals {
            if goal.is_bypassed {
                self.writer.plan.trusted.push(format!("tightness of {} bypassed", name()));
                continue;
            }
            let place = self.writer.next();
            if goal.is_unchanged {
                self.writer.unchanged(&goal.item);
            } else {
                self.writer.step(&goal.item, Purpose::Goal).follows_from = goal.ranked_by;
            }
            self.writer.plan.steps[place].predicate = goal.original.predicate().cloned();
            if !goal.is_unchanged && goal.item.part.is_none() {
                self.writer.conclude();
            }
        }
        costs.for_each(|cost| self.cost(&cost));
        // Even with no output and no constraint, the program must have an answer set.
        let is_at_stake = self.writer.blocked.is_some() || !self.writer.after.is_empty() || claim.interface.no_outputs;
        if self.writer.next() == first && is_at_stake {
            let whole = || claim.goal_side(direction).iter().map(|side| side.source.span(0..0)).collect();
            let spans = self.writer.blocked.as_ref().map_or_else(whole, |obstacle| obstacle.spans.clone());
            self.writer.step(&Item::plain(Kind::Rule, Formula::Truth(true), spans), Purpose::Goal);
        }
    }

    /// The route has fixed an answer set of the goal side, and that is to cost what the given one does.
    fn cost(&mut self, cost: &Cost) {
        let is_strong = self.supply.claim.kind == claim::Kind::StrongEquivalence;
        let (item, place) =
            (Item::plain(Kind::Cost, cost.agreement(is_strong), cost.spans.clone()), self.writer.next());
        if cost.is_unchanged() {
            self.writer.unchanged(&item);
        } else {
            self.writer.step(&item, Purpose::Goal);
        }
        let priority =
            cost.priority.value().map_or_else(|| "every priority".to_owned(), |own| format!("priority {own}"));
        self.writer.plan.steps[place].detail = Some(priority);
    }

    fn axioms_in_use(&self) -> Vec<usize> {
        self.supply.sentences(Role::Axiom).filter(|_| !self.supply.options.no_lemmas).collect()
    }

    fn needs_trust(&self, axiom: usize) -> bool {
        !induction::is_instance(&self.supply.claim.sentences[axiom].formula)
    }

    pub fn checks(&mut self, base: &[Premise], program: Option<&Vec<Premise>>) {
        let (supply, absurd) = (self.supply, Item::plain(Kind::Lemma, Formula::Truth(false), Vec::new()));
        let trusted = self.axioms_in_use().into_iter().filter(|axiom| self.needs_trust(*axiom));
        let axioms = trusted.map(|axiom| supply.stated(axiom)).collect_vec();
        if !axioms.is_empty() || supply.sentences(Role::Assumption).next().is_some() {
            // Only an axiom can speak of private predicates.
            let sides = supply.claim.sides.iter().filter(|_| !axioms.is_empty());
            let private = sides.flat_map(|side| supply.private(side)).collect();
            self.writer.start([base.to_vec(), axioms, private].concat());
            self.writer.step(&absurd, Purpose::Clash);
        }
        if let Some(program) = program {
            self.writer.start(base.iter().chain(program).cloned());
            self.writer.step(&absurd, Purpose::NoAnswerSet);
        }
    }

    pub fn axioms(&mut self) {
        for axiom in self.axioms_in_use() {
            let (premise, trusted, place) = (self.supply.stated(axiom), self.needs_trust(axiom), self.writer.next());
            self.writer.plan.trusted.extend(trusted.then(|| premise.label.clone()));
            let step = self.writer.step(&Item::of_sentence(self.supply.claim, axiom, Kind::Lemma), Purpose::Axiom);
            step.detail = (!trusted).then(|| "induction".to_owned());
            self.writer.give(if trusted { premise.needing(vec![place]) } else { premise });
        }
    }

    pub fn lemmas(&mut self) {
        let Supply { claim, direction, options } = self.supply;
        let mut number = 0;
        for (index, sentence) in claim.sentences.iter().enumerate() {
            if options.no_lemmas || !sentence.role.is_lemma() || !sentence.holds_in(direction) {
                continue;
            }
            let item = Item::of_sentence(claim, index, Kind::Lemma);
            number += 1;
            if sentence.off {
                self.writer.step(&item, Purpose::Off).number = Some(number);
            } else {
                self.writer.lemma(item, Purpose::Lemma, sentence.role == Role::InductiveLemma, Some(number));
            }
        }
    }
}
