//! The rules that make a program accept an output, or reject it.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::clause::{Clause, Form, Part};
use super::fact::{Fact, listed};
use super::reason::{Ground, Inquiry, Reason};
use super::world::{Binding, World, bound};
use crate::meaning::logic::Predicate;
use crate::meaning::model::Atoms;
use crate::meaning::syntax::Span;

/// Instances of one constraint that are weighed as near misses.
const MOST_INSTANCES: usize = 60;
const MOST_ATOMS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The body of a constraint holds.
    Rejects,
    /// All of it holds but one part.
    NearlyRejects,
    Derives,
    DoesNotDerive,
}

#[derive(Clone, Debug)]
pub struct Cause {
    pub effect: Effect,
    /// The name of the program.
    pub program: String,
    pub reason: Reason,
}

impl Cause {
    /// The rules that decide the matter, the one to look at first in front.
    pub fn rules(&self) -> Vec<&Span> {
        let reasons = match self.effect {
            Effect::NearlyRejects | Effect::DoesNotDerive => self.reason.failures().into_iter().rev().collect(),
            Effect::Rejects | Effect::Derives => self.reason.all(),
        };
        // A choice is to blame only for an atom that should not have been on offer.
        let is_free = |reason: &&Reason| {
            matches!(reason.ground, Ground::Chosen(_) | Ground::NotChosen(_)) && !std::ptr::eq(*reason, &self.reason)
        };
        let rules = reasons.into_iter().filter(|reason| !is_free(reason)).filter_map(|reason| reason.ground.rule());
        rules.unique_by(|rule| (&rule.source.path, rule.start)).collect()
    }

    /// The part of a body, deepest in the tree, whose failure decides the matter.
    pub fn failing(&self) -> Option<&Reason> {
        let can_fail = matches!(self.effect, Effect::NearlyRejects | Effect::DoesNotDerive);
        self.reason.failures().into_iter().rfind(|reason| can_fail && reason.written.is_some())
    }
}

/// What a counterexample turns on.
#[derive(Default)]
pub struct Focus {
    /// True or false.
    pub facts: Vec<Fact>,
    /// What it is about, where no single atom is to blame.
    pub predicates: BTreeSet<Predicate>,
}

impl Focus {
    /// The outputs in the tree that no other output stands above, and the atom at its root.
    pub fn of(reason: &Reason, output: &Atoms) -> Self {
        fn collect(reason: &Reason, output: &Atoms, facts: &mut Vec<Fact>) {
            match reason.fact.as_ref().filter(|fact| output.contains_key(&fact.predicate)) {
                Some(fact) => facts.push(fact.clone()),
                None => reason.children.iter().for_each(|child| collect(child, output, facts)),
            }
        }
        let mut facts = Vec::new();
        collect(reason, output, &mut facts);
        Self { facts: facts.into_iter().unique().collect(), predicates: BTreeSet::new() }
    }
}

/// Why a program has no answer set with the world's output.
pub fn rejection(world: &mut World, output: &Atoms) -> Option<(Effect, Reason)> {
    let clauses = world.clauses.clone();
    for clause in clauses.iter().filter(|clause| !clause.is_guess) {
        let Some(head) = clause.head.as_ref().filter(|head| output.contains_key(&head.predicate)) else { continue };
        if let Some(fact) = world.due(clause, head).into_iter().find(|fact| !fact.is_in(output)) {
            return Some((Effect::Derives, Reason { holds: true, ..Inquiry::new(world).atom(&fact) }));
        }
    }
    for clause in clauses.iter().filter(|clause| clause.head.is_none()) {
        if let Some(binding) = world.instances(clause, None, &clause.parts).first() {
            return Some((Effect::Rejects, Inquiry::new(world).constraint(clause, binding, &[])));
        }
    }
    let is_unsupported = |reason: &Reason| {
        matches!(reason.ground, Ground::Missed(_) | Ground::AllMissed | Ground::NoRule | Ground::Loop)
    };
    let reason = listed(output).map(|fact| Inquiry::new(world).atom(&fact)).find(is_unsupported)?;
    Some((Effect::DoesNotDerive, Reason { holds: false, ..reason }))
}

/// Greater is nearer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Nearness {
    /// Atoms of the focus that the constraint's true parts are about.
    covered: usize,
    /// What fails is a test or a derived atom, and not a guess that went the other way.
    is_by_rule: bool,
    is_suspect: bool,
    /// The bounds of a choice nearly fail in any answer set.
    is_constraint: bool,
    others: Reverse<usize>,
}

struct NearMiss<'a> {
    nearness: Nearness,
    clause: &'a Clause,
    binding: Binding,
    failing: usize,
}

