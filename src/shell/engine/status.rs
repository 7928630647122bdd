//! The state of the work as the user sees it.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::history::History;
use super::routes::Role;
use super::snapshot::{Opinion, Progress, Results, Status};
use super::state::ProofState;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Backing, Judgement, Premise, Purpose, Standing, Step, Verdict};
use crate::meaning::syntax::Diagnostic;
use crate::shell::prover::{Kind, Outcome};

/// What the driver knows of each step.
#[derive(Clone, Default)]
pub struct Activity {
    pub running: Vec<(Kind, String)>,
    pub finished: bool,
}

fn why_open(history: &History, verdict: Verdict, cut_short: bool) -> Status {
    let errors = history.latest().iter().map(|tried| match &tried.answer.outcome {
        Outcome::Error(message) => Some(format!("{}: {message}", tried.prover.name())),
        _ => None,
    });
    if let Some(message) = errors.collect::<Option<Vec<_>>>().and_then(|mut all| all.pop()) {
        return Status::Error(message);
    }
    Status::Open(match verdict {
        _ if history.stopped => "stopped".to_owned(),
        _ if history.spent >= history.limit.mul_f64(0.99) => {
            format!("timed out after {} s", history.limit.as_secs_f64())
        }
        Verdict::Verified => "no goal needs it".to_owned(),
        Verdict::Refuted | Verdict::Vacuous => "not pursued".to_owned(),
        _ if cut_short => "not tried to the end".to_owned(),
        _ if history.latest().is_empty() => "no prover".to_owned(),
        _ if history.has_any_model() => "a prover has a model, unconfirmed".to_owned(),
        _ => "the provers gave up".to_owned(),
    })
}

impl ProofState {
    /// A counterexample and a proof that trusts nothing cannot both be right.
    pub fn contradiction(&self) -> Option<Diagnostic> {
        let (ledger, plan) = (&self.ledger, self.ledger.plan());
        let steps = || ledger.steps().enumerate();
        let trusts = |place: usize| {
            let used = ledger.closure(|other, _| other == place);
            used.iter().zip(&plan.steps).any(|(used, step)| *used && step.purpose == Purpose::Axiom)
        };
        let is_firm = |judgement: &Judgement| {
            let mut backings = judgement.backings.iter().peekable();
            backings.peek().is_some() && backings.all(|backing| backing.as_ref().is_some_and(Backing::is_firm))
        };
        let both = steps().find(|(place, (_, own))| own.standing == Standing::False && is_firm(own) && !trusts(*place));
        let what = both.map(|(_, (step, _))| step.title()).or_else(|| {
            let direction = self.models.refutation().filter(|_| !plan.options.bypass_tightness)?.direction;
            let route = ledger.routes().leading(plan, direction)?;
            let mut goals = steps().filter(|(_, (step, _))| step.route == route && step.purpose == Purpose::Goal);
            let is_proved = goals.all(|(place, (_, own))| own.standing == Standing::Proved && !trusts(place));
            is_proved.then(|| direction.name().to_owned())
        })?;
        let message = format!("INTERNAL ERROR: {what} has both a proof and a confirmed counterexample");
        Some(Diagnostic::unplaced(message).help(
            "a prover or the workbench is unsound; run `anthem-tui doctor`, and report this with the project's files",
        ))
    }

    /// The unproved steps that a proof used. If it used none, it is being proved again from its core;
    /// until that is done or given up, there is nothing to name.
    fn conditions(&self, judgement: &Judgement, is_over: bool) -> Vec<usize> {
        let used = judgement.rests_on.iter().copied().filter(|need| self.ledger.standing(*need) != Standing::Proved);
        let offered = judgement.backings.iter().flatten().flat_map(|backing| backing.waits_for.iter().copied());
        match used.collect_vec() {
            used if used.is_empty() && is_over => offered.sorted().dedup().collect(),
            used => used,
        }
    }

