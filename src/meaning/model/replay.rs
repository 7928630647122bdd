//! Counterexamples on the word of clingo, which reads the user's own text.
//!
//! clingo answers one question: whether a program has an answer set with a given output. Assumptions
//! and specs are evaluated here, and our reading of a program serves only to name the rule at fault.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use super::atoms::Atoms;
use super::checker::Counterexample;
use super::description::{CostDifference, Description, Fault, witnesses};
use super::fuel::Fueled;
use super::ground::{Grounder, Tuple};
use super::listing::{Listing, as_given, compared, given, preamble};
use super::setting::Setting;
use super::target::{Stake, Target};
use crate::meaning::claim::{Claim, Direction, FileKind, Kind, Side};
use crate::meaning::logic::{Formula, Predicate, Value};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::program::shown_term;
use crate::meaning::syntax::spec::Role;

const CONFIRMING_FUEL: usize = 4_000_000;
const EXPLAINING_FUEL: usize = 200_000;

/// A priority, and the cost at it.
pub type Price = (i32, i32);

pub trait Oracle {
    /// Whether the program, with `added`, has an answer set with exactly this output, and with these costs.
    /// None if clingo cannot tell.
    fn has(&self, program: &Listing, added: &str, output: &[String], costs: &[Price]) -> Option<bool>;
}

/// What is given to a program.
#[derive(Clone, Debug, Default)]
pub struct Instance {
    /// Of the placeholders.
    pub values: Tuple,
    /// Each is an atom.
    pub facts: Vec<Value>,
    /// For strong equivalence: rules, each a head and a body of one atom.
    pub rules: Vec<(Value, Value)>,
}

impl Instance {
    fn statements(&self, claim: &Claim) -> Vec<String> {
        let rules = self.rules.iter().map(|(head, body)| format!("{head} :- {body}."));
        self.facts.iter().map(|fact| format!("{}.", as_given(claim, fact))).chain(rules).collect()
    }

    pub fn text(&self, claim: &Claim) -> String {
        preamble(claim, self.values.iter()) + &self.statements(claim).join("\n")
    }
}

/// What a search takes for a difference. None of it is trusted.
#[derive(Clone)]
pub struct Candidate {
    /// The direction whose premises have the output.
    pub has_output: Direction,
    pub instance: Instance,
    pub output: Vec<Value>,
    /// If both programs have the output: what they pay for it, at each priority.
    pub costs: Vec<CostDifference>,
    pub telling: Option<Vec<String>>,
}

pub enum Replay {
    Confirmed(Box<Counterexample>),
    Denied,
    Unknown,
}

pub struct Replayer<'a> {
    pub claim: &'a Claim,
    /// One for each side.
    pub listings: &'a [Listing],
    pub oracle: &'a dyn Oracle,
}

