//! Appending steps and premises to a plan.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::chain::Chain;
use super::item::{Item, Kind};
use super::layout::Layout;
use super::premise::{Keyed, Premise};
use super::step::{Obstacle, Purpose, Step};
use crate::meaning::logic::induction::Induction;
use crate::meaning::logic::{Formula, Key, arithmetic, split};

pub struct Writer<'a> {
    pub plan: &'a mut Layout,
    pub route: usize,
    pub chain: usize,
    pub blocked: Option<Arc<Obstacle>>,
    /// What each step to come counts only after.
    pub after: Vec<usize>,
    /// How often each identity has been given out.
    seen: FxHashMap<Key, usize>,
}

impl<'a> Writer<'a> {
    pub fn new(plan: &'a mut Layout, route: usize, chain: usize) -> Self {
        Self { plan, route, chain, blocked: None, after: Vec::new(), seen: FxHashMap::default() }
    }

    /// Begins a new chain.
    pub fn start(&mut self, premises: impl IntoIterator<Item = Premise>) {
        self.chain = self.plan.chains.len();
        self.plan.chains.push(Chain::default());
        premises.into_iter().for_each(|premise| self.give(premise));
    }

    pub fn give(&mut self, premise: Premise) {
        self.plan.chains[self.chain].push(premise);
    }

    /// The place of the next step.
    pub fn next(&self) -> usize {
        self.plan.steps.len()
    }

    fn goal(&self, formula: Formula) -> Keyed {
        self.plan.options.tidy(self.plan.claim.classical(formula)).into()
    }

    /// Formulas that together are equivalent to the goal.
    fn parts(&self, goal: &Formula) -> Vec<Keyed> {
        let options = self.plan.options;
        let by_value = |part: Formula| match arithmetic::short_ranges(part.clone()) {
            cases @ Formula::And(_) if !options.no_simplify => split(&cases),
            _ => vec![part],
        };
        let parts = split(goal).into_iter().flat_map(by_value);
        parts.map(|part| Keyed::from(options.tidy(part))).unique_by(Keyed::key).collect()
    }

    fn identity(&mut self, purpose: Purpose, goal: Key) -> Key {
        let direction = self.plan.routes[self.route].direction;
        let rank = self.plan.routes[..self.route].iter().filter(|route| route.direction == direction).count();
        let identity = Key::of_text(&format!("{direction:?} {rank} {purpose:?} {goal:?}"));
        let twins = self.seen.entry(identity).and_modify(|count| *count += 1).or_default();
        identity.with(Key::of_text(&twins.to_string()))
    }

    pub fn step(&mut self, item: &Item, purpose: Purpose) -> &mut Step {
        let goal = self.goal(item.formula.clone());
        let parts =
            if matches!(purpose, Purpose::Axiom | Purpose::Off) { Vec::new() } else { self.parts(goal.formula()) };
        self.add(item, purpose, goal, parts)
    }

    /// A goal that is one of the premises.
    pub fn unchanged(&mut self, item: &Item) {
        let goal = self.plan.claim.classical(item.formula.clone()).into();
        self.add(item, Purpose::Goal, goal, Vec::new()).follows_from = Some(Vec::new());
    }

    fn add(&mut self, item: &Item, purpose: Purpose, goal: Keyed, parts: Vec<Keyed>) -> &mut Step {
        let listed_only = matches!(purpose, Purpose::Axiom | Purpose::Off);
        let name = item.sentence.and_then(|index| self.plan.claim.sentences[index].name.clone());
        let step = Step {
            id: self.identity(purpose, goal.key()),
            direction: self.plan.routes[self.route].direction,
            route: self.route,
            purpose,
            kind: item.kind,
            detail: name.or(item.part.as_ref().map(|part| part.name())),
            number: None,
            shown: Arc::new(item.formula.clone()),
            parts,
            goal,
            chain: self.chain,
            reach: self.plan.chains[self.chain].premises().len(),
            after: self.after.clone(),
            follows_from: None,
            blocked: self.blocked.clone().filter(|_| !listed_only),
            spans: item.spans.clone(),
            sentence: item.sentence,
            origin: None,
            predicate: item.predicate().cloned(),
        };
        let place = self.next();
        self.plan.steps.push(step);
        &mut self.plan.steps[place]
    }

    /// Makes the last step's goal a premise of the steps to come.
    pub fn conclude(&mut self) {
        let Some(step) = self.plan.steps.last() else { return };
        self.give(Premise::proved(step.goal.clone(), step.title(), step.spans.first(), vec![self.next() - 1]));
    }

    /// An inductive lemma is a premise once its base and its step both hold.
    pub fn lemma(&mut self, item: Item, purpose: Purpose, inductive: bool, number: Option<usize>) {
        let cases = match Induction::of_claim(&item.formula).filter(|_| inductive) {
            Some(induction) => {
                vec![(induction.base().closed(), Some("base")), (induction.step().closed(), Some("step"))]
            }
            None => vec![(item.formula.clone(), None)],
        };
        let (first, mut label) = (self.next(), String::new());
        for (formula, case) in cases {
            let step = self.step(&Item { kind: Kind::Lemma, formula, ..item.clone() }, purpose);
            let words = step.detail.take().into_iter().chain(case.map(str::to_owned));
            step.detail = words.reduce(|name, case| format!("{name}, {case}"));
            step.number = number;
            label = step.title();
        }
        self.give(Premise::proved(self.goal(item.formula), label, item.spans.first(), (first..self.next()).collect()));
    }
}
