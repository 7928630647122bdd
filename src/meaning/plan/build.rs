//! Laying out the steps of a claim.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::premises::{Item, Supply, is_private};
use super::{Chain, Found, Keyed, Kind, Obstacle, Options, Plan, Premise, Purpose, Step, ranking};
use crate::meaning::claim::{self, Claim, Direction};
use crate::meaning::logic::induction::{self, Induction};
use crate::meaning::logic::{Formula, Key};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::spec::Role;

impl Plan {
    pub fn new(claim: &Arc<Claim>, options: Options) -> Result<Self, Diagnostic> {
        let mut plan =
            Self { claim: claim.clone(), options, chains: Vec::new(), steps: Vec::new(), trusted: Vec::new() };
        if claim.kind == claim::Kind::Nothing {
            let help = "add a `.spec` file, or a second program to compare it with";
            return Err(Diagnostic::unplaced(format!(
                "{} has no specification, so nothing is claimed",
                claim.sides[0].source.name
            ))
            .help(help));
        }
        for direction in plan.directions() {
            Builder::new(&mut plan, Supply { claim, options }, direction).direction();
        }
        if !plan.steps.iter().any(|step| step.purpose == Purpose::Goal) {
            return Err(Diagnostic::unplaced("there is nothing to prove")
                .help("no spec, rule or output is a goal of the directions asked for"));
        }
        plan.trusted.extend(claim.hollow.iter().cloned());
        plan.trusted.extend(options.only.map(|only| format!("only the direction {}", only.name())));
        for sentence in claim.sentences.iter().filter(|sentence| matches!(sentence.role, Role::Assumption | Role::Spec))
        {
            let limited = sentence.only.filter(|_| options.only.is_none());
            plan.trusted.extend(
                limited.map(|only| {
                    format!("{} at {} holds only for {}", sentence.role.word(), sentence.span, only.name())
                }),
            );
        }
        plan.trusted = plan.trusted.into_iter().unique().collect();
        Ok(plan)
    }

    /// The plan with each found lemma right before the step that it is for.
    pub fn with_found(&self, found: &[Found]) -> Self {
        let mut plan = Self {
            chains: Vec::new(),
            steps: Vec::new(),
            claim: self.claim.clone(),
            options: self.options,
            trusted: self.trusted.clone(),
        };
        plan.chains.resize_with(self.chains.len(), Chain::default);
        let (mut moved, mut copied) = (Vec::new(), vec![0; self.chains.len()]);
        let supply = Supply { claim: &self.claim, options: self.options };
        for step in &self.steps {
            let new_places = |old: &[usize]| old.iter().map(|index| moved[*index]).collect_vec();
            for premise in &self.chains[step.chain].premises[copied[step.chain]..step.reach] {
                plan.chains[step.chain].push(Premise { needs: new_places(&premise.needs), ..premise.clone() });
            }
            copied[step.chain] = step.reach;
            let mut builder = Builder { chain: step.chain, ..Builder::new(&mut plan, supply, step.direction) };
            for lemma in found.iter().filter(|lemma| lemma.for_step == step.id) {
                let first = builder.plan.steps.len();
                builder.lemma(
                    Item::plain(Kind::Lemma, lemma.candidate.formula.clone(), Vec::new()),
                    Purpose::Found(step.id),
                    lemma.candidate.inductive,
                    None,
                );
                let origin = Some(Arc::new(lemma.clone()));
                builder.plan.steps[first..].iter_mut().for_each(|case| case.origin.clone_from(&origin));
            }
            let step =
                Step { reach: plan.chains[step.chain].premises.len(), after: new_places(&step.after), ..step.clone() };
            moved.push(plan.steps.len());
            plan.steps.push(step);
        }
        plan
    }
}

struct Builder<'a> {
    plan: &'a mut Plan,
    supply: Supply<'a>,
    direction: Direction,
    chain: usize,
    blocked: Option<Arc<Obstacle>>,
    /// How often each identity has been given out.
    seen: FxHashMap<Key, usize>,
}

impl<'a> Builder<'a> {
    fn new(plan: &'a mut Plan, supply: Supply<'a>, direction: Direction) -> Self {
        Self { plan, supply, direction, chain: 0, blocked: None, seen: FxHashMap::default() }
    }

