//! Every way in which a formula becomes a premise. The fields are private, so there is no other.

use std::sync::Arc;

use itertools::Itertools;

use super::item::Item;
use super::options::Options;
use crate::meaning::claim::{Claim, Direction, Sentence};
use crate::meaning::logic::induction::Induction;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Key, Predicate, Term, Tuples, Variable};
use crate::meaning::model::FiniteInput;
use crate::meaning::schema::finiteness::{Finiteness, Ground};
use crate::meaning::schema::laws::Law;
use crate::meaning::schema::minimality::{Invariant, Part};
use crate::meaning::schema::well_order::{self, End};
use crate::meaning::syntax::Span;
use crate::meaning::translate::{Definition, here_implies_there};

/// A formula, classical and closed, with its fingerprint.
#[derive(Clone, Debug)]
pub struct Keyed {
    formula: Arc<Formula>,
    key: Key,
}

impl From<Formula> for Keyed {
    fn from(formula: Formula) -> Self {
        Self { key: Key::of(&formula), formula: Arc::new(formula) }
    }
}

impl Keyed {
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    pub fn key(&self) -> Key {
        self.key
    }
}

#[derive(Clone, Debug)]
pub struct Premise {
    content: Keyed,
    /// The earlier steps that establish it. Empty if it is given.
    needs: Vec<usize>,
    /// Set if the formula is this definition.
    definition: Option<Arc<Definition>>,
    /// Set if the formula says that this part is minimal.
    part: Option<Arc<Part>>,
    pub label: String,
    pub span: Option<Span>,
}

/// The ways that only a plan can take.
impl Premise {
    fn new(formula: Formula, label: String, span: Option<&Span>, options: Options) -> Self {
        Self {
            content: options.tidy(formula).into(),
            needs: Vec::new(),
            definition: None,
            part: None,
            label,
            span: span.cloned(),
        }
    }

    /// The user assumes it, or calls it an axiom.
    pub(super) fn stated(claim: &Claim, sentence: &Sentence, options: Options) -> Self {
        let Sentence { role, formula, span, .. } = sentence;
        Self::new(claim.classical(formula.clone()), format!("{} at {span}", role.word()), Some(span), options)
    }

    /// The side that a direction starts from says it: a spec, a rule, or part of a completion.
    pub(super) fn given(claim: &Claim, item: Item, options: Options) -> Self {
        let label = format!("{} at {}", item.kind.word(), item.spans.iter().join(", "));
        match (item.definition, item.part) {
            (Some(definition), _) => Self::defining(definition, item.formula, options),
            (_, Some(part)) => Self::minimal(Arc::unwrap_or_clone(part), options),
            _ => Self::new(claim.classical(item.formula), label, item.spans.first(), options),
        }
    }

    /// The part is the premise side's, or is defined as its least solution. Its rules hold, and it is minimal among all subsets.
    pub(super) fn minimal(part: Part, options: Options) -> Self {
        let (formula, label) =
            (Formula::and([part.rules(), part.minimality()]), format!("minimality of {}", part.name()));
        let premise = Self::new(formula, label, part.spans.first(), options);
        Self { part: Some(Arc::new(part)), ..premise }
    }

    /// The claim leaves the private predicate to us, and this is its value.
    pub(super) fn witness(witness: Definition, options: Options) -> Self {
        let (label, formula) = (format!("witness for {}", witness.predicate), witness.formula());
        Self { label, ..Self::defining(witness, formula, options) }
    }

    /// It gives a meaning to a predicate of which nothing else is assumed, in terms that do not lead back to it.
    pub(super) fn defining(definition: Definition, formula: Formula, options: Options) -> Self {
        let label = format!("definition of {}", definition.predicate);
        let premise = Self::new(formula, label, definition.spans.first(), options);
        Self { definition: Some(Arc::new(definition)), ..premise }
    }

    /// In here-and-there, what holds here holds there.
    pub(super) fn persistence(predicate: &Predicate, options: Options) -> Self {
        Self::new(here_implies_there(predicate), format!("{predicate} here is {predicate} there"), None, options)
    }

    /// The claim is about finite inputs. No prover is offered it: only [`Instance::finite_sets`] rests on it.
    pub(super) fn finite_inputs(claim: &Claim, direction: Direction) -> Self {
        let options = Options { no_simplify: true, ..Options::default() };
        Self::new(claim.finiteness(direction), "the inputs are finite".to_owned(), None, options)
    }

