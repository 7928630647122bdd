//! Laying out the steps of a claim.

use std::sync::Arc;

use itertools::Itertools;

use super::choices::Choices;
use super::item::{Item, Kind};
use super::layout::{Layout, Plan};
use super::options::Options;
use super::premise::Premise;
use super::step::{Obstacle, Purpose};
use super::supply::{Supply, is_private};
use super::writer::Writer;
use crate::meaning::claim::{self, Claim};
use crate::meaning::logic::{Formula, induction};
use crate::meaning::schema::ranking;
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::spec::Role;

impl Plan {
    pub fn new(claim: &Arc<Claim>, options: Options, choices: Arc<Choices>) -> Result<Self, Diagnostic> {
        if claim.kind == claim::Kind::Nothing {
            let message = format!("{} has no specification, so nothing is claimed", claim.sides[0].source.name);
            return Err(
                Diagnostic::unplaced(message).help("add a `.spec` file, or a second program to compare it with")
            );
        }
        let (chains, steps, trusted) = Default::default();
        let mut layout = Layout { claim: claim.clone(), options, choices, chains, steps, trusted };
        for direction in options.directions() {
            let supply = Supply { claim, options, direction };
            Builder { writer: Writer::new(&mut layout, direction, 0), supply }.direction();
        }
        if !layout.steps.iter().any(|step| step.purpose == Purpose::Goal) {
            return Err(Diagnostic::unplaced("there is nothing to prove")
                .help("no spec, rule or output is a goal of the directions asked for"));
        }
        layout.trusted.extend(claim.hollow.iter().cloned());
        layout.trusted = layout.trusted.into_iter().chain(weakenings(claim, options)).unique().collect();
        Ok(Self { layout })
    }
}

fn weakenings(claim: &Claim, options: Options) -> Vec<String> {
    if let Some(only) = options.only {
        return vec![format!("only the direction {}", only.name())];
    }
    let claimed = claim.sentences.iter().filter(|sentence| matches!(sentence.role, Role::Assumption | Role::Spec));
    let limit = |sentence: &claim::Sentence| {
        Some(format!("{} at {} holds only for {}", sentence.role.word(), sentence.span, sentence.only?.name()))
    };
    claimed.filter_map(limit).collect()
}

struct Builder<'a> {
    writer: Writer<'a>,
    supply: Supply<'a>,
}

impl Builder<'_> {
    fn direction(&mut self) {
        let supply = self.supply;
        let (given, wanted) = (supply.claim.premise_side(supply.direction), supply.claim.goal_side(supply.direction));
        let own = supply.side(given).into_iter().map(|item| supply.given(item)).collect_vec();
        let base = supply.background();
        self.checks(&base, given.map(|_| &own[..]));
        let rankings = self.conditions();
        if let Some(doubt) = supply.claim.doubts.first() {
            self.writer.blocked = Some(Arc::new(Obstacle { reason: doubt.reason.clone(), spans: doubt.spans.clone() }));
        }
        self.writer.start([base, own, wanted.map(|side| supply.private(side)).unwrap_or_default()].concat());
        self.axioms();
        self.lemmas();
        let mut goals = supply.side(wanted).into_iter().filter(|item| !is_private(item, wanted)).collect_vec();
        // Even with no output and no constraint, the program must have an answer set, and that stays unproved.
        if let Some(obstacle) = self.writer.blocked.as_ref().filter(|_| goals.is_empty()) {
            goals.push(Item::plain(Kind::Rule, Formula::Truth(true), obstacle.spans.clone()));
        }
        if goals.is_empty() && supply.claim.interface.no_outputs {
            let spans = wanted.iter().map(|side| side.source.span(0..0)).collect();
            goals.push(Item::plain(Kind::Rule, Formula::Truth(true), spans));
        }
        for item in goals {
            self.writer.step(&item, Purpose::Goal).after.clone_from(&rankings);
            self.writer.conclude();
        }
    }

    fn axioms_in_use(&self) -> Vec<usize> {
        self.supply.sentences(Role::Axiom).filter(|_| !self.supply.options.no_lemmas).collect()
    }

    fn needs_trust(&self, axiom: usize) -> bool {
        !induction::is_instance(&self.supply.claim.sentences[axiom].formula)
    }

    fn checks(&mut self, base: &[Premise], program: Option<&[Premise]>) {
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
            self.writer.start([base, program].concat());
            self.writer.step(&absurd, Purpose::NoAnswerSet);
        }
    }

    /// The steps that show a model of the goal program's completion to be an answer set. Where
    /// there are none to be had, the direction is blocked.
    fn conditions(&mut self) -> Vec<usize> {
        let (supply, choices) = (self.supply, self.writer.plan.choices.clone());
        let is_strong = supply.claim.kind == claim::Kind::StrongEquivalence;
        let Some(side) = supply.claim.goal_side(supply.direction).filter(|_| !is_strong) else { return Vec::new() };
        let first = self.writer.next();
        if let Some((reason, spans)) = side.dependencies.private_recursion() {
            self.writer.blocked = Some(Arc::new(Obstacle { reason, spans }));
            return Vec::new();
        }
        for cycle in &side.dependencies.positive_cycles {
            if supply.options.bypass_tightness {
                self.writer.plan.trusted.push(format!("tightness of {} bypassed", side.source.name));
                continue;
            }
            let mut guesses = choices.rankings.iter().filter(|(direction, _)| *direction == supply.direction);
            let edges = ranking::edges(&side.translation, &cycle.component);
            let Some(obligations) = guesses.find_map(|(_, ranking)| ranking.obligations(edges.as_ref()?)) else {
                let spans = cycle.path.iter().map(|(_, span)| span.clone()).collect();
                self.writer.blocked = Some(Arc::new(Obstacle { reason: format!("not tight: {cycle}"), spans }));
                break;
            };
            let is_outside = |item: &Item| item.predicate().is_some_and(|own| !cycle.component.contains(own));
            let outside = supply.program(side).into_iter().filter(is_outside).map(|item| supply.given(item));
            self.writer.start(supply.background().into_iter().chain(outside));
            for obligation in obligations {
                let item = Item::plain(Kind::Ranking, obligation.formula, vec![obligation.span]);
                self.writer.step(&item, Purpose::Ranking).detail = Some(obligation.summary);
            }
        }
        (first..self.writer.next()).collect()
    }

    fn axioms(&mut self) {
        for axiom in self.axioms_in_use() {
            let (premise, trusted, place) = (self.supply.stated(axiom), self.needs_trust(axiom), self.writer.next());
            self.writer.plan.trusted.extend(trusted.then(|| premise.label.clone()));
            let step = self.writer.step(&Item::of_sentence(self.supply.claim, axiom, Kind::Lemma), Purpose::Axiom);
            step.detail = (!trusted).then(|| "induction".to_owned());
            self.writer.give(if trusted { premise.needing(vec![place]) } else { premise });
        }
    }

    fn lemmas(&mut self) {
        let Supply { claim, direction, options } = self.supply;
        let mut number = 0;
        for (index, sentence) in claim.sentences.iter().enumerate() {
            if options.no_lemmas || !sentence.role.is_lemma() || !sentence.holds_in(direction) {
                continue;
            }
            let item = Item::of_sentence(claim, index, Kind::Lemma);
            if sentence.off {
                self.writer.step(&item, Purpose::Off);
            } else {
                number += 1;
                self.writer.lemma(item, Purpose::Lemma, sentence.role == Role::InductiveLemma, Some(number));
            }
        }
    }
}