impl Replayer<'_> {
    /// Has clingo run a counterexample. Unless it `is_difference`, it claims only to be a model of the premises.
    pub fn replay(&self, example: &Counterexample, is_difference: bool) -> Replay {
        if self.claim.kind == Kind::StrongEquivalence && !is_difference {
            return Replay::Unknown;
        }
        self.run(example.0.clone(), is_difference && !example.breaks_property(self.claim), false)
    }

    /// A counterexample, if the instance is one that the claim is about, and the sides differ on it as proposed.
    pub fn confirm(&self, candidate: &Candidate) -> Replay {
        let Ok(Some(description)) = self.describe(candidate) else { return Replay::Unknown };
        let mut example = match self.run(description, true, true) {
            Replay::Confirmed(example) => example,
            other => return other,
        };
        example.0.costs.retain(|own| own.given != own.wanted);
        let goal_side = self.claim.goal_side(candidate.has_output);
        if let Some(fault) = goal_side.and_then(|side| Fault::of_costs(side, &example.costs)) {
            example.0.fault = fault;
        } else if self.claim.kind == Kind::StrongEquivalence {
            let Some(direction) = self.failing_direction(candidate, &example) else { return Replay::Unknown };
            example.0.direction = direction;
        } else if let Some(side) = goal_side {
            example.0.fault = self.blame(side, candidate).unwrap_or_default();
        }
        Replay::Confirmed(example)
    }

    /// A goal that is sure to fail on a confirmed candidate, among those at the place of its fault.
    pub fn broken_goal<'t>(
        &self,
        candidate: &Candidate,
        example: &Counterexample,
        goals: &'t [Target],
    ) -> Option<&'t Target> {
        let is_at_fault = |span: &Span| {
            example.fault.spans.iter().any(|own| own.start == span.start && own.source.path == span.source.path)
        };
        let mut suspects = goals.iter().filter(|goal| goal.stake == Stake::Claim && goal.spans.iter().any(is_at_fault));
        let mut fixed = suspects.clone().next().and_then(|_| self.as_we_read_it(candidate))?;
        suspects.find(|goal| fixed.is_sure(Formula::clone(&goal.formula).negate()))
    }

    /// Whether the placeholders have their sorts, and the assumptions are sure to hold.
    pub fn admits(&self, direction: Direction, instance: &Instance) -> bool {
        matches!(self.assume(direction, instance, &[], &[]), Ok(Some(_)))
    }

    /// Whether the claim's formulas leave it to clingo alone to make this a counterexample.
    pub fn is_promising(&self, candidate: &Candidate) -> bool {
        matches!(self.describe(candidate), Ok(Some(_)))
    }

    fn listing(&self, direction: Direction) -> Option<&Listing> {
        let side = self.claim.premise_side(direction)?;
        self.claim.sides.iter().zip(self.listings).find_map(|(own, listing)| std::ptr::eq(own, side).then_some(listing))
    }

    fn watched(&self, direction: Direction) -> impl Iterator<Item = &Predicate> {
        self.listing(direction).into_iter().flat_map(|listing| &listing.watched)
    }

    /// `with_private` says that the description lists all the private atoms that properties are about.
    fn run(&self, description: Description, is_difference: bool, with_private: bool) -> Replay {
        let Description { placeholders, input, rules, output, private, has_output, costs, .. } = &description;
        let statements = match self.claim.kind {
            Kind::StrongEquivalence => rules.join("\n"),
            _ => input.iter().map(|fact| format!("{}.", as_given(self.claim, fact))).join("\n"),
        };
        let added = preamble(self.claim, placeholders.iter().map(|(_, value)| value)) + &statements;
        let (holder, other) =
            (self.listing(*has_output), self.listing(has_output.reversed()).filter(|_| is_difference));
        let Some((given, wanted)) = prices(costs, |own| &own.given).zip(prices(costs, |own| &own.wanted)) else {
            return Replay::Unknown;
        };
        if holder.or(other).is_none() || has_wide_numeral(&added) || output.iter().any(|atom| has_wide_numeral(atom)) {
            return Replay::Unknown;
        }

        let holder_has = |program: &Listing| match with_private {
            true => self.oracle.has(&program.for_properties(), &added, &[&output[..], private].concat(), &given),
            false => self.oracle.has(program, &added, output, &given),
        };
        let other_has = |prices: &[Price]| other.map(|program| self.oracle.has(program, &added, output, prices));
        match holder.map(holder_has) {
            Some(None) => return Replay::Unknown,
            Some(Some(false)) => return Replay::Denied,
            Some(Some(true)) | None => {}
        }
        match other_has(&given) {
            Some(Some(true)) if costs.is_empty() => return Replay::Denied,
            // The costs may still differ at a priority that is not listed.
            Some(Some(true) | None) => return Replay::Unknown,
            Some(Some(false)) | None => {}
        }
        if !costs.is_empty() && other_has(&wanted) != Some(Some(true)) {
            return Replay::Unknown;
        }
        Replay::Confirmed(Box::new(Counterexample(Description { replayed: true, ..description })))
    }

    /// A grounder in which just these atoms are true, unless the instance is none of the claim's. The private
    /// predicates of the programs in `derived` follow their definitions, and nothing is known of the others.
    fn assume(
        &self,
        direction: Direction,
        instance: &Instance,
        output: &[Value],
        derived: &[&Side],
    ) -> Fueled<Option<Fixed>> {
        let (claim, names) = (self.claim, &self.claim.interface.names);
        let sorts = names.placeholders.values();
        let values_fit = instance.values.len() == sorts.len()
            && instance.values.iter().zip(sorts).all(|(value, sort)| value.has_sort(*sort));
        // clingo would put its value for the name of a constant.
        let taken: BTreeSet<_> = names.taken().map(|name| Value::function(name, Vec::new())).collect();
        let atoms = instance.facts.iter().chain(instance.rules.iter().flat_map(|(head, body)| [head, body]));
        let is_literal = !atoms.flat_map(arguments).chain(&instance.values).any(|value| mentions(value, &taken));

        let is_strong = claim.kind == Kind::StrongEquivalence;
        let shown = compared(claim).into_iter().chain(self.watched(direction)).collect();
        let Some((mut atoms, outputs)) = tables(given(claim), &instance.facts).zip(tables(shown, output)) else {
            return Ok(None);
        };
        if !values_fit || !is_literal || !(is_strong || instance.rules.is_empty()) {
            return Ok(None);
        }
        atoms.extend(outputs);

        let setting = Setting::new(claim, direction, derived, Arc::default())?;
        let blank = Grounder::new(setting.vocabulary.clone(), instance.values.clone(), guesses(&atoms).into(), 0);
        add_inductive(claim, &blank, &mut atoms)?;
        let mut grounder = blank.with_only(&atoms, CONFIRMING_FUEL);
        // These tables are not those of two worlds, so with strong equivalence no assumption is ever sure.
        let needs_premises = !is_strong || !setting.stated.is_empty();
        for premise in setting.premises().filter(|_| needs_premises) {
            if !grounder.is_sure(premise)? {
                return Ok(None);
            }
        }
        Ok(Some(Fixed { setting, grounder, atoms }))
    }

    /// None unless the assumptions hold, and the specs are sure to hold or to fail as the candidate needs.
    fn describe(&self, candidate: &Candidate) -> Fueled<Option<Description>> {
        let (claim, Candidate { has_output: direction, instance, output, costs, telling }) = (self.claim, candidate);
        let Some(mut fixed) = self.assume(*direction, instance, output, &[])? else { return Ok(None) };

        let stated = claim.with_role(Role::Spec).chain(claim.with_role(Role::Property));
        if !costs.is_empty() && claim.costs.is_none() {
            return Ok(None);
        }
        let mut specs = stated.filter(|spec| spec.holds_in(*direction));
        let mut fault = Fault::default();
        if claim.premise_side(*direction).is_none() {
            if !specs.all(|spec| fixed.is_sure(spec.formula.clone())) {
                return Ok(None);
            }
        } else if claim.goal_side(*direction).is_none() {
            let Some(broken) = specs.find(|spec| fixed.is_sure(spec.formula.clone().negate())) else { return Ok(None) };
            fault =
                Fault::of_statement(claim, &mut fixed.grounder, &broken.formula, std::slice::from_ref(&broken.span));
        }

        let mut description = Description::new(claim, *direction, &instance.values, &fixed.atoms, fault);
        let is_watched = |atom: &&Value| self.watched(*direction).any(|own| predicate_of(atom).as_ref() == Some(own));
        description.private = output.iter().filter(is_watched).map(ToString::to_string).collect();
        description.output = output.iter().filter(|atom| !is_watched(atom)).map(ToString::to_string).collect();
        description.telling.clone_from(telling);
        description.costs.clone_from(costs);
        if claim.kind == Kind::StrongEquivalence {
            description.input = instance.facts.iter().map(ToString::to_string).collect();
            description.rules = instance.statements(claim);
        }
        Ok(Some(description))
    }

    /// If the answer set is not even a model of the other program, that program's rules do not follow. Otherwise
    /// it has a smaller model in here-and-there, which the rules of the first do not allow.
    fn failing_direction(&self, candidate: &Candidate, example: &Description) -> Option<Direction> {
        let facts = Instance { facts: candidate.output.clone(), ..candidate.instance.clone() };
        let other = self.listing(candidate.has_output.reversed())?;
        let is_model = self.oracle.has(other, &facts.text(self.claim), &example.output, &[])?;
        Some(if is_model { candidate.has_output.reversed() } else { candidate.has_output })
    }

    /// The rule that forbids the output.
    fn blame(&self, side: &Side, candidate: &Candidate) -> Option<Fault> {
        Fault::of_public_rules(self.claim, &mut self.as_we_read_it(candidate)?.grounder, side)
    }

    /// The candidate, with the private atoms of the goal program where its definitions settle them.
    fn as_we_read_it(&self, candidate: &Candidate) -> Option<Fixed> {
        if !self.claim.is_exact() {
            return None;
        }
        let derived = self.claim.goal_side(candidate.has_output).filter(|side| side.determines_private());
        let mut fixed =
            self.assume(candidate.has_output, &candidate.instance, &candidate.output, derived.as_slice()).ok()??;
        fixed.grounder.fuel = EXPLAINING_FUEL;
        Some(fixed)
    }
}

