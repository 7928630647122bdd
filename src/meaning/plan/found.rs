//! Adding the lemmas that the search has found to a plan.

use std::sync::Arc;

use itertools::Itertools;

use super::chain::Chain;
use super::item::{Item, Kind};
use super::layout::{Layout, Plan};
use super::step::{Found, Purpose, Step};
use super::writer::Writer;

impl Plan {
    /// The plan with each found lemma right before the step that it is for.
    pub fn with_found(&self, found: &[Found]) -> Self {
        let mut layout =
            Layout { chains: vec![Chain::default(); self.chains.len()], steps: Vec::new(), ..Layout::clone(self) };
        let by_step = found.iter().into_group_map_by(|lemma| lemma.for_step);
        // The new place of each old step, and how much of each old chain has been copied.
        let (mut moved, mut copied) = (Vec::new(), vec![0; self.chains.len()]);
        for step in &self.steps {
            let new_places = |old: &[usize]| old.iter().map(|index| moved[*index]).collect_vec();
            let mut writer = Writer::new(&mut layout, step.route, step.chain);
            for premise in &self.premises(step)[copied[step.chain]..] {
                writer.give(premise.clone().needing(new_places(premise.needs())));
            }
            copied[step.chain] = step.reach;
            for lemma in by_step.get(&step.id).into_iter().flatten() {
                let (first, origin) = (writer.next(), Some(Arc::new(Found::clone(lemma))));
                let item = Item::plain(Kind::Lemma, lemma.formula.clone().closed(), Vec::new());
                writer.lemma(item, Purpose::Found(step.id), lemma.inductive, None);
                writer.plan.steps[first..].iter_mut().for_each(|case| case.origin.clone_from(&origin));
            }
            let reach = layout.chains[step.chain].premises().len();
            let (after, follows_from) = (new_places(&step.after), step.follows_from.as_deref().map(new_places));
            let step = Step { reach, after, follows_from, ..step.clone() };
            moved.push(layout.steps.len());
            layout.steps.push(step);
        }
        Self { layout }
    }
}
