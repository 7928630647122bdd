//! A counterexample in the user's terms.

use itertools::Itertools;

use super::atoms::Atoms;
use super::fuel::Fueled;
use super::ground::{Grounder, Mode, Tuple};
use crate::meaning::claim::{Claim, Direction, Kind, Side};
use crate::meaning::logic::print::Printer;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Quantifier, Value, Variable, World};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::program::shown_term;
use crate::meaning::syntax::spec::Role;

const SHOWN_ATOMS: usize = 6;

/// Atoms, values and rules are in clingo's syntax.
#[derive(Clone, Debug)]
pub struct Description {
    pub direction: Direction,
    pub placeholders: Vec<(String, String)>,
    pub input: Vec<String>,
    pub output: Vec<String>,
    /// Private atoms, where a lemma is about them.
    pub private: Vec<String>,
    /// For strong equivalence: rules that, added to both programs, tell them apart.
    pub rules: Vec<String>,
    /// The direction whose premises have the output; for strong equivalence it may be the other one.
    pub has_output: Direction,
    pub fault: Fault,
    /// clingo itself has confirmed it.
    pub replayed: bool,
    /// A few literals of the output that the other program never has together; empty if it has no answer set.
    pub telling: Option<Vec<String>>,
    /// If both programs have the output: where they pay differently for it.
    pub costs: Vec<CostDifference>,
}

#[derive(Clone, Debug)]
pub struct CostDifference {
    pub priority: Value,
    /// What the program of the premises pays, and what the other does.
    pub given: Value,
    pub wanted: Value,
}

/// What the counterexample breaks.
#[derive(Clone, Debug, Default)]
pub struct Fault {
    pub spans: Vec<Span>,
    /// Continues a sentence that starts with the place.
    pub reason: String,
}

fn atom_text(predicate: &Predicate, tuple: &Tuple) -> String {
    if tuple.is_empty() {
        predicate.name.to_string()
    } else if *predicate == shown_term() {
        tuple[0].to_string()
    } else {
        format!("{}({})", predicate.name, tuple.iter().join(","))
    }
}

fn listed(atoms: &Atoms, wanted: impl Fn(&Predicate) -> bool) -> Vec<String> {
    let tables = atoms.iter().filter(|(predicate, _)| wanted(predicate));
    tables.flat_map(|(predicate, tuples)| tuples.iter().map(|tuple| atom_text(predicate, tuple))).collect()
}

/// Values of the variables that are sure to satisfy the formula, in a grounder whose atoms are fixed.
pub(super) fn witnesses(grounder: &mut Grounder, formula: Formula, variables: &[Variable]) -> Fueled<Vec<Tuple>> {
    let compiled = grounder.vocabulary.compile(&simplify(formula, Logic::Classical), variables)?;
    let solutions = grounder.solutions(&compiled, Mode::Sure)?;
    Ok(solutions
        .iter()
        .filter(|solution| grounder.circuit.is(solution.condition, true))
        .filter_map(|solution| solution.tuple())
        .unique()
        .collect())
}

pub(super) fn witness(grounder: &mut Grounder, formula: Formula, variables: &[Variable]) -> Option<Tuple> {
    witnesses(grounder, formula, variables).ok()?.into_iter().next()
}

impl Fault {
    /// Names values of the statement's outer variables for which it fails.
    pub(super) fn of_statement(claim: &Claim, grounder: &mut Grounder, formula: &Formula, spans: &[Span]) -> Self {
        let (variables, body) = formula.strip(Quantifier::Forall);
        let names = Printer::ascii(claim.dialect).names_of(formula, &variables);
        let values = witness(grounder, claim.classical(body.clone()).negate(), &variables).unwrap_or_default();
        let name = |(variable, printed): (&Variable, String)| {
            if variable.name.is_empty() { printed } else { variable.name.to_string() }
        };
        let pairs = variables
            .iter()
            .zip(names)
            .map(name)
            .zip(values)
            .map(|(name, value)| format!("{name} = {value}"))
            .join(", ");
        Self { spans: spans.to_vec(), reason: if pairs.is_empty() { pairs } else { format!("with {pairs}") } }
    }

