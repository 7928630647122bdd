//! The lines that the selected step lights up in the other panes.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::sheet::{Origin, Row};
use crate::meaning::logic::Predicate;
use crate::meaning::plan::Kind;
use crate::meaning::syntax::Span;
use crate::shell::tui::session::Session;
use crate::shell::tui::theme::Scope;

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

#[derive(Default)]
pub struct Light {
    own: Places,
    related: Places,
    faults: Places,
    predicates: Vec<Predicate>,
}

impl Light {
    pub fn of(session: &Session) -> Self {
        let mut light = Self::default();
        let Some((results, step, progress)) = session.step().filter(|_| session.current().is_some()) else {
            return light;
        };
        light.own.add(&step.spans);
        light.related.add(step.blocked.iter().flat_map(|obstacle| &obstacle.spans));
        light.faults.add(
            progress.counterexample.iter().chain(&results.counterexample).flat_map(|example| &example.fault.spans),
        );
        light.faults.add(results.clash.iter().filter_map(|premise| premise.span.as_ref()));
        light.predicates = if matches!(step.kind, Kind::Spec | Kind::Lemma | Kind::Property | Kind::Minimality) {
            step.shown.predicates().into_iter().cloned().collect()
        } else {
            step.predicate.iter().cloned().collect()
        };
        let rules = results.plan.claim.sides.iter().flat_map(|side| &side.translation.derivations);
        light.related.add(rules.filter(|rule| light.predicates.contains(&rule.predicate)).map(|rule| &rule.span));
        light
    }

    /// Lower is more to the point.
    pub fn on(&self, row: &Row) -> Option<(u8, Scope)> {
        let Origin { source, line, predicate } = row.origin.as_ref()?;
        let (own, related) = match predicate {
            Some(predicate) => (
                self.predicates.contains(predicate) && self.own.contains(&source.path, *line),
                self.predicates.contains(predicate),
            ),
            None => (self.own.contains(&source.path, *line), self.related.contains(&source.path, *line)),
        };
        let rank = if own { 0 } else { 1 + u8::from(!related) };
        if self.faults.contains(&source.path, *line) {
            Some((rank, Scope::Fault))
        } else {
            (own || related).then_some((rank, Scope::Lit))
        }
    }
}
