//! Laying out the steps of a claim.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use super::builder::{Builder, Goal};
use super::choices::{Choices, Guess};
use super::extension::Extension;
use super::item::Item;
use super::layout::{Layout, Plan};
use super::options::Options;
use super::premise::Premise;
use super::sameness::{Helpers, Known};
use super::step::{Obstacle, Purpose};
use super::supply::Supply;
use super::writer::Writer;
use crate::meaning::claim::{self, Claim, Side};
use crate::meaning::schema::determination::Circle;
use crate::meaning::schema::ranking::{self, Needs, Obligation, Ranking};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::spec::Role;
use crate::meaning::translate::Definition;

impl Plan {
    pub fn new(claim: &Arc<Claim>, options: Options, choices: Arc<Choices>) -> Result<Self, Diagnostic> {
        if claim.kind == claim::Kind::Nothing {
            let message = format!("{} has no specification, so nothing is claimed", claim.sides[0].source.name);
            return Err(
                Diagnostic::unplaced(message).help("add a `.spec` file, or a second program to compare it with")
            );
        }
        let (routes, chains, steps, trusted) = Default::default();
        let has_inputs = claim.kind != claim::Kind::StrongEquivalence && !claim.interface.inputs.is_empty();
        let finite = options.directions(claim).filter(|_| has_inputs && !options.infinite_inputs);
        let finite_inputs = finite.map(|direction| (direction, Premise::finite_inputs(claim, direction))).collect();
        let mut layout = Layout {
            claim: claim.clone(),
            options,
            choices: choices.clone(),
            routes,
            chains,
            steps,
            finite_inputs,
            trusted,
        };
        for direction in options.directions(claim) {
            Sides::new(Supply { claim, options, direction }, &choices).lay_out(&mut layout)?;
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

fn circular(circle: &Circle) -> Diagnostic {
    let predicate = &circle.witness.predicate;
    let others = circle.through.iter().filter(|other| *other != predicate).join(", ");
    let message = format!(
        "the witness for {predicate} rests on itself{}{others}",
        if others.is_empty() { "" } else { ", through " }
    );
    let error =
        Diagnostic::unplaced(message).help("define it from the inputs, the outputs and the other side's predicates");
    Diagnostic { span: circle.witness.spans.first().cloned(), ..error }
}

/// What all the routes of a direction share.
struct Sides<'a> {
    supply: Supply<'a>,
    choices: &'a Choices,
    background: Vec<Premise>,
    /// What the premise side says.
    given: Vec<Premise>,
    /// The same, where the goals are another program's.
    known: Option<(Vec<Item>, Known)>,
    /// What the goal side says.
    wanted: Vec<Item>,
}

impl<'a> Sides<'a> {
    fn new(supply: Supply<'a>, choices: &'a Choices) -> Self {
        let Supply { claim, direction, .. } = supply;
        let given = supply.side(claim.premise_side(direction));
        Self {
            supply,
            choices,
            background: supply.background(),
            known: (claim.sides.len() > 1).then(|| (given.clone(), Known::new(given.iter()))),
            given: given.into_iter().map(|item| supply.given(item)).collect(),
            wanted: supply.side(claim.goal_side(direction)),
        }
    }

    /// The program whose answer sets are wanted.
    fn goal_program(&self) -> Option<&'a Side> {
        let Supply { claim, direction, .. } = self.supply;
        claim.goal_side(direction).filter(|_| claim.kind != claim::Kind::StrongEquivalence)
    }

    fn rankings(&self) -> Vec<&'a Ranking> {
        let own = self.choices.rankings.iter().filter(|(direction, _)| *direction == self.supply.direction);
        own.map(|(_, ranking)| ranking).collect()
    }

    fn lay_out(&self, layout: &mut Layout) -> Result<(), Diagnostic> {
        let (Supply { claim, direction, .. }, stated) = (self.supply, self.supply.witnesses());
        let (first_route, first_step) = (layout.routes.len(), layout.steps.len());
        for guess in self.choices.guesses.iter().filter(|guess| guess.direction == direction) {
            if guess.is_well_formed(claim, &stated) {
                // A guess that runs in a circle is no route.
                let _ = self.route(layout, guess);
            }
        }
        if layout.routes.len() == first_route {
            self.route(layout, &Guess::nothing(direction)).map_err(|circle| circular(&circle))?;
        }
        let mut goals =
            layout.steps[first_step..].iter().filter(|step| step.route == first_route && step.purpose == Purpose::Goal);
        let is_unchanged = goals.all(|step| step.is_unchanged());
        let mut builder = Builder { writer: Writer::new(layout, first_route, 0), supply: self.supply };
        let has_program = claim.premise_side(direction).is_some() && !(is_unchanged && self.known.is_some());
        builder.checks(&self.background, has_program.then_some(&self.given));
        Ok(())
    }

