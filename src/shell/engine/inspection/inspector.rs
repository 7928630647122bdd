//! Which guesses are made about a program, in which order, and for how long.

use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_util::StreamExt;
use itertools::Itertools;
use tokio::sync::watch;
use tokio::task::JoinHandle;

use super::findings::Inspection;
use super::judge::{Guess, Judge, Ruling};
use crate::meaning::claim::Claim;
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::program::{Head, Rule};
use crate::search::patterns::{self, Facts};
use crate::search::removal::Removal;
use crate::shell::clingo::{Referee, Sieve};
use crate::shell::engine::settings::{Mode, Settings};
use crate::shell::project::{Directions, Project};

/// For the whole inspection, unless a time limit is given.
const BUDGET: Duration = Duration::from_secs(8);
const BUDGET_ON_SCREEN: Duration = Duration::from_secs(60);
/// For one step of a guess's claim. Each later pass over the undecided guesses has three times as much.
const FIRST_LIMIT: Duration = Duration::from_millis(250);
const PASSES: u32 = 4;
const SAMPLING_TIME: Duration = Duration::from_millis(1200);

/// Dropping it stops the work.
pub struct Inspector {
    /// The program with its declarations. It claims nothing.
    pub claim: Arc<Claim>,
    pub progress: watch::Receiver<Inspection>,
    task: JoinHandle<()>,
}

impl Drop for Inspector {
    fn drop(&mut self) {
        self.task.abort();
    }
}

impl Inspector {
    pub fn start(project: &Project, settings: &Settings) -> Result<Self, Diagnostic> {
        let mut project = project.bare()?;
        let claim = project.claim.clone()?;
        let usual = if settings.mode == Mode::Live { BUDGET_ON_SCREEN } else { BUDGET };
        let budget = settings.time_limit.unwrap_or(usual);
        let instances = std::mem::take(&mut project.instances);
        project.manifest.bypass_tightness = false;

        let sieve = settings.clingo.clone().and_then(|installation| {
            let referee = Referee::new(installation, claim.clone(), &project.programs, budget).trying_first(instances);
            Sieve::new(referee, &project.programs[0]).map(Arc::new)
        });
        let programs = project.parsed.iter().flat_map(|parsed| &parsed.files.programs);
        let judge = Judge {
            rules: programs.flat_map(|(_, program)| program.rules.clone()).collect(),
            project: Arc::new(project),
            settings: Settings { clingo: None, jobs: 1, directions: Some(Directions::Both), ..settings.clone() },
            sieve,
            deadline: Instant::now() + budget,
        };
        let (publisher, progress) = watch::channel(Inspection::default());
        let work = Work { judge, claim: claim.clone(), publisher, proved: Default::default(), at_once: settings.jobs };
        let task = tokio::spawn(async move {
            let _ = tokio::time::timeout_at(work.judge.deadline.into(), work.run()).await;
            work.publisher.send_modify(|inspection| inspection.is_over = true);
        });
        Ok(Self { claim, progress, task })
    }
}

struct Work {
    judge: Judge,
    claim: Arc<Claim>,
    publisher: watch::Sender<Inspection>,
    proved: std::sync::Mutex<Vec<Guess>>,
    at_once: usize,
}

impl Work {
    async fn run(&self) {
        let samples = self.samples().await;
        if samples.is_empty()
            && let Some(finding) = self.judge.lack_of_answer_sets(FIRST_LIMIT).await
        {
            return self.publisher.send_modify(|inspection| inspection.findings.push(finding));
        }
        let mut waiting = self.guesses(&samples);
        self.publisher.send_modify(|inspection| inspection.undecided = waiting.len());
        for pass in 0..PASSES {
            let rulings = futures_util::stream::iter(waiting).map(|guess| self.decide(guess, pass));
            waiting = rulings.buffer_unordered(self.at_once).filter_map(std::future::ready).collect().await;
        }
    }

    async fn samples(&self) -> Vec<Facts> {
        let Some(sieve) = self.judge.sieve.clone() else { return Vec::new() };
        let atoms = self.judge.rules.iter().flat_map(Rule::atoms);
        let predicates = atoms.map(|atom| atom.predicate.clone()).unique().collect_vec();
        let deadline = Instant::now() + SAMPLING_TIME;
        tokio::task::spawn_blocking(move || sieve.samples(&predicates, deadline)).await.unwrap_or_default()
    }

    /// Properties take turns with removals, so that a short inspection has some of each. Facts come last.
    fn guesses(&self, samples: &[Facts]) -> Vec<Guess> {
        let rules = self.judge.rules.iter().collect_vec();
        let properties =
            patterns::properties(&self.claim.interface, &rules, samples).into_iter().filter_map(|pattern| {
                let is_about = |rule: &&&Rule| {
                    let mut heads = rule.heads().into_iter().map(|(atom, _)| &atom.predicate);
                    heads.any(|own| pattern.predicates().contains(&own))
                };
                let span = rules
                    .iter()
                    .filter(is_about)
                    .min_by_key(|rule| rule.uses().is_empty() && matches!(rule.head, Head::Basic(_)))?
                    .span
                    .clone();
                Some(Guess::Property(pattern, span))
            });
        let (facts, others): (Vec<&Rule>, Vec<&Rule>) = rules.iter().partition(|rule| rule.uses().is_empty());
        let removals = others.iter().filter_map(|rule| Removal::of_rule(rule));
        let removals = removals.chain(rules.iter().flat_map(|rule| Removal::of_literals(rule)));
        let removals = removals.chain(facts.into_iter().filter_map(Removal::of_rule));
        // A script or a theory may read any atom.
        let removals = removals.filter(|_| self.claim.unmodelled.is_empty());
        removals.map(|removal| Guess::Removal(Box::new(removal))).interleave(properties).collect()
    }

    /// Gives the guess back if it is still undecided.
    async fn decide(&self, guess: Guess, pass: u32) -> Option<Guess> {
        let is_out = self.is_old_news(&guess) || (pass == 0 && self.judge.is_weeded_out(&guess).await);
        let ruling =
            if is_out { Ruling::Dropped } else { self.judge.rule_on(&guess, FIRST_LIMIT * 3u32.pow(pass)).await };
        let finding = match ruling {
            Ruling::Undecided => return Some(guess),
            Ruling::Proved(finding) if !self.is_old_news(&guess) => Some(finding),
            Ruling::Proved(_) | Ruling::Dropped => None,
        };
        if finding.is_some() {
            self.proved.lock().unwrap_or_else(std::sync::PoisonError::into_inner).push(guess);
        }
        self.publisher.send_modify(|inspection| {
            inspection.undecided -= 1;
            inspection.findings.extend(finding);
        });
        None
    }

    /// A weaker property than one that is listed, or a literal of a rule that can go.
    fn is_old_news(&self, guess: &Guess) -> bool {
        let proved = self.proved.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        proved.iter().any(|known| match (known, guess) {
            (Guess::Property(known, _), Guess::Property(pattern, _)) => known.covers(pattern),
            (Guess::Removal(known), Guess::Removal(removal)) => {
                let (one, other) = (&known.rule.span, &removal.rule.span);
                known.literal.is_none() && Arc::ptr_eq(&one.source, &other.source) && one.start == other.start
            }
            _ => false,
        })
    }
}
