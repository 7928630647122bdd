//! What the engine knows at one moment.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::roster::Member;
use crate::meaning::encode::Theory;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Judgement, Plan, Premise, Proof, Purpose, Step, Verdict};
use crate::meaning::syntax::Diagnostic;
use crate::search::Conjecture;
use crate::search::model::Counterexample;
use crate::shell::project::Project;
use crate::shell::prover::{Answer, Kind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Status {
    Queued,
    Running,
    Proved,
    /// With the unproved steps that it rests on.
    ProvedIf(Vec<usize>),
    Open(String),
    False,
    Blocked(String),
    Error(String),
    Trusted,
    Off,
}

/// One finished run of a prover.
#[derive(Clone, Debug)]
pub struct Tried {
    pub prover: Kind,
    pub strategy: String,
    pub time: Duration,
    pub answer: Answer,
}

#[derive(Clone)]
pub struct Progress {
    pub status: Status,
    /// Checks are not, and neither are found lemmas that nothing uses.
    pub listed: bool,
    /// No further try is to come.
    pub finished: bool,
    /// The proof of some goal rests on it.
    pub needed: bool,
    pub judgement: Judgement,
    /// Each prover at work on it, with its strategy.
    pub running: Vec<(Kind, String)>,
    pub spent: Duration,
    pub limit: Duration,
    /// The latest runs.
    pub tried: Vec<Arc<Tried>>,
    /// The provers that have each proved all of it, or the fewest that proved any one part.
    pub confirmed_by: BTreeSet<String>,
    pub counterexample: Option<Arc<Counterexample>>,
}

impl Progress {
    pub fn proofs(&self) -> impl Iterator<Item = &Arc<Proof>> {
        self.judgement.proofs()
    }

    pub fn is_proved(&self) -> bool {
        matches!(self.status, Status::Proved | Status::ProvedIf(_))
    }

    pub fn is_reported(&self) -> bool {
        !matches!(self.status, Status::Trusted | Status::Off)
    }

    /// Its step is one of its premises.
    pub fn is_free(&self, step: &Step) -> bool {
        step.is_unchanged() && self.status == Status::Proved
    }

    /// The prover of the part that took longest.
    pub fn prover(&self) -> Option<&str> {
        self.proofs()
            .filter(|_| self.is_proved())
            .max_by(|a, b| a.credit.seconds.total_cmp(&b.credit.seconds))
            .map(|proof| proof.credit.prover.as_str())
    }

    pub fn is_cached(&self) -> bool {
        self.is_proved() && self.proofs().next().is_some() && self.proofs().all(|proof| proof.cached)
    }
}

#[derive(Clone, Debug)]
pub struct Suggestion {
    pub candidate: Conjecture,
    pub proved: bool,
    pub closes: bool,
}

/// What clingo has to say, its counterexamples aside.
#[derive(Default)]
pub struct Opinion {
    /// How far it found no difference, in words.
    pub checked: Option<String>,
    pub warnings: Vec<Diagnostic>,
}

pub struct Results {
    pub plan: Arc<Plan>,
    pub theories: Vec<Arc<Theory>>,
    /// One for each step of the plan.
    pub progress: Vec<Progress>,
    pub verdict: Verdict,
    pub counterexample: Option<Arc<Counterexample>>,
    /// The statements that make the claim vacuous.
    pub clash: Vec<Premise>,
    pub warnings: Vec<Diagnostic>,
    /// For `open`, and for an audit of `verified`: how far clingo found no difference, in words.
    pub checked: Option<String>,
    /// For the step that they were last asked for; none while they are being looked for.
    pub suggestions: Option<(Key, Option<Vec<Suggestion>>)>,
}

impl Results {
    pub fn listed(&self) -> impl Iterator<Item = (usize, &Step, &Progress)> {
        self.plan
            .steps
            .iter()
            .zip(&self.progress)
            .enumerate()
            .filter(|(_, (_, progress))| progress.listed)
            .map(|(index, (step, progress))| (index, step, progress))
    }

    /// The listed steps that have something to prove, and the axioms that are false.
    pub fn reported(&self) -> impl Iterator<Item = (usize, &Step, &Progress)> {
        self.listed().filter(|(_, _, progress)| progress.is_reported())
    }

    /// The listed steps, with only the first of each direction's unchanged ones.
    pub fn folded(&self) -> impl Iterator<Item = (usize, &Step, &Progress)> {
        let mut seen = BTreeSet::new();
        self.listed().filter(move |(_, step, progress)| !progress.is_free(step) || seen.insert(step.direction))
    }

    /// The steps that fold into one row with this one; none unless it is unchanged.
    pub fn unchanged_with(&self, step: &Step, progress: &Progress) -> Vec<&Step> {
        let same = self
            .listed()
            .take_while(|_| progress.is_free(step))
            .filter(|(_, other, own)| other.direction == step.direction && own.is_free(other));
        same.map(|(_, other, _)| other).collect()
    }

    /// Whether a proof that some goal needs rests on the inputs being finite.
    pub fn is_finite(&self) -> bool {
        let needed = self.listed().filter(|(_, step, progress)| progress.needed || step.purpose == Purpose::Goal);
        needed.filter(|(.., progress)| progress.is_proved()).any(|(.., own)| own.proofs().any(|proof| proof.is_finite))
    }

    /// As in "17 of 19 proved".
    pub fn tally(&self) -> String {
        let proved = self.reported().filter(|(_, _, progress)| progress.status == Status::Proved).count();
        format!("{proved} of {} proved", self.reported().count())
    }

    pub fn titles(&self, steps: &[usize]) -> String {
        steps.iter().map(|index| self.plan.steps[*index].title()).unique().join(", ")
    }

    /// The user's lemmas that no goal needs in any direction, by their places in the claim.
    /// That is known only of a verified claim.
    pub fn unneeded(&self) -> BTreeSet<usize> {
        let lemmas = |needed: bool| {
            let steps = self
                .listed()
                .filter(move |(_, step, progress)| step.purpose == Purpose::Lemma && progress.needed == needed);
            steps.filter_map(|(_, step, _)| step.sentence).collect::<BTreeSet<_>>()
        };
        if self.verdict == Verdict::Verified { &lemmas(false) - &lemmas(true) } else { BTreeSet::new() }
    }
}

pub struct Snapshot {
    /// None until the files have first been read.
    pub project: Option<Arc<Project>>,
    /// What is wrong with the files as they are.
    pub error: Option<Diagnostic>,
    /// Of earlier files, if there is an error or a change that has not been read yet.
    pub results: Option<Arc<Results>>,
    pub outdated: bool,
    /// Counts the versions of the files.
    pub generation: u64,
    /// The verdict will not change by waiting.
    pub settled: bool,
    /// Something is still running.
    pub busy: bool,
    pub started: Instant,
    /// The time that the verdict took, once it is settled.
    pub took: Option<Duration>,
    pub provers: Vec<Member>,
    /// Why changes to the files would go unnoticed.
    pub unwatched: Option<String>,
}

impl Snapshot {
    pub fn empty() -> Self {
        Self {
            project: None,
            error: None,
            results: None,
            outdated: true,
            generation: 0,
            settled: false,
            busy: false,
            started: Instant::now(),
            took: None,
            provers: Vec::new(),
            unwatched: None,
        }
    }

    /// The results, if they are of the files as they now are.
    pub fn current(&self) -> Option<&Arc<Results>> {
        self.results.as_ref().filter(|_| !self.outdated && self.error.is_none())
    }

    pub fn verdict(&self) -> Verdict {
        self.current()
            .map_or(if self.error.is_some() { Verdict::Error } else { Verdict::Open }, |results| results.verdict)
    }

    pub fn elapsed(&self) -> Duration {
        self.took.unwrap_or_else(|| self.started.elapsed())
    }

    pub fn lacks_provers(&self) -> bool {
        self.project.is_some() && self.provers.iter().all(Member::has_failed)
    }
}
