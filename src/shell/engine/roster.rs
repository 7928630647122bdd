//! The provers at hand, and whether each has passed its self-test.

use crate::meaning::plan::Credit;
use crate::shell::config::Directories;
use crate::shell::prover::{Kind, Prover, passed_before};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Readiness {
    Untested,
    Testing,
    /// With its version.
    Ready(String),
    Failed(String),
}

#[derive(Clone, Debug)]
pub struct Member {
    pub prover: Prover,
    pub readiness: Readiness,
}

impl Member {
    pub fn complaint(&self) -> Option<String> {
        let Readiness::Failed(reason) = &self.readiness else { return None };
        Some(format!("{} is not used: {reason}", self.prover.kind.name()))
    }

    pub fn has_failed(&self) -> bool {
        matches!(self.readiness, Readiness::Failed(_))
    }
}

#[derive(Default)]
pub struct Roster(Vec<Member>);

impl Roster {
    pub fn add(&mut self, prover: Prover, directories: &Directories) {
        self.0.retain(|member| member.prover.kind != prover.kind);
        self.0.push(Member {
            readiness: passed_before(&prover, directories).map_or(Readiness::Untested, Readiness::Ready),
            prover,
        });
        self.0.sort_by_key(|member| member.prover.kind);
    }

    /// Takes in the result of a self-test, unless that prover has been replaced since.
    pub fn tested(&mut self, prover: &Prover, result: Result<String, String>, directories: &Directories) {
        let Some(member) = self.0.iter_mut().find(|member| member.prover == *prover) else { return };
        match (result, prover.successor()) {
            (Err(_), Some(successor)) => self.add(successor, directories),
            (result, _) => member.readiness = result.map_or_else(Readiness::Failed, Readiness::Ready),
        }
    }

    pub fn members(&self) -> &[Member] {
        &self.0
    }

    /// The prover and its version, if it has passed its self-test.
    pub fn ready(&self, kind: Kind) -> Option<(&Prover, &str)> {
        let member = self.0.iter().find(|member| member.prover.kind == kind)?;
        if let Readiness::Ready(version) = &member.readiness { Some((&member.prover, version)) } else { None }
    }

    /// Whether a proof comes from a prover at hand, in the version that has passed its self-test.
    pub fn vouches_for(&self, credit: &Credit) -> bool {
        let mut kinds = Kind::ALL.into_iter().filter(|kind| kind.name() == credit.prover);
        kinds.any(|kind| self.ready(kind).is_some_and(|(_, version)| version == credit.version))
    }

    /// Those that are ready, or may become so.
    pub fn hopeful(&self) -> impl Iterator<Item = Kind> {
        self.0.iter().filter(|member| !member.has_failed()).map(|member| member.prover.kind)
    }

    pub fn any(&self, readiness: &Readiness) -> bool {
        self.0.iter().any(|member| member.readiness == *readiness)
    }

    /// Takes the provers to test now. Only the first is tested before the others are `wanted`,
    /// since a self-test can take longer than a whole easy claim.
    pub fn take_untested(&mut self, wanted: bool) -> Vec<Prover> {
        let due = self.0.iter_mut().filter(|member| !member.has_failed()).take(if wanted { usize::MAX } else { 1 });
        let start = |member: &mut Member| {
            member.readiness = Readiness::Testing;
            member.prover.clone()
        };
        due.filter(|member| member.readiness == Readiness::Untested).map(start).collect()
    }
}