    fn route(&self, layout: &mut Layout, guess: &Guess) -> Result<(), Box<Circle>> {
        let (supply, rename) = (self.supply, |predicate| guess.rename(predicate));
        let items = self.wanted.iter().map(|item| item.renamed(&rename)).collect_vec();
        let mut extension = match self.goal_program() {
            Some(side) => Extension::new(supply, side, &items, guess, &self.rankings())?,
            None => Extension::empty(guess),
        };
        layout.routes.push(extension.route.clone());
        let route = layout.routes.len() - 1;
        let mut builder = Builder { writer: Writer::new(layout, route, 0), supply };
        let doubt = supply.claim.doubts.first().map(|doubt| Obstacle {
            start: None,
            reason: doubt.reason.clone(),
            spans: doubt.spans.clone(),
        });
        builder.writer.blocked = doubt.or(extension.obstacle.take()).map(Arc::new);

        let is_known = self.recognizer(&extension.premises, guess);
        let premises = self.background.iter().chain(&self.given).cloned();
        let mut conditions = Vec::new();
        for condition in std::mem::take(&mut extension.conditions) {
            let earlier = extension.premises[..condition.premises].iter().cloned();
            conditions.extend(builder.ranking(premises.clone().chain(earlier), condition.obligations));
        }
        let goals = items
            .iter()
            .zip(&self.wanted)
            .filter_map(|(item, original)| self.goal(&extension, item, original, &is_known));
        let mut goals = goals.collect_vec();
        for goal in goals
            .iter_mut()
            .filter(|goal| !goal.is_unchanged && !goal.is_bypassed && builder.writer.blocked.is_none())
            .collect_vec()
        {
            goal.ranked_by =
                self.ranking_of(goal.original, &items, guess).map(|(given, edges)| builder.ranking(given, edges));
        }

        builder.writer.start(premises.chain(extension.premises.iter().cloned()));
        builder.writer.after = conditions;
        builder.axioms();
        builder.lemmas();
        builder.goals(goals, supply.claim.costs.iter().flatten().map(|cost| cost.renamed(&rename)));
        Ok(())
    }

    /// Tells the goals that are premises. `defined` are the route's own premises.
    fn recognizer<'r>(&'r self, defined: &'r [Premise], guess: &'r Guess) -> impl Fn(&Item) -> bool + 'r {
        let (given, shared) =
            (self.supply.claim.premise_side(self.supply.direction), guess.renaming.values().collect::<BTreeSet<_>>());
        let is_helper = |own: &&Definition| {
            given.is_some_and(|side| side.private.contains(&own.predicate)) && !shared.contains(&own.predicate)
        };
        let of_given = self.given.iter().filter_map(Premise::definition).filter(is_helper);
        let helpers = Helpers::new(of_given.chain(defined.iter().filter_map(Premise::definition)));
        let unfolded = OnceCell::new();
        move |item| {
            let Some((items, known)) = &self.known else { return false };
            let unfold_all = || Known::new(items.iter().filter_map(|own| helpers.unfold(own)).collect_vec().iter());
            let has = |item: &Item| known.has(item) || unfolded.get_or_init(unfold_all).has(item);
            has(item) || helpers.unfold(item).is_some_and(|plain| has(&plain))
        }
    }

    fn goal<'i>(
        &self,
        extension: &Extension,
        item: &Item,
        original: &'i Item,
        is_known: &impl Fn(&Item) -> bool,
    ) -> Option<Goal<'i>> {
        let item = extension.as_goal(item)?;
        let is_unchanged = is_known(&item);
        let is_bypassed = item.part.is_some() && self.supply.options.bypass_tightness && !is_unchanged;
        Some(Goal { item, original, is_unchanged, is_bypassed, ranked_by: None })
    }

    /// The premises and the obligations of a ranking for a loop. Those premises are the goal side's other
    /// definitions, which hold once the route is proved; then the ranking makes the loop minimal.
    fn ranking_of(&self, minimality: &Item, items: &[Item], guess: &Guess) -> Option<(Vec<Premise>, Vec<Obligation>)> {
        let own = minimality.part.as_ref()?.predicates().iter().cloned().collect();
        let edges = ranking::edges(&self.goal_program()?.translation, &own, Needs::Positive)?;
        let obligations = self.rankings().iter().find_map(|ranking| ranking.obligations(&edges))?;
        let is_outside =
            |(_, original): &(&Item, &Item)| original.predicate().is_some_and(|other| !own.contains(other));
        let outside =
            items.iter().zip(&self.wanted).filter(is_outside).map(|(item, _)| self.supply.given(item.clone()));
        let obligations = obligations.into_iter().map(|each| each.renamed(&|predicate| guess.rename(predicate)));
        Some((self.background.iter().cloned().chain(outside).collect(), obligations.collect()))
    }
}
