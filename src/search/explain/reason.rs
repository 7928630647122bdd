//! Why an atom is true, or why it is not: a tree from the rules down to the input.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::clause::{Clause, Form, Part};
use super::fact::Fact;
use super::world::{Binding, World, bound};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::scan::{self, Class, Language};

/// Atoms that one tree explains; the others are leaves.
const MOST_ATOMS: usize = 60;
/// False atoms, each explained by the next. There is always an earlier time step at which something fails.
const LONGEST_ABSENCE: usize = 4;
const MOST_INSTANCES: usize = 12;
const MOST_COUNTED: usize = 8;

/// What settles a line of the tree. Each span is a rule's.
#[derive(Clone, Debug)]
pub enum Ground {
    Input,
    NoInput,
    Derived(Span),
    Chosen(Span),
    NotChosen(Span),
    /// The instance of this rule that comes closest has a part that fails.
    Missed(Span),
    /// Each child is one of the rules that fail to derive it.
    AllMissed,
    NoRule,
    /// Only a loop through the atom itself would derive it.
    Loop,
    /// The body of this rule holds, though the atom is false.
    Due(Span),
    /// A constraint, whose parts are the children.
    Constraint(Span),
    Compared,
    /// An aggregate or the like. The children are the atoms that count.
    Counted,
    /// It has been explained further up.
    Repeated,
    /// It rests on a guess that the counterexample does not record, or the tree has grown too large.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct Reason {
    /// With values in place of the variables.
    pub text: String,
    pub holds: bool,
    pub fact: Option<Fact>,
    /// The part of a body that it is an instance of.
    pub written: Option<Span>,
    pub ground: Ground,
    pub children: Vec<Reason>,
}

impl Ground {
    pub fn rule(&self) -> Option<&Span> {
        match self {
            Self::Derived(rule) | Self::Chosen(rule) | Self::NotChosen(rule) => Some(rule),
            Self::Missed(rule) | Self::Due(rule) | Self::Constraint(rule) => Some(rule),
            _ => None,
        }
    }
}

impl Reason {
    fn of_fact(fact: &Fact, holds: bool, ground: Ground, children: Vec<Self>) -> Self {
        Self { text: fact.to_string(), holds, fact: Some(fact.clone()), written: None, ground, children }
    }

    /// Itself and all below it, parents first.
    pub fn all(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.children.iter().flat_map(Self::all)).collect()
    }

    /// From itself down through the parts that fail.
    pub fn failures(&self) -> Vec<&Self> {
        let failing = |reason: &Self| {
            let places = reason.children.iter().positions(|child| !child.holds);
            places.min_by_key(|place| !matches!(reason.children[*place].ground, Ground::Compared))
        };
        let is_counted = |reason: &Self| matches!(reason.ground, Ground::Counted);
        std::iter::successors(Some(self), |last| Some(&last.children[failing(last).filter(|_| !is_counted(last))?]))
            .collect()
    }
}

/// A part of a rule on one line, with the values of its variables.
fn instantiated(span: &Span, binding: &Binding) -> String {
    let (text, mut written, mut end) = (span.text(), String::new(), 0);
    for token in scan::tokens(text, Language::Program).filter(|token| token.class != Class::Comment) {
        let word = &text[token.range.clone()];
        let value = binding.iter().find(|(variable, _)| token.class == Class::Variable && *variable.name == *word);
        written += if token.range.start > end { " " } else { "" };
        written += &value.map_or_else(|| word.to_owned(), |(_, value)| value.to_string());
        end = token.range.end;
    }
    written
}

/// Grows one tree.
pub struct Inquiry<'a> {
    world: &'a mut World,
    /// The atoms that are being explained, outermost first.
    path: Vec<Fact>,
    explained: BTreeSet<Fact>,
    atoms_left: usize,
    /// It finds an atom's rule, and does not look into the body.
    is_glance: bool,
}