    /// These earlier steps prove it. It counts only as far as they do.
    pub(super) fn proved(content: Keyed, label: String, span: Option<&Span>, steps: Vec<usize>) -> Self {
        Self { content, needs: steps, definition: None, part: None, label, span: span.cloned() }
    }

    /// The same, where the steps have other places, or where it is to count only as far as they do.
    pub(super) fn needing(self, steps: Vec<usize>) -> Self {
        Self { needs: steps, ..self }
    }
}

/// An instance of a schema. Any tactic may make one, since it is true whatever the tactic chooses.
#[derive(Clone, Debug)]
pub struct Instance {
    content: Keyed,
    /// The premises from which it follows. Without any, it is true of all standard interpretations.
    grounds: Vec<Key>,
    /// The schema, in words.
    pub name: String,
    pub is_induction: bool,
    /// One of its grounds is that the inputs are finite.
    is_finite: bool,
}

/// The ways that are open to tactics.
impl Instance {
    /// Induction over the integers from some start.
    pub fn induction(induction: &Induction) -> Self {
        Self {
            content: induction.instance().into(),
            grounds: Vec::new(),
            name: "induction".into(),
            is_induction: true,
            is_finite: false,
        }
    }

    /// Induction along the rules of a part. None unless the premise says that one is minimal.
    pub fn rule_induction(minimality: &Premise, invariants: &[Invariant]) -> Option<Self> {
        let part = minimality.part()?;
        let (content, name) = (part.induction(invariants).into(), format!("induction on the rules of {}", part.name()));
        Some(Self { content, grounds: vec![minimality.key()], name, is_induction: true, is_finite: false })
    }

    /// The rules of a part, without the half of its completion that leads provers down endless chains.
    pub fn rules(minimality: &Premise) -> Option<Self> {
        let part = minimality.part()?;
        let (content, name) =
            (simplify(part.rules(), Logic::Classical).into(), format!("the rules of {}", part.name()));
        Some(Self { content, grounds: vec![minimality.key()], name, is_induction: false, is_finite: false })
    }

    /// A bounded set of integers has a least, or greatest, member.
    pub fn well_order(variable: &Variable, property: &Formula, bound: &Term, end: End) -> Option<Self> {
        let content = well_order::instance(variable, property, bound, end)?.into();
        Some(Self {
            content,
            grounds: Vec::new(),
            name: "well-ordering of the integers".into(),
            is_induction: true,
            is_finite: false,
        })
    }

    /// A law of counts and sums.
    pub fn law(law: &Law) -> Self {
        let (content, name) = (law.formula().clone().into(), format!("law: {}", law.name()));
        Self { content, grounds: Vec::new(), name, is_induction: false, is_finite: false }
    }

    /// For each set, that it is finite, if the premises show it. With an example of a finite input, they
    /// may take the inputs to be finite: that is then known not to contradict the assumptions.
    pub fn finite_sets(sets: &[&Tuples], premises: &[&Premise], example: Option<&FiniteInput>) -> Vec<Option<Self>> {
        let grounds = premises.iter().map(|own| Ground { key: own.key(), formula: own.formula(), part: own.part() });
        let inputs =
            example.into_iter().flat_map(|own| own.inputs().iter().map(|input| (input.clone(), own.premise())));
        let finiteness = Finiteness::new(&grounds.collect_vec(), inputs);
        let instance = |set: &&Tuples| {
            let grounds = finiteness.of_set(&set.variables, &set.body)?;
            let is_finite = example.is_some_and(|own| grounds.contains(&own.premise()));
            let name = if is_finite { "finite, as the inputs are" } else { "finite" }.to_owned();
            let (content, grounds) = (set.is_finite().closed().into(), grounds.into_iter().collect());
            Some(Self { content, grounds, name, is_induction: false, is_finite })
        };
        sets.iter().map(instance).collect()
    }
}

impl Premise {
    pub fn content(&self) -> &Keyed {
        &self.content
    }

    pub fn key(&self) -> Key {
        self.content.key
    }

    pub fn formula(&self) -> &Formula {
        &self.content.formula
    }

    pub fn needs(&self) -> &[usize] {
        &self.needs
    }

    pub fn part(&self) -> Option<&Part> {
        self.part.as_deref()
    }

    pub fn definition(&self) -> Option<&Definition> {
        self.definition.as_deref()
    }
}

impl Instance {
    pub fn content(&self) -> &Keyed {
        &self.content
    }

    pub fn rests_on_finite_inputs(&self) -> bool {
        self.is_finite
    }

    pub fn grounds(&self) -> &[Key] {
        &self.grounds
    }
}
