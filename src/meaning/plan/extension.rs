//! What one route assumes of the goal side's private predicates, and what it then has to prove.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::choices::Guess;
use super::item::{Item, Kind};
use super::premise::Premise;
use super::route::Route;
use super::step::Obstacle;
use super::supply::Supply;
use crate::meaning::claim::{FileKind, Side};
use crate::meaning::logic::print::Printer;
use crate::meaning::logic::{Formula, Predicate};
use crate::meaning::schema::determination::{self, Circle, Layer};
use crate::meaning::schema::minimality::Part;
use crate::meaning::schema::ranking::{self, Needs, Obligation, Ranking};
use crate::meaning::translate::Definition;

/// Some predicates are fixed by their rules only if these steps are proved, from that many of the premises.
pub struct Condition {
    pub obligations: Vec<Obligation>,
    pub premises: usize,
}

pub struct Extension {
    pub route: Route,
    pub premises: Vec<Premise>,
    pub conditions: Vec<Condition>,
    pub obstacle: Option<Obstacle>,
    /// The private predicates that satisfy their rules by construction.
    determined: BTreeSet<Predicate>,
    witnessed: BTreeSet<Predicate>,
}

impl Extension {
    pub fn empty(guess: &Guess) -> Self {
        let route = Route {
            direction: guess.direction,
            guessed: Vec::new(),
            has_witness: false,
            own: BTreeSet::new(),
            explicit: BTreeMap::new(),
        };
        let (premises, conditions, determined, witnessed) = Default::default();
        Self { route, premises, conditions, obstacle: None, determined, witnessed }
    }

    /// `items` are the side's, renamed as the guess says.
    pub fn new(
        supply: Supply<'_>,
        side: &Side,
        items: &[Item],
        guess: &Guess,
        rankings: &[&Ranking],
    ) -> Result<Self, Box<Circle>> {
        let witnesses = [supply.witnesses(), guess.witnesses.clone()].concat();
        let layers = determination::layers(supply.claim, side, &guess.renaming.keys().collect(), &witnesses)?;
        let mut extension = Self::empty(guess);
        extension.add_aliases(supply, side, guess, &witnesses);

        let rename = |predicate| guess.rename(predicate);
        let by_predicate: BTreeMap<_, _> = items.iter().filter_map(|item| Some((item.predicate()?, item))).collect();
        for layer in layers {
            let fixed = match layer {
                Layer::Witness(witness) => {
                    extension.witnessed.insert(witness.predicate.clone());
                    extension.define(supply, witness);
                    continue;
                }
                Layer::Explicit(predicate) => {
                    let definition = by_predicate[&predicate].definition.clone();
                    extension.route.explicit.extend(definition.map(|definition| (predicate.clone(), definition)));
                    BTreeSet::from([predicate])
                }
                Layer::Least(all) => {
                    extension
                        .premises
                        .push(Premise::minimal(Part::new(&side.translation, &all).renamed(&rename), supply.options));
                    all
                }
                Layer::Tangled(all) => {
                    let edges = ranking::edges(&side.translation, &all, Needs::All);
                    let Some(obligations) = rankings.iter().find_map(|ranking| ranking.obligations(edges.as_ref()?))
                    else {
                        extension.obstacle = Some(missing_witness(supply, side, &all));
                        break;
                    };
                    let obligations = obligations.into_iter().map(|each| each.renamed(&rename)).collect();
                    extension.conditions.push(Condition { obligations, premises: extension.premises.len() });
                    all
                }
            };
            extension.premises.extend(fixed.iter().map(|own| supply.given(by_predicate[own].clone())));
            extension.determined.extend(fixed);
        }
        Ok(extension)
    }

    fn define(&mut self, supply: Supply<'_>, witness: Definition) {
        self.premises.push(Premise::witness(witness.clone(), supply.options));
        self.route.explicit.insert(witness.predicate.clone(), witness);
    }

    /// The goals are written with the new names, so an old one needs its definition only where something else uses it.
    fn add_aliases(&mut self, supply: Supply<'_>, side: &Side, guess: &Guess, witnesses: &[Definition]) {
        let claim = supply.claim;
        let sentences = claim.sentences.iter().map(|sentence| &sentence.formula);
        let bodies = claim.user_definitions().chain(witnesses).map(|definition| &definition.body);
        let mentioned: BTreeSet<_> = sentences.chain(bodies).flat_map(Formula::predicates).collect();
        self.route.guessed.clone_from(&guess.witnesses);
        for (old, new) in &guess.renaming {
            let arguments = old.fresh_arguments();
            let alias = Definition { predicate: old.clone(), body: new.of(&arguments), arguments, spans: Vec::new() };
            if mentioned.contains(old) {
                self.define(supply, alias.clone());
            }
            self.route.guessed.push(alias);
        }
        self.route.has_witness = !witnesses.is_empty() || !guess.renaming.is_empty();
        if self.route.has_witness {
            let of_outline = claim.definitions.iter().filter(|(file, _)| *file == FileKind::Lemmas).map(|(_, own)| own);
            self.route.explicit.extend(of_outline.clone().map(|own| (own.predicate.clone(), own.clone())));
            self.route.own = side.private.iter().chain(of_outline.map(|own| &own.predicate)).cloned().collect();
        }
    }

    /// The item as a goal; none if it holds by construction.
    pub fn as_goal(&self, item: &Item) -> Option<Item> {
        let holds = match (&item.part, item.predicate()) {
            (Some(part), _) => part.predicates().iter().all(|own| self.determined.contains(own)),
            (None, own) => own.is_some_and(|own| self.determined.contains(own)),
        };
        let is_witnessed = item.predicate().is_some_and(|own| self.witnessed.contains(own));
        (!holds).then(|| Item { kind: if is_witnessed { Kind::Witness } else { item.kind }, ..item.clone() })
    }
}

fn missing_witness(supply: Supply<'_>, side: &Side, tangled: &BTreeSet<Predicate>) -> Obstacle {
    let rules = side.translation.derivations.iter().filter(|rule| tangled.contains(&rule.predicate)).collect_vec();
    let culprit = rules.iter().find(|rule| !rule.is_definite()).unwrap_or(&rules[0]);
    let how = if culprit.is_definite() { "rests on its own negation" } else { "is guessed" };
    let arguments = culprit.predicate.fresh_arguments();
    let start = Formula::forall(arguments.clone(), culprit.predicate.of(&arguments).iff(Formula::Truth(false)));
    let start = format!("witness: {}.", Printer::ascii(supply.claim.dialect).line(&start));
    let reason = format!(
        "the hidden {} {how} at {}, and needs a witness; in the lemma file, start with `{}`",
        culprit.predicate,
        culprit.span,
        start.replace("<-> #false", "<-> …").replace("<-> false", "<-> …")
    );
    Obstacle { start: Some(start), reason, spans: rules.iter().map(|rule| rule.span.clone()).collect() }
}
