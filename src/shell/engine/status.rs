//! The board as the user sees it.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::board::{Board, Effort};
use super::snapshot::{Progress, Results, Status};
use crate::meaning::logic::Key;
use crate::meaning::plan::{Premise, Purpose, Standing, Step, Verdict};
use crate::meaning::syntax::Diagnostic;
use crate::shell::prover::{Kind, Outcome};

/// What the driver knows of each step and the board does not.
#[derive(Clone, Default)]
pub struct Activity {
    pub running: Vec<(Kind, String)>,
    pub finished: bool,
}

impl Board {
    /// The steps, and all that their proofs rest on.
    fn closure(&self, roots: impl Fn(usize, &Step) -> bool) -> Vec<bool> {
        let mut reached = self.plan.steps.iter().enumerate().map(|(place, step)| roots(place, step)).collect_vec();
        for place in (0..reached.len()).rev() {
            if reached[place] {
                self.judged[place].rests_on.iter().for_each(|need| reached[*need] = true);
            }
        }
        reached
    }

    /// A counterexample and a proof that trusts nothing cannot both be right.
    pub fn contradiction(&self) -> Option<Diagnostic> {
        let steps = || self.plan.steps.iter().zip(&self.judged).enumerate();
        let trusts = |place: usize| {
            self.closure(|other, _| other == place)
                .iter()
                .zip(&self.plan.steps)
                .any(|(used, step)| *used && step.purpose == Purpose::Axiom)
        };
        let both = steps().find(|(place, (step, judgement))| {
            let proved =
                !step.parts.is_empty() && judgement.proofs.iter().all(|proof| matches!(proof, Some((_, true))));
            judgement.standing == Standing::False && proved && !trusts(*place)
        });
        let what = both.map(|(_, (step, _))| step.title()).or_else(|| {
            let direction =
                self.searches.refutation.as_ref().filter(|_| !self.plan.options.bypass_tightness)?.direction;
            let goals =
                || steps().filter(|(_, (step, _))| step.direction == direction && step.purpose == Purpose::Goal);
            goals()
                .all(|(place, (_, judgement))| judgement.standing == Standing::Proved && !trusts(place))
                .then(|| direction.name().to_owned())
        })?;
        let message = format!("INTERNAL ERROR: {what} has both a proof and a confirmed counterexample");
        Some(Diagnostic::unplaced(message).help(
            "a prover or the workbench is unsound; run `anthem-tui doctor`, and report this with the project's files",
        ))
    }

    fn why_open(&self, effort: &Effort, verdict: Verdict, cut_short: bool) -> Status {
        let errors = effort.tried.iter().map(|tried| {
            if let Outcome::Error(message) = &tried.answer.outcome {
                Some(format!("{}: {message}", tried.prover.name()))
            } else {
                None
            }
        });
        if let Some(message) = errors.collect::<Option<Vec<_>>>().and_then(|mut all| all.pop()) {
            return Status::Error(message);
        }
        Status::Open(match verdict {
            _ if effort.stopped => "stopped".to_owned(),
            _ if effort.spent.as_secs_f64() >= 0.99 * effort.limit.as_secs_f64() => {
                format!("timed out after {} s", effort.limit.as_secs_f64())
            }
            Verdict::Verified => "no goal needs it".to_owned(),
            Verdict::Refuted | Verdict::Vacuous => "not pursued".to_owned(),
            _ if cut_short => "not tried to the end".to_owned(),
            _ if effort.tried.is_empty() => "no prover".to_owned(),
            _ if !effort.satisfiable.is_empty() => "a prover has a model, unconfirmed".to_owned(),
            _ => "the provers gave up".to_owned(),
        })
    }

    fn status(&self, place: usize, activity: &Activity, verdict: Verdict, ended: bool) -> Status {
        let (step, judgement) = (&self.plan.steps[place], &self.judged[place]);
        match (judgement.standing, step.purpose, &step.blocked) {
            (Standing::False, ..) => Status::False,
            (_, Purpose::Off, _) => Status::Off,
            (_, Purpose::Axiom, _) => Status::Trusted,
            (.., Some(obstacle)) => Status::Blocked(obstacle.reason.clone()),
            (Standing::Proved, ..) => Status::Proved,
            (Standing::ProvedIf, ..) => Status::ProvedIf(
                judgement
                    .rests_on
                    .iter()
                    .copied()
                    .filter(|need| self.judged[*need].standing != Standing::Proved)
                    .collect(),
            ),
            _ if ended || activity.finished => self.why_open(&self.efforts[&step.id], verdict, !activity.finished),
            _ if activity.running.is_empty() => Status::Queued,
            _ => Status::Running,
        }
    }

    /// The premises of the first check of this kind that was proved.
    fn proved_check(&self, purpose: Purpose) -> Option<(&Step, Vec<Premise>)> {
        let mut checks = self.plan.steps.iter().zip(&self.judged);
        let (check, judgement) =
            checks.find(|(step, judgement)| step.purpose == purpose && judgement.standing == Standing::Proved)?;
        let used: BTreeSet<_> = judgement.proofs.iter().flatten().flat_map(|(proof, _)| &proof.used).collect();
        let premises = self.plan.premises(check).iter().filter(|premise| used.contains(&premise.content.key));
        Some((check, premises.cloned().collect()))
    }

    fn warnings(&self, verdict: Verdict) -> Vec<Diagnostic> {
        let mut warnings = self.plan.claim.warnings.clone();
        if let Some((check, premises)) = self.proved_check(Purpose::NoAnswerSet).filter(|_| verdict != Verdict::Vacuous)
        {
            let name = self.plan.claim.premise_side(check.direction).map_or("the program", |side| &side.source.name);
            let warning = Diagnostic::unplaced(format!("{name} has no answer set for any input")).into_warning();
            let help = format!("these clash: {}", premises.iter().map(|premise| &premise.label).join(", "));
            warnings.push(Diagnostic {
                span: premises.into_iter().rev().find_map(|premise| premise.span),
                ..warning.help(help)
            });
        }
        warnings
    }

    /// With `ended`, whatever is still to do will not be done.
    pub fn results(&self, activities: &[Activity], verdict: Verdict, ended: bool, suggesting: Option<Key>) -> Results {
        let needed = self.closure(|_, step| step.purpose == Purpose::Goal);
        let shown = self.closure(|_, step| !step.is_check() && !matches!(step.purpose, Purpose::Found(_)));
        let progress = |(place, (step, activity)): (usize, (&Step, &Activity))| {
            let effort = &self.efforts[&step.id];
            let provers = step.parts.iter().map(|part| self.provers_of(step, part.key));
            Progress {
                status: self.status(place, activity, verdict, ended),
                listed: shown[place],
                finished: ended || activity.finished,
                needed: needed[place],
                judgement: self.judged[place].clone(),
                running: if ended { Vec::new() } else { activity.running.clone() },
                spent: effort.spent,
                limit: effort.limit,
                tried: effort.tried.clone(),
                confirmed_by: provers.min_by_key(BTreeSet::len).unwrap_or_default(),
                counterexample: self.searches.examples.get(&step.id).cloned(),
            }
        };
        Results {
            plan: self.plan.clone(),
            theories: self.theories.clone(),
            progress: self.plan.steps.iter().zip(activities).enumerate().map(progress).collect(),
            verdict,
            counterexample: self.searches.refutation.clone().filter(|_| verdict == Verdict::Refuted),
            clash: self.proved_check(Purpose::Clash).map(|(_, premises)| premises).unwrap_or_default(),
            warnings: self.warnings(verdict),
            suggestions: suggesting.map(|id| (id, self.suggestions(id))),
        }
    }
}