impl<'a> Inquiry<'a> {
    pub fn new(world: &'a mut World) -> Self {
        Self { world, path: Vec::new(), explained: BTreeSet::new(), atoms_left: MOST_ATOMS, is_glance: false }
    }

    pub fn atom(&mut self, fact: &Fact) -> Reason {
        let holds = fact.is_in(&self.world.atoms);
        let leaf = |ground| Reason::of_fact(fact, holds, ground, Vec::new());
        let clauses = self.world.clauses.clone();
        let rules = clauses.iter().filter(|clause| clause.derives(&fact.predicate)).collect_vec();
        if fact.is_in(&self.world.input) {
            return leaf(Ground::Input);
        }
        if rules.is_empty() && self.world.input.contains_key(&fact.predicate) {
            return leaf(Ground::NoInput);
        }
        if self.explained.contains(fact) || self.path.contains(fact) {
            return leaf(Ground::Repeated);
        }
        let absences = self.path.iter().filter(|outer| !outer.is_in(&self.world.atoms)).count();
        if self.atoms_left == 0
            || (!holds && absences >= LONGEST_ABSENCE)
            || !self.world.atoms.contains_key(&fact.predicate)
        {
            return leaf(Ground::Unknown);
        }

        self.atoms_left -= 1;
        self.path.push(fact.clone());
        let reason = self.derivation(fact, holds, &rules).unwrap_or_else(|| self.misses(fact, holds, &rules));
        self.path.pop();
        self.explained.extend((!matches!(reason.ground, Ground::Loop)).then(|| fact.clone()));
        reason
    }

    /// An instance whose body holds, and does not lead back to an atom that is being explained.
    fn derivation(&mut self, fact: &Fact, holds: bool, rules: &[&Clause]) -> Option<Reason> {
        let mut has_instance = false;
        for rule in rules.iter().sorted_by_key(|rule| rule.is_guess) {
            for binding in self.world.instances(rule, Some(fact), &rule.parts).into_iter().take(MOST_INSTANCES) {
                has_instance = true;
                let known = self.explained.clone();
                let children = self.parts(rule, &binding, &[]);
                if holds && children.iter().zip(&rule.parts).any(|(child, part)| self.is_circular(child, part)) {
                    self.explained = known;
                    continue;
                }
                let ground = match (holds, rule.is_guess) {
                    (true, false) => Ground::Derived,
                    (true, true) => Ground::Chosen,
                    (false, false) => Ground::Due,
                    (false, true) => Ground::NotChosen,
                };
                return Some(Reason::of_fact(fact, holds, ground(rule.span.clone()), children));
            }
        }
        has_instance.then(|| Reason::of_fact(fact, holds, Ground::Loop, Vec::new()))
    }

    fn is_circular(&self, child: &Reason, part: &Part) -> bool {
        let is_on_path = child.fact.as_ref().is_some_and(|fact| self.path.contains(fact));
        part.form == Form::Atom && (is_on_path || matches!(child.ground, Ground::Loop))
    }

    fn misses(&mut self, fact: &Fact, holds: bool, rules: &[&Clause]) -> Reason {
        let fitting = rules.iter().filter(|rule| !self.world.instances(rule, Some(fact), []).is_empty()).collect_vec();
        let misses: Option<Vec<_>> = fitting.into_iter().map(|rule| self.miss(fact, rule)).collect();
        let (ground, children) = match misses {
            None => (Ground::Unknown, Vec::new()),
            Some(misses) => match <[Reason; 1]>::try_from(misses) {
                Ok([only]) => (only.ground, only.children),
                Err(none) if none.is_empty() => (Ground::NoRule, none),
                Err(mut all) => {
                    all.sort_by_key(|miss| miss.children.iter().filter(|part| !part.holds).count());
                    (Ground::AllMissed, all)
                }
            },
        };
        Reason::of_fact(fact, holds, ground, children)
    }