/// An instance with an output.
struct Fixed {
    setting: Setting,
    /// Of the public predicates, exactly `atoms` are true in it.
    grounder: Grounder,
    atoms: Atoms,
}

impl Fixed {
    fn is_sure(&mut self, formula: Formula) -> bool {
        self.setting.compile(formula).and_then(|compiled| self.grounder.is_sure(&compiled)).unwrap_or(false)
    }
}

/// None if a number is beyond clingo.
fn prices(costs: &[CostDifference], cost: impl Fn(&CostDifference) -> &Value) -> Option<Vec<Price>> {
    let number = |value: &Value| i32::try_from(value.as_integer()?).ok();
    costs.iter().map(|own| number(&own.priority).zip(number(cost(own)))).collect()
}

fn arguments(value: &Value) -> &[Value] {
    if let Value::Function { arguments, .. } = value { arguments } else { &[] }
}

fn mentions(value: &Value, names: &BTreeSet<Value>) -> bool {
    names.contains(value)
        || names.contains(&value.clone().minus())
        || arguments(value).iter().any(|argument| mentions(argument, names))
}

fn predicate_of(atom: &Value) -> Option<Predicate> {
    let Value::Function { negative, name, arguments } = atom else { return None };
    Some(Predicate::new(format!("{}{name}", if *negative { "-" } else { "" }), arguments.len()))
}

