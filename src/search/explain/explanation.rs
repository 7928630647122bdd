//! All that can be said about one counterexample.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use super::cause::{self, Cause, Focus};
use super::clause::{Clause, clauses, printed};
use super::fact::{self, Fact, listed, tables};
use super::picture::{self, Picture};
use super::reason::{Ground, Inquiry, Reason};
use super::world::{Evaluator, Given, World};
use super::{graph, statement};
use crate::meaning::claim::{Claim, Files, Kind, Sentence, Side};
use crate::meaning::logic::{Predicate, Value};
use crate::meaning::model::{Atoms, Counterexample, Grounder, Setting};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::program::{Program, Rule, shown_term};

const MOST_GUESSES: usize = 16;
const MOST_STORIES: usize = 200;

#[derive(Clone)]
pub struct Question {
    claim: Arc<Claim>,
    /// One for each side of the claim.
    programs: Arc<[Program]>,
    pub example: Arc<Counterexample>,
    pub cancelled: Arc<AtomicBool>,
}

#[derive(Default)]
pub struct Explanation {
    /// The likeliest first.
    pub causes: Vec<Cause>,
    pub output: Vec<Fact>,
    /// The atoms, true or false, that the counterexample turns on.
    pub focus: Vec<Fact>,
    pub pictures: Vec<Picture>,
    pub rival: Option<Rival>,
    /// In Graphviz's language.
    pub graph: Option<String>,
}

impl Explanation {
    /// Where to look first.
    pub fn place(&self) -> Option<&Span> {
        let cause = self.causes.first()?;
        cause.failing().and_then(|part| part.written.as_ref()).or(cause.rules().first().copied())
    }
}

/// What the program that lacks the output makes of the same input and the same guesses.
pub struct Rival {
    pub program: String,
    pub output: Vec<Fact>,
    /// The constraint that rejects that too.
    pub rejected_by: Option<Span>,
}

/// Why one atom is true or false in one program.
pub struct Story {
    pub program: String,
    pub reason: Reason,
}

/// One program, as it was written.
struct Reading {
    name: String,
    program: Program,
    clauses: Rc<[Clause]>,
    /// The counterexample's atoms of those outputs that are the program's own predicates.
    output: Atoms,
}

/// A counterexample's atoms as values.
struct Scene<'a> {
    question: &'a Question,
    input: Atoms,
    output: Atoms,
    values: Vec<Value>,
    like: Grounder,
    /// The statement that it breaks, unless it is an output that a program lacks.
    broken: Option<&'a Sentence>,
}

fn with_empty<'a>(mut atoms: Atoms, predicates: impl Iterator<Item = &'a Predicate>) -> Atoms {
    predicates.for_each(|predicate| _ = atoms.entry(predicate.clone()).or_default());
    atoms
}

fn squeezed(rule: &Span) -> String {
    rule.text().split_whitespace().collect()
}

impl<'a> Scene<'a> {
    fn new(question: &'a Question) -> Option<Self> {
        let Question { claim, example, cancelled, .. } = question;
        let input = with_empty(tables(&fact::facts(&example.input)?), claim.interface.inputs.keys());
        let output = with_empty(tables(&fact::facts(&example.output)?), claim.interface.outputs.keys());
        let values = fact::values(example.placeholders.iter().map(|(_, value)| value))?;

        let mentioned = input.values().chain(output.values()).flatten().flatten().chain(&values).cloned();
        let guesses = mentioned.chain([0, 1].map(Value::integer)).unique().take(MOST_GUESSES).collect();
        let vocabulary = Setting::new(claim, example.direction, &[], cancelled.clone()).ok()?.vocabulary;
        let like = Grounder::new(vocabulary, values.clone(), guesses, 0);

        let is_at = |sentence: &&Sentence| {
            let span = &sentence.span;
            example.fault.spans.iter().any(|own| own.start == span.start && own.source.path == span.source.path)
        };
        Some(Self { question, input, output, values, like, broken: claim.sentences.iter().find(is_at) })
    }

    fn read(&self, side: Option<&Side>) -> Option<Reading> {
        let Question { claim, programs, .. } = self.question;
        let side = side.filter(|_| claim.kind != Kind::StrongEquivalence)?;
        let mut program = programs.get(claim.sides.iter().position(|own| std::ptr::eq(own, side))?)?.clone();
        // Its rules alone would tell a wrong story.
        if !program.unmodelled.is_empty() || program.rules.iter().any(|rule| rule.part.is_some()) {
            return None;
        }
        program.rules.retain(|rule| !rule.is_external);

        // An output that `#show` prints is another thing than the program's predicate of that name.
        let own: BTreeSet<_> = program.rules.iter().flat_map(Rule::atoms).map(|atom| &atom.predicate).collect();
        let shown = program.rules.iter().flat_map(Rule::heads).filter_map(|(atom, _)| printed(atom));
        let shadowed: BTreeSet<_> = shown.map(|atom| atom.predicate).filter(|shown| own.contains(shown)).collect();
        let is_printed = |predicate: &Predicate| !own.contains(predicate) && self.output.contains_key(predicate);
        let mut output = self.output.clone();
        output.retain(|predicate, _| !shadowed.contains(predicate) && *predicate != shown_term());

        let rules = program.rules.iter().map(|rule| clauses(rule, &claim.interface.names, is_printed));
        let clauses = rules.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect();
        Some(Reading { name: side.source.name.clone(), clauses, output, program })
    }

    fn having(&self) -> Option<Reading> {
        self.read(self.question.claim.premise_side(self.question.example.has_output))
    }