    /// Finds the rule that derives too much, or the atom that no rule derives.
    pub(super) fn of_definition(grounder: &mut Grounder, side: &Side, predicate: &Predicate) -> Option<Self> {
        for rule in side.translation.derivations.iter().filter(|rule| rule.predicate == *predicate) {
            if let Some(tuple) =
                witness(grounder, Formula::and([rule.support(), rule.head().negate()]), &rule.arguments)
            {
                return Some(Self {
                    spans: vec![rule.span.clone()],
                    reason: format!("which derives {}", atom_text(predicate, &tuple)),
                });
            }
        }
        let definition = side.completion.definitions.iter().find(|definition| definition.predicate == *predicate)?;
        let tuple = witness(
            grounder,
            Formula::and([predicate.of(&definition.arguments), definition.body.clone().negate()]),
            &definition.arguments,
        )?;
        let spans = if definition.spans.is_empty() { vec![side.source.span(0..0)] } else { definition.spans.clone() };
        Some(Self { spans, reason: format!("as no rule derives {}", atom_text(predicate, &tuple)) })
    }

    /// Finds a public definition or a constraint that fails.
    pub(super) fn of_public_rules(claim: &Claim, grounder: &mut Grounder, side: &Side) -> Option<Self> {
        let mut definitions = side.public_definitions();
        definitions.find_map(|definition| Self::of_definition(grounder, side, &definition.predicate)).or_else(|| {
            let mut constraints = side.completion.constraints.iter();
            let broken = constraints.find(|own| witness(grounder, own.formula.clone().negate(), &[]).is_some())?;
            Some(Self::of_statement(claim, grounder, &broken.formula, std::slice::from_ref(&broken.span)))
        })
    }

    /// For an output that the completion allows only with these atoms, which the rules could do without.
    pub(super) fn of_loop(side: &Side, unfounded: &Atoms) -> Self {
        let is_in_it = |predicate: &Predicate| unfounded.get(predicate).is_some_and(|tuples| !tuples.is_empty());
        let is_looping = |predicate: &Predicate| {
            is_in_it(predicate)
                && side.dependencies.positive_cycles.iter().any(|cycle| cycle.component.contains(predicate))
        };
        let rules = side.translation.derivations.iter().filter(|rule| {
            is_looping(&rule.predicate) && rule.needs.iter().any(|need| need.positive && is_looping(&need.predicate))
        });
        let reason = format!("as only a loop supports {}", listed(unfounded, is_looping).join(" "));
        Self { spans: rules.map(|rule| rule.span.clone()).collect(), reason }
    }

    /// None if there is no difference.
    pub(super) fn of_costs(side: &Side, differences: &[CostDifference]) -> Option<Self> {
        let CostDifference { priority, given, wanted } = differences.first()?;
        let spans = side.translation.costs.iter().map(|cost| cost.span.clone()).collect_vec();
        let spans = if spans.is_empty() { vec![side.source.span(0..0)] } else { spans };
        Some(Self { spans, reason: format!("as the cost at priority {priority} is {wanted} and not {given}") })
    }

    pub(super) fn of_private_atoms(side: &Side) -> Self {
        let spans = side.dependencies.private_recursion().unwrap_or_default();
        Self { spans, reason: "as no choice of the private atoms gives an answer set".to_owned() }
    }
}

impl Description {
    pub(super) fn new(claim: &Claim, direction: Direction, values: &[Value], atoms: &Atoms, fault: Fault) -> Self {
        let interface = &claim.interface;
        let placeholders = interface
            .names
            .placeholders
            .keys()
            .zip(values)
            .map(|(name, value)| (name.to_string(), value.to_string()))
            .collect();
        let is_output =
            |predicate: &Predicate| predicate.world == World::There || interface.outputs.contains_key(predicate);
        let (input, output) =
            (listed(atoms, |predicate| interface.inputs.contains_key(predicate)), listed(atoms, is_output));
        Self {
            direction,
            placeholders,
            input,
            output,
            private: Vec::new(),
            rules: Vec::new(),
            has_output: direction,
            fault,
            replayed: false,
            telling: None,
            costs: Vec::new(),
        }
    }

    /// The private atoms that a false lemma is about, as far as they are few.
    pub(super) fn add_private(&mut self, claim: &Claim, grounder: &mut Grounder, lemma: &Formula) {
        for predicate in lemma
            .predicates()
            .into_iter()
            .filter(|predicate| claim.sides.iter().any(|side| side.private.contains(predicate)))
        {
            let arguments = predicate.fresh_arguments();
            let tuples = witnesses(grounder, predicate.of(&arguments), &arguments).unwrap_or_default();
            self.private.extend(tuples.iter().sorted().take(12).map(|tuple| atom_text(predicate, tuple)));
        }
    }