    fn direction(&mut self) {
        let (supply, direction) = (self.supply, self.direction);
        let (given, wanted) = (supply.claim.premise_side(direction), supply.claim.goal_side(direction));
        let own = supply.side(given, direction).into_iter().map(|item| supply.given(item)).collect_vec();
        let base = [supply.assumptions(direction), supply.background()].concat();
        self.checks(&base, given.map(|_| &own[..]));
        let rankings = self.conditions();
        if let Some(doubt) = supply.claim.doubts.first() {
            self.blocked = Some(Arc::new(Obstacle { reason: doubt.reason.clone(), spans: doubt.spans.clone() }));
        }
        self.start([base, own, wanted.map(|side| supply.private(side)).unwrap_or_default()].concat());
        self.axioms();
        self.lemmas();
        let mut goals =
            supply.side(wanted, direction).into_iter().filter(|item| !is_private(item, wanted)).collect_vec();
        // Even with no output and no constraint, the program must have an answer set, and that stays unproved.
        if let Some(obstacle) = self.blocked.as_ref().filter(|_| goals.is_empty()) {
            goals.push(Item::plain(Kind::Rule, Formula::Truth(true), obstacle.spans.clone()));
        }
        if goals.is_empty() && supply.claim.interface.no_outputs {
            goals.push(Item::plain(
                Kind::Rule,
                Formula::Truth(true),
                wanted.iter().map(|side| side.source.span(0..0)).collect(),
            ));
        }
        for item in goals {
            let step = self.step(&item, Purpose::Goal);
            step.after.clone_from(&rankings);
            let (content, label) = (step.goal.clone(), step.title());
            let needs = vec![self.plan.steps.len() - 1];
            self.give(Premise { content, label, span: item.spans.first().cloned(), needs, definition: None });
        }
    }

    fn start(&mut self, premises: Vec<Premise>) {
        self.chain = self.plan.chains.len();
        self.plan.chains.push(Chain::default());
        premises.into_iter().for_each(|premise| self.give(premise));
    }

    fn give(&mut self, premise: Premise) {
        self.plan.chains[self.chain].push(premise);
    }

    fn step(&mut self, item: &Item, purpose: Purpose) -> &mut Step {
        let supply = self.supply;
        let goal = Keyed::from(supply.tidy(supply.claim.classical(item.formula.clone())));
        let listed_only = matches!(purpose, Purpose::Axiom | Purpose::Off);
        let parts = if listed_only {
            Vec::new()
        } else {
            supply
                .cases(&goal.formula)
                .into_iter()
                .map(|part| Keyed::from(supply.tidy(part)))
                .unique_by(|part| part.key)
                .collect()
        };
        let identity = Key::of_text(&format!("{:?} {purpose:?} {:?}", self.direction, goal.key));
        let twins = self.seen.entry(identity).and_modify(|count| *count += 1).or_default();
        self.plan.steps.push(Step {
            id: identity.with(Key::of_text(&twins.to_string())),
            direction: self.direction,
            purpose,
            kind: item.kind,
            detail: item.sentence.and_then(|index| supply.claim.sentences[index].name.clone()),
            number: None,
            shown: Arc::new(item.formula.clone()),
            goal,
            parts,
            chain: self.chain,
            reach: self.plan.chains[self.chain].premises.len(),
            after: Vec::new(),
            blocked: self.blocked.clone().filter(|_| !listed_only),
            spans: item.spans.clone(),
            sentence: item.sentence,
            origin: None,
            predicate: item.predicate().cloned(),
        });
        let last = self.plan.steps.len() - 1;
        &mut self.plan.steps[last]
    }

    fn axioms_in_use(&self) -> Vec<usize> {
        self.supply.sentences(Role::Axiom, self.direction).filter(|_| !self.supply.options.no_lemmas).collect()
    }

    fn needs_trust(&self, axiom: usize) -> bool {
        !induction::is_instance(&self.supply.claim.sentences[axiom].formula)
    }

    fn checks(&mut self, base: &[Premise], program: Option<&[Premise]>) {
        let (supply, absurd) = (self.supply, Item::plain(Kind::Lemma, Formula::Truth(false), Vec::new()));
        let axioms = self
            .axioms_in_use()
            .into_iter()
            .filter(|axiom| self.needs_trust(*axiom))
            .map(|axiom| supply.stated(axiom))
            .collect_vec();
        if !axioms.is_empty() || supply.sentences(Role::Assumption, self.direction).next().is_some() {
            // Only an axiom can speak of private predicates.
            let private = supply
                .claim
                .sides
                .iter()
                .filter(|_| !axioms.is_empty())
                .flat_map(|side| supply.private(side))
                .collect();
            self.start([base.to_vec(), axioms, private].concat());
            self.step(&absurd, Purpose::Clash);
        }
        if let Some(program) = program {
            self.start([base, program].concat());
            self.step(&absurd, Purpose::NoAnswerSet);
        }
    }