    fn lacking(&self) -> Option<Reading> {
        self.read(self.question.claim.goal_side(self.question.example.has_output).filter(|_| self.broken.is_none()))
    }

    fn given(&'a self, reading: &'a Reading) -> Given<'a> {
        Given { input: &self.input, output: &reading.output, like: &self.like }
    }

    fn world(&self, reading: &Reading) -> World {
        World::with_output(reading.clauses.clone(), &self.given(reading))
    }

    fn focus_of(&self, sentence: &Sentence, world: Option<&World>) -> Focus {
        let mut atoms = world.map(|world| world.atoms.clone()).unwrap_or_default();
        atoms.retain(|predicate, _| !self.like.vocabulary.definitions.contains_key(predicate));
        atoms.extend(self.input.clone().into_iter().chain(self.output.clone()));
        let is_derived = |predicate: &Predicate| atoms.contains_key(predicate) && !self.input.contains_key(predicate);
        statement::focus(&mut Evaluator::new(&self.like, &atoms), &sentence.formula, is_derived)
    }

    fn rival(&self, reading: &Reading) -> Option<Rival> {
        let mut world = World::with_guesses(reading.clauses.clone(), &self.given(reading));
        let tables = reading.output.keys().map(|own| Some((own.clone(), world.atoms.get(own)?.clone())));
        let output = tables.collect::<Option<Atoms>>().filter(|_| reading.output == self.output)?;
        let mut constraints = reading.clauses.iter().filter(|clause| clause.head.is_none());
        let rejecting = constraints.find(|clause| !world.instances(clause, None, &clause.parts).is_empty());
        let rejected_by = rejecting.map(|clause| clause.span.clone());
        (output != self.output).then(|| Rival {
            program: reading.name.clone(),
            output: listed(&output).collect(),
            rejected_by,
        })
    }
}

impl Question {
    pub fn new(claim: &Arc<Claim>, files: &Files, example: &Arc<Counterexample>) -> Self {
        let programs = files.programs.iter().map(|(_, program)| program.clone()).collect();
        Self { claim: claim.clone(), programs, example: example.clone(), cancelled: Arc::default() }
    }

    /// As much as can be worked out with a bounded effort.
    pub fn explain(&self) -> Explanation {
        let Some(scene) = Scene::new(self) else { return Explanation::default() };
        let (having, lacking) = (scene.having(), scene.lacking());
        let mut world = having.as_ref().map(|reading| scene.world(reading));
        let cause = |reading: &Reading, (effect, reason)| Cause { effect, program: reading.name.clone(), reason };

        let rejection = lacking
            .as_ref()
            .and_then(|reading| Some(cause(reading, cause::rejection(&mut scene.world(reading), &reading.output)?)));
        let focus = match (scene.broken, &rejection) {
            (Some(sentence), _) => scene.focus_of(sentence, world.as_ref()),
            (_, Some(rejection)) => Focus::of(&rejection.reason, &scene.output),
            _ => Focus::default(),
        };
        let mut causes = Vec::from_iter(rejection);
        if let Some((reading, world)) = having.as_ref().zip(world.as_mut()) {
            let others = lacking.iter().flat_map(|other| &other.program.rules);
            let shared: BTreeSet<_> = others.map(|rule| squeezed(&rule.span)).collect();
            let found = cause::acceptance(world, &focus, &|rule| !shared.contains(&squeezed(rule)));
            causes.extend(found.into_iter().map(|found| cause(reading, found)));
        }
        // Of two programs, the last is the one being worked on.
        let last = self.claim.sides.last().map(|side| &side.source.name);
        // A free choice, or the lack of any rule, says least.
        let is_idle = |cause: &Cause| {
            cause.rules().is_empty() || matches!(cause.reason.ground, Ground::Chosen(_) | Ground::NotChosen(_))
        };
        causes.sort_by_key(|cause| (is_idle(cause), Some(&cause.program) != last));

        let (input, output) = (listed(&scene.input).collect_vec(), listed(&scene.output).collect_vec());
        let timed = having.iter().chain(&lacking).flat_map(|reading| picture::timed(&reading.program)).collect();
        Explanation {
            causes,
            pictures: picture::pictures(&output, &focus.facts, &timed, &scene.values),
            rival: lacking.as_ref().filter(|_| having.is_some()).and_then(|reading| scene.rival(reading)),
            graph: graph::dot(&input, &output, &focus.facts),
            focus: focus.facts,
            output,
        }
    }

    /// A tree for each atom in `first`, then for the other outputs and the hidden atoms.
    pub fn stories(&self, first: &[Fact]) -> Vec<Story> {
        let Some(scene) = Scene::new(self) else { return Vec::new() };
        let mut stories = Vec::new();
        for reading in [scene.having(), scene.lacking()].into_iter().flatten() {
            let mut world = scene.world(&reading);
            let known = first.iter().filter(|fact| world.atoms.contains_key(&fact.predicate)).cloned();
            let all = known.chain(listed(&reading.output)).chain(listed(&world.atoms)).unique();
            let facts = all.filter(|fact| !fact.is_in(&scene.input)).take(MOST_STORIES).collect_vec();
            let story = |fact| Story { program: reading.name.clone(), reason: Inquiry::new(&mut world).atom(fact) };
            stories.extend(facts.iter().map(story));
        }
        stories.sort_by_key(|story| !story.reason.fact.as_ref().is_some_and(|fact| first.contains(fact)));
        stories
    }
}