/// The least solution of the inductive definitions, by adding what is sure to follow. Whether that is
/// all of it shows when the premises are evaluated.
fn add_inductive(claim: &Claim, like: &Grounder, atoms: &mut Atoms) -> Fueled<()> {
    let mut fuel = CONFIRMING_FUEL;
    for block in claim.inductive.iter().filter(|block| block.file != FileKind::Lemmas) {
        atoms.extend(block.definitions.iter().map(|own| (own.predicate.clone(), BTreeSet::new())));
        let mut is_growing = true;
        while std::mem::take(&mut is_growing) {
            let mut grounder = like.with_only(atoms, fuel);
            grounder.burn(1 + atoms.values().map(BTreeSet::len).sum::<usize>())?;
            for definition in &block.definitions {
                for tuple in witnesses(&mut grounder, definition.body.clone(), &definition.arguments)? {
                    is_growing |= atoms.entry(definition.predicate.clone()).or_default().insert(tuple);
                }
            }
            fuel = grounder.fuel;
        }
    }
    Ok(())
}

/// A table for each of the predicates. None if some atom is of another, unless `#show/1` takes it.
fn tables(predicates: BTreeSet<&Predicate>, values: &[Value]) -> Option<Atoms> {
    let mut atoms: Atoms = predicates.into_iter().map(|predicate| (predicate.clone(), BTreeSet::new())).collect();
    for value in values {
        match predicate_of(value).and_then(|predicate| atoms.get_mut(&predicate)) {
            Some(table) => table.insert(arguments(value).to_vec()),
            None => atoms.get_mut(&shown_term())?.insert(vec![value.clone()]),
        };
    }
    Some(atoms)
}

/// Values to try where a quantifier needs a witness that no atom gives.
fn guesses(atoms: &Atoms) -> Vec<Value> {
    let plain = [0, 1, -1, 2].map(Value::integer).into_iter().chain([Value::function("a", Vec::new())]);
    plain.chain(atoms.values().flatten().flatten().cloned()).unique().take(24).collect()
}

fn has_wide_numeral(text: &str) -> bool {
    text.split(|letter: char| !letter.is_ascii_digit())
        .any(|digits| !digits.is_empty() && digits.parse::<i32>().is_err())
}
