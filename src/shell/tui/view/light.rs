//! The lines that the selected step and the counterexample light up in the other panes.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use super::sheet::{Origin, Row};
use crate::meaning::logic::Predicate;
use crate::meaning::plan::Kind;
use crate::meaning::syntax::{Diagnostic, Span};
use crate::search::explain::Cause;
use crate::shell::tui::changes::Changes;
use crate::shell::tui::session::Session;
use crate::shell::tui::theme::Scope;
use crate::shell::wording;

#[derive(Default)]
struct Places(Vec<(PathBuf, RangeInclusive<usize>)>);

impl Places {
    fn add<'a>(&mut self, spans: impl IntoIterator<Item = &'a Span>) {
        self.0.extend(
            spans.into_iter().filter(|span| span.start < span.end).map(|span| (span.source.path.clone(), span.lines())),
        );
    }

    fn contains(&self, path: &Path, line: usize) -> bool {
        self.0.iter().any(|(own, lines)| lines.contains(&line) && own == path)
    }
}

/// The first is the most to the point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Culprit,
    Own,
    Related,
    Aside,
}

#[derive(Default)]
pub struct Light {
    /// For each cause of the selected step's counterexample, the rule to look at first.
    culprits: Places,
    own: Places,
    related: Places,
    faults: Places,
    predicates: Vec<Predicate>,
    pub changes: Arc<Changes>,
    /// To stand under the part of a rule that decides the matter.
    pub pointer: Option<Diagnostic>,
}

fn pointer(cause: &Cause) -> Option<Diagnostic> {
    let part = cause.failing()?;
    Some(Diagnostic::error(part.written.as_ref()?, wording::cause::failure(part)).into_warning())
}

impl Light {
    pub fn of(session: &Session) -> Self {
        let mut light = Self { changes: session.proposals.changes.clone(), ..Self::default() };
        if let Some(finding) = session.proposals.selected() {
            light.own.add([&finding.span]);
            return light;
        }
        let Some((results, step, progress)) = session.step().filter(|_| session.current().is_some()) else {
            return light;
        };
        light.own.add(&step.spans);
        light.related.add(step.blocked.iter().flat_map(|obstacle| &obstacle.spans));
        light.faults.add(results.clash.iter().filter_map(|premise| premise.span.as_ref()));
        light.predicates = if matches!(step.kind, Kind::Spec | Kind::Lemma | Kind::Property | Kind::Minimality) {
            step.shown.predicates().into_iter().cloned().collect()
        } else {
            step.predicate.iter().cloned().collect()
        };

        // No rule is at fault for what a partial spec allows, nor for a false lemma.
        let is_partial = wording::is_partial(results);
        let examples = progress.counterexample.iter().chain(&results.counterexample);
        let broken = examples.flat_map(|example| &example.fault.spans);
        if is_partial {
            light.related.add(broken)
        } else {
            light.faults.add(broken)
        }
        let causes = session.explanation().map_or(&[][..], |explanation| &explanation.causes);
        let is_blamed = results.counterexample.is_some() && !is_partial;
        let rules = causes.iter().flat_map(Cause::rules);
        if is_blamed {
            light.faults.add(rules)
        } else {
            light.related.add(rules)
        }
        light.pointer = causes.first().filter(|_| is_blamed).and_then(pointer);

        let is_elsewhere = results.listed().any(|(.., other)| other.counterexample.is_some());
        if progress.counterexample.is_some() || !is_elsewhere {
            let firsts = causes.iter().filter_map(|cause| cause.rules().first().copied());
            light.culprits.add(firsts.unique_by(|rule| &rule.source.path));
        }
        if light.culprits.0.is_empty() {
            let rules = results.plan.claim.sides.iter().flat_map(|side| &side.translation.derivations);
            light.related.add(rules.filter(|rule| light.predicates.contains(&rule.predicate)).map(|rule| &rule.span));
        }
        light
    }

    /// Changes when a counterexample or its cause becomes known.
    pub fn blamed_count(&self) -> usize {
        self.culprits.0.len() + self.faults.0.len()
    }

    pub fn on(&self, row: &Row) -> Option<(Rank, Scope)> {
        let Origin { source, line, predicate } = row.origin.as_ref()?;
        let has = |places: &Places| places.contains(&source.path, *line);
        let is_about = predicate.as_ref().map(|predicate| self.predicates.contains(predicate));
        let rank = match is_about {
            _ if has(&self.culprits) => Rank::Culprit,
            None | Some(true) if has(&self.own) => Rank::Own,
            Some(true) => Rank::Related,
            None if has(&self.related) => Rank::Related,
            _ => Rank::Aside,
        };
        if has(&self.faults) { Some((rank, Scope::Fault)) } else { (rank < Rank::Aside).then_some((rank, Scope::Lit)) }
    }
}