    /// If the goal program fails even there, the facts of there tell the programs apart. Otherwise
    /// the facts of here do, with rules by which the other atoms derive each other.
    pub(super) fn add_context(&mut self, atoms: &Atoms, fails_there: bool) {
        let here =
            if fails_there { self.output.clone() } else { listed(atoms, |predicate| predicate.world == World::Here) };
        let rest = self.output.iter().filter(|atom| !here.contains(atom)).collect_vec();
        let ring = rest
            .iter()
            .circular_tuple_windows()
            .filter(|(head, body)| head != body)
            .map(|(head, body)| format!("{head} :- {body}."));
        self.rules = here.iter().map(|atom| format!("{atom}.")).chain(ring).collect();
        self.input = here;
        self.has_output = if fails_there { self.direction } else { self.direction.reversed() };
    }

    pub(super) fn breaks_property(&self, claim: &Claim) -> bool {
        let is_broken = |span: &Span| {
            self.fault.spans.iter().any(|own| own.start == span.start && own.source.path == span.source.path)
        };
        claim.with_role(Role::Property).any(|property| is_broken(&property.span))
    }

    pub fn headline(&self, claim: &Claim) -> String {
        let name = |direction| claim.premise_side(direction).map_or("", |side| side.source.name.as_str());
        let (has, lacks) = (name(self.has_output), name(self.has_output.reversed()));
        match (claim.kind, self.direction) {
            _ if !self.costs.is_empty() => format!("{has} and {lacks} give the same output different costs"),
            (Kind::StrongEquivalence, _) => {
                format!("with these rules added, {has} has an answer set that {lacks} lacks")
            }
            _ if self.breaks_property(claim) => format!("{has} has an answer set in which a property fails"),
            (Kind::ExternalEquivalence, _) => format!("{has} has an output that {lacks} lacks"),
            (_, Direction::ProgramToSpec) => "the program has an answer set that the spec forbids".to_owned(),
            (_, Direction::SpecToProgram) => "the spec allows an output that the program lacks".to_owned(),
        }
    }

    /// A long output is cut short where a few of its atoms tell the difference.
    fn output_rows(&self, claim: &Claim) -> Vec<(&'static str, String)> {
        let lacks = claim.goal_side(self.has_output).map_or("", |side| side.source.name.as_str());
        let because = self.telling.as_ref().map(|literals| match literals.join(", ") {
            text if text.is_empty() => format!("{lacks} has no answer set here"),
            text => format!("no answer set of {lacks} has {text}"),
        });
        let output = match self.output.len() {
            0 => "(none)".to_owned(),
            count if count > 2 * SHOWN_ATOMS && because.is_some() => {
                format!("{} and {} more", self.output[..SHOWN_ATOMS].join(" "), count - SHOWN_ATOMS)
            }
            _ => self.output.join(" "),
        };
        [("output", output)].into_iter().chain(because.map(|text| ("because", text))).collect()
    }

    /// Labelled lines.
    pub fn rows(&self, claim: &Claim) -> Vec<(&'static str, String)> {
        let or_none = |text: String| if text.is_empty() { "(none)".to_owned() } else { text };
        let values = self.placeholders.iter().map(|(name, value)| format!("{name} = {value}"));
        let mut rows = vec![match claim.kind {
            Kind::StrongEquivalence => ("add", or_none(self.rules.join(" "))),
            _ => ("input", or_none(values.chain([self.input.join(" ")]).join("   ").trim().to_owned())),
        }];
        rows.extend(self.output_rows(claim));
        rows.extend((!self.private.is_empty()).then(|| ("private", self.private.join(" "))));
        let name = |direction| claim.premise_side(direction).map_or("", |side| side.source.name.as_str());
        let (has, other) = (name(self.direction), name(self.direction.reversed()));
        rows.extend(self.costs.iter().map(|CostDifference { priority, given, wanted }| {
            ("cost", format!("{given} in {has}, {wanted} in {other}, at priority {priority}"))
        }));
        let place = self
            .fault
            .spans
            .iter()
            .map(ToString::to_string)
            .unique()
            .chain([self.fault.reason.clone()])
            .filter(|part| !part.is_empty())
            .join(", ");
        rows.extend((!place.is_empty()).then_some(("breaks", place)));
        rows
    }
}