    /// Keeps as many parts true as it can, atoms before the tests on them.
    fn miss(&mut self, fact: &Fact, rule: &Clause) -> Option<Reason> {
        let (mut kept, mut failing) = (Vec::new(), Vec::new());
        let mut binding = self.world.instances(rule, Some(fact), []).into_iter().next()?;
        for (place, part) in rule.parts.iter().enumerate().sorted_by_key(|(_, part)| part.form != Form::Atom) {
            let more = kept.iter().copied().chain([part]);
            match self.world.instances(rule, Some(fact), more).into_iter().next() {
                Some(closer) => (binding, _) = (closer, kept.push(part)),
                None => failing.push(place),
            }
        }
        failing.retain(|place| self.world.evaluator.excludes(bound(&rule.parts[*place].formula, &binding)));
        let is_sure = !failing.is_empty() && failing.len() + kept.len() == rule.parts.len();
        let children = is_sure.then(|| self.missed_parts(rule, &binding, &failing))?;
        Some(Reason::of_fact(fact, false, Ground::Missed(rule.span.clone()), children))
    }

    /// Only what makes the instance fail is traced further, and a failed comparison says enough.
    fn missed_parts(&mut self, rule: &Clause, binding: &Binding, failing: &[usize]) -> Vec<Reason> {
        if self.is_glance {
            return Vec::new();
        }
        let is_decided = failing.iter().any(|place| rule.parts[*place].form == Form::Comparison);
        let reason = |(place, part): (usize, &Part)| match failing.contains(&place) {
            true if !is_decided => self.part(part, binding, false),
            fails => {
                let mut glance = Inquiry { is_glance: true, ..Inquiry::new(self.world) };
                Reason { children: Vec::new(), ..glance.part(part, binding, !fails) }
            }
        };
        rule.parts.iter().enumerate().map(reason).collect()
    }

    /// An instance of a constraint, in which the parts at the places in `failing` do not hold.
    pub fn constraint(&mut self, clause: &Clause, binding: &Binding, failing: &[usize]) -> Reason {
        Reason {
            text: instantiated(&clause.span, &Binding::new()),
            holds: failing.is_empty(),
            fact: None,
            written: None,
            ground: Ground::Constraint(clause.span.clone()),
            children: self.parts(clause, binding, failing),
        }
    }

    fn parts(&mut self, clause: &Clause, binding: &Binding, failing: &[usize]) -> Vec<Reason> {
        if self.is_glance {
            return Vec::new();
        }
        // What fails is explained first, while the tree has room.
        let order = clause.parts.iter().enumerate().sorted_by_key(|(place, _)| !failing.contains(place));
        let reasons = order.map(|(place, part)| (place, self.part(part, binding, !failing.contains(&place))));
        reasons.sorted_by_key(|(place, _)| *place).map(|(_, reason)| reason).collect()
    }

    fn part(&mut self, part: &Part, binding: &Binding, holds: bool) -> Reason {
        let (written, is_negated) = (Some(part.span.clone()), part.form == Form::NegatedAtom);
        let is_literal = is_negated || part.form == Form::Atom;
        let fact = match is_literal {
            true if holds != is_negated => self.world.true_atoms(part, binding).into_iter().next(),
            true => self.world.only_atom(part, binding),
            false => None,
        };
        if let Some(fact) = fact {
            let text = format!("{}{fact}", if is_negated { "not " } else { "" });
            return Reason { text, holds, written, ..self.atom(&fact) };
        }

        let counted = if is_literal { Vec::new() } else { self.world.true_atoms(part, binding) };
        let children = counted.iter().take(MOST_COUNTED).map(|fact| self.atom(fact)).collect();
        let text =
            format!("{}{}", if part.form == Form::Bounds { "not " } else { "" }, instantiated(&part.span, binding));
        let ground = if part.form == Form::Comparison { Ground::Compared } else { Ground::Counted };
        Reason { text, holds, fact: None, written, ground, children }
    }
}