    /// The steps that show a model of the goal program's completion to be an answer set. Where
    /// there are none to be had, the direction is blocked.
    fn conditions(&mut self) -> Vec<usize> {
        let (supply, direction) = (self.supply, self.direction);
        let Some(side) =
            supply.claim.goal_side(direction).filter(|_| supply.claim.kind != claim::Kind::StrongEquivalence)
        else {
            return Vec::new();
        };
        let first = self.plan.steps.len();
        if let Some((reason, spans)) = side.dependencies.private_recursion() {
            self.blocked = Some(Arc::new(Obstacle { reason, spans }));
        } else if supply.options.bypass_tightness {
            self.plan.trusted.extend(
                side.dependencies
                    .positive_cycles
                    .first()
                    .map(|_| format!("tightness of {} bypassed", side.source.name)),
            );
        } else {
            let cycles = side.dependencies.positive_cycles.iter();
            match cycles
                .map(|cycle| {
                    ranking::obligations(supply.claim, direction, side, cycle).map(|all| (cycle, all)).ok_or(cycle)
                })
                .collect::<Result<Vec<_>, _>>()
            {
                Ok(rankings) => {
                    for (cycle, obligations) in rankings {
                        let outside = supply.program(side).into_iter().filter(|item| {
                            item.predicate().is_some_and(|predicate| !cycle.component.contains(predicate))
                        });
                        self.start(
                            [
                                supply.assumptions(direction),
                                supply.background(),
                                outside.map(|item| supply.given(item)).collect(),
                            ]
                            .concat(),
                        );
                        for obligation in obligations {
                            self.step(
                                &Item::plain(Kind::Ranking, obligation.formula, vec![obligation.span]),
                                Purpose::Ranking,
                            )
                            .detail = Some(obligation.summary);
                        }
                    }
                }
                Err(cycle) => {
                    let spans = cycle.path.iter().map(|(_, span)| span.clone()).collect();
                    self.blocked = Some(Arc::new(Obstacle { reason: format!("not tight: {cycle}"), spans }));
                }
            }
        }
        (first..self.plan.steps.len()).collect()
    }

    fn axioms(&mut self) {
        for axiom in self.axioms_in_use() {
            let premise = self.supply.stated(axiom);
            let trusted = self.needs_trust(axiom);
            self.plan.trusted.extend(trusted.then(|| premise.label.clone()));
            let step = self.step(&Item::of_sentence(self.supply.claim, axiom, Kind::Lemma), Purpose::Axiom);
            step.detail = (!trusted).then(|| "induction".to_owned());
            self.give(Premise { needs: if trusted { vec![self.plan.steps.len() - 1] } else { Vec::new() }, ..premise });
        }
    }

    fn lemmas(&mut self) {
        let (claim, direction) = (self.supply.claim, self.direction);
        let mut number = 0;
        for (index, sentence) in claim
            .sentences
            .iter()
            .enumerate()
            .filter(|(_, sentence)| sentence.role.is_lemma() && sentence.holds_in(direction))
        {
            let item = Item::of_sentence(claim, index, Kind::Lemma);
            match (self.supply.options.no_lemmas, sentence.off) {
                (true, _) => {}
                (_, true) => drop(self.step(&item, Purpose::Off)),
                _ => {
                    number += 1;
                    self.lemma(item, Purpose::Lemma, sentence.role == Role::InductiveLemma, Some(number));
                }
            }
        }
    }

    /// An inductive lemma is a premise once its base and its step both hold.
    fn lemma(&mut self, item: Item, purpose: Purpose, inductive: bool, number: Option<usize>) {
        let cases = match Induction::of_claim(&item.formula).filter(|_| inductive) {
            Some(induction) => {
                vec![(induction.base().closed(), Some("base")), (induction.step().closed(), Some("step"))]
            }
            None => vec![(item.formula.clone(), None)],
        };
        let (first, mut label) = (self.plan.steps.len(), String::new());
        for (formula, case) in cases {
            let step = self.step(
                &Item { sentence: item.sentence, ..Item::plain(Kind::Lemma, formula, item.spans.clone()) },
                purpose,
            );
            step.detail = step
                .detail
                .take()
                .into_iter()
                .chain(case.map(str::to_owned))
                .reduce(|name, case| format!("{name}, {case}"));
            step.number = number;
            label = step.title();
        }
        let premise = self.supply.premise(self.supply.claim.classical(item.formula), label, item.spans.first());
        self.give(Premise { needs: (first..self.plan.steps.len()).collect(), ..premise });
    }
}