    fn status(&self, place: usize, activity: &Activity, verdict: Verdict, ended: bool) -> Status {
        let (step, judgement) = (self.ledger.step(place), &self.ledger.judged()[place]);
        let is_over = ended || activity.finished;
        let conditions =
            if judgement.standing == Standing::ProvedIf { self.conditions(judgement, is_over) } else { Vec::new() };
        match (judgement.standing, step.purpose, &step.blocked) {
            (Standing::False, ..) => Status::False,
            (_, Purpose::Off, _) => Status::Off,
            (_, Purpose::Axiom, _) => Status::Trusted,
            (.., Some(obstacle)) => Status::Blocked(obstacle.reason.clone()),
            (Standing::Proved, ..) => Status::Proved,
            _ if !conditions.is_empty() => Status::ProvedIf(conditions),
            _ if is_over => why_open(self.history(step), verdict, !activity.finished),
            _ if activity.running.is_empty() => Status::Queued,
            _ => Status::Running,
        }
    }

    /// The first check of this kind that was proved, and the premises that it used.
    fn proved_check(&self, purpose: Purpose) -> Option<(&Step, Vec<Premise>)> {
        let (check, judgement) =
            self.ledger.steps().find(|(step, own)| step.purpose == purpose && own.standing == Standing::Proved)?;
        let used: BTreeSet<_> = judgement.proofs().flat_map(|proof| &proof.used).collect();
        let premises = self.ledger.plan().premises(check).iter().filter(|premise| used.contains(&premise.key()));
        Some((check, premises.cloned().collect()))
    }

    fn warnings(&self, verdict: Verdict) -> Vec<Diagnostic> {
        let claim = &self.ledger.plan().claim;
        let mut warnings = claim.warnings.clone();
        if let Some((check, premises)) = self.proved_check(Purpose::NoAnswerSet).filter(|_| verdict != Verdict::Vacuous)
        {
            let name = claim.premise_side(check.direction).map_or("the program", |side| &side.source.name);
            let warning = Diagnostic::unplaced(format!("{name} has no answer set for any input")).into_warning();
            let help = format!("these clash: {}", premises.iter().map(|premise| &premise.label).join(", "));
            let span = premises.into_iter().rev().find_map(|premise| premise.span);
            warnings.push(Diagnostic { span, ..warning.help(help) });
        }
        warnings
    }

    /// With `ended`, whatever is still to do will not be done.
    pub fn results(
        &self,
        activities: &[Activity],
        verdict: Verdict,
        ended: bool,
        suggesting: Option<Key>,
        opinion: Opinion,
    ) -> Results {
        let ledger = &self.ledger;
        let is_leading = |step: &Step| ledger.routes().is_leading(step.route);
        let needed = ledger.closure(|_, step| step.purpose == Purpose::Goal && is_leading(step));
        let shown = ledger.closure(|place, step| {
            let is_spare_ranking = || step.purpose == Purpose::Ranking && !ledger.awaits_ranking(place);
            is_leading(step) && !step.is_check() && step.origin.is_none() && !is_spare_ranking()
        });
        let progress = |(place, activity): (usize, &Activity)| {
            let step = ledger.step(place);
            let (history, provers) =
                (self.history(step), step.parts.iter().map(|part| ledger.provers_of(step, part.key())));
            Progress {
                status: self.status(place, activity, verdict, ended),
                listed: shown[place],
                finished: ended
                    || (activity.finished && ledger.routes().role(step.route) == Role::Leading { is_final: true }),
                needed: needed[place],
                judgement: ledger.judged()[place].clone(),
                running: if ended { Vec::new() } else { activity.running.clone() },
                spent: history.spent,
                limit: history.limit,
                tried: history.latest().to_vec(),
                confirmed_by: provers.min_by_key(BTreeSet::len).unwrap_or_default(),
                counterexample: self.models.example(step).cloned(),
            }
        };
        Results {
            plan: ledger.plan().clone(),
            theories: ledger.theories().to_vec(),
            progress: activities.iter().enumerate().map(progress).collect(),
            verdict,
            counterexample: self.models.refutation().cloned().filter(|_| verdict == Verdict::Refuted),
            clash: self.proved_check(Purpose::Clash).map(|(_, premises)| premises).unwrap_or_default(),
            warnings: [self.warnings(verdict), opinion.warnings].concat(),
            checked: opinion.checked,
            suggestions: suggesting.map(|id| (id, self.suggestions(id))),
        }
    }
}