/// None if the instance says nothing about the focus, or uses one atom twice.
fn nearness(world: &mut World, clause: &Clause, binding: &Binding, failing: usize, focus: &Focus) -> Option<Nearness> {
    let (mut atoms, mut plain) = (BTreeSet::new(), BTreeSet::new());
    for part in &clause.parts {
        let own = world.true_atoms(part, binding);
        let is_repeated = |fact: &Fact| !fact.is_in(&world.input) && !plain.insert(fact.clone());
        if part.form == Form::Atom && own.first().is_some_and(is_repeated) && world.is_guessed(&own[0].predicate) {
            return None;
        }
        atoms.extend(own);
    }
    let part = &clause.parts[failing];
    atoms.extend(behind_helper(world, part, binding).into_iter().filter(|fact| focus.facts.contains(fact)));
    let covered = focus.facts.iter().filter(|fact| atoms.contains(fact)).count();
    let is_about = part.formula.predicates().iter().any(|own| focus.predicates.contains(own));
    let is_by_rule = part.form != Form::Atom || part.patterns.iter().all(|own| !world.is_guessed(&own.predicate));
    let others = Reverse(atoms.len() - covered);
    let nearness =
        Nearness { covered, is_by_rule, is_suspect: false, is_constraint: part.form != Form::Bounds, others };
    (covered > 0 || (is_about && is_by_rule)).then_some(nearness)
}

/// For a false atom of a helper predicate: the true atoms in the rule that comes closest to deriving it.
fn behind_helper(world: &mut World, part: &Part, binding: &Binding) -> Vec<Fact> {
    let atom = (part.form == Form::Atom).then(|| world.only_atom(part, binding)).flatten();
    let Some(atom) = atom.filter(|own| !own.is_in(&world.atoms) && !world.is_guessed(&own.predicate)) else {
        return Vec::new();
    };
    let reason = Inquiry::new(world).atom(&atom);
    let is_near = reason.children.iter().filter(|child| !child.holds).count() == 1;
    reason.children.into_iter().filter(|child| is_near && child.holds).filter_map(|child| child.fact).collect()
}

fn nearest_miss<'a>(
    world: &mut World,
    clauses: &'a [Clause],
    focus: &Focus,
    is_suspect: &dyn Fn(&Span) -> bool,
) -> Option<NearMiss<'a>> {
    let mut misses = Vec::new();
    for clause in clauses.iter().filter(|clause| clause.head.is_none()) {
        for (failing, part) in clause.parts.iter().enumerate() {
            let rest = clause.parts.iter().filter(|other| !std::ptr::eq(*other, part));
            let in_focus = |binding: &Binding| {
                let is_in_focus = |value| focus.facts.iter().any(|fact| fact.arguments.contains(value));
                Reverse(binding.iter().filter(|(_, value)| is_in_focus(value)).count())
            };
            let instances = world.instances(clause, None, rest).into_iter().sorted_by_key(in_focus);
            for binding in instances.take(MOST_INSTANCES) {
                let near = nearness(world, clause, &binding, failing, focus);
                let near = near.filter(|_| world.evaluator.excludes(bound(&part.formula, &binding)));
                let nearness = near.map(|near| Nearness { is_suspect: is_suspect(&clause.span), ..near });
                misses.extend(nearness.map(|nearness| NearMiss { nearness, clause, binding, failing }));
            }
        }
    }
    misses.into_iter().min_by_key(|miss| Reverse(miss.nearness))
}

/// Why a program has an answer set with the focus in it, the likeliest cause first.
pub fn acceptance(world: &mut World, focus: &Focus, is_suspect: &dyn Fn(&Span) -> bool) -> Vec<(Effect, Reason)> {
    let clauses = world.clauses.clone();
    let known = focus.facts.iter().filter(|fact| world.atoms.contains_key(&fact.predicate)).collect_vec();
    let true_count = known.iter().filter(|fact| fact.is_in(&world.atoms)).count();
    let reasons = known.into_iter().take(MOST_ATOMS).map(|fact| Inquiry::new(world).atom(fact)).collect_vec();
    let effect = |reason: Reason| (if reason.holds { Effect::Derives } else { Effect::DoesNotDerive }, reason);
    let is_guess = |reason: &Reason| matches!(reason.ground, Ground::Chosen(_) | Ground::NotChosen(_));
    let (guessed, derived): (Vec<_>, Vec<_>) = reasons.into_iter().partition(is_guess);

    // A constraint that is about a part of the focus only was written for something else.
    let miss = nearest_miss(world, &clauses, focus, is_suspect).filter(|miss| {
        miss.nearness.covered >= true_count.min(2) && (miss.nearness.is_by_rule || miss.nearness.covered > 1)
    });
    let is_joint = miss.as_ref().is_some_and(|miss| miss.nearness.covered > 1);
    let near = miss.map(|miss| {
        (Effect::NearlyRejects, Inquiry::new(world).constraint(miss.clause, &miss.binding, &[miss.failing]))
    });
    let derived = derived.into_iter().sorted_by_key(|reason| (reason.holds, Reverse(reason.all().len()))).map(effect);
    let guessed = guessed.into_iter().filter(|_| !is_joint).map(effect);
    if is_joint { near.into_iter().chain(derived).collect() } else { derived.chain(near).chain(guessed).collect() }
}
