//! What the workbench offers unasked: findings about a program with no spec, and assumptions for a refuted claim.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use tokio::sync::mpsc::UnboundedSender;
use tokio::task::JoinSet;

use super::changes::Changes;
use super::notice::Notice;
use crate::meaning::claim::Claim;
use crate::meaning::logic::Key;
use crate::meaning::plan::Verdict;
use crate::meaning::syntax::spec::Role;
use crate::search::patterns::Pattern;
use crate::shell::engine::{Finding, FindingKind, Inspection, Inspector, Readiness, Settings, Snapshot, mend};
use crate::shell::project::Project;

/// Dropping either of these stops its work.
struct Inspecting {
    subject: Key,
    inspector: Inspector,
    _herald: JoinSet<()>,
}

struct Mending {
    found: Arc<OnceLock<Vec<Pattern>>>,
    _search: JoinSet<()>,
}

#[derive(Default)]
pub struct Proposals {
    /// The version of the files that all this is about.
    generation: u64,
    pub changes: Arc<Changes>,
    inspecting: Option<Inspecting>,
    mending: Option<Mending>,
    /// Without the properties that a file states already.
    pub inspection: Option<Inspection>,
    /// The selected finding; none while a step is selected.
    pub cursor: Option<usize>,
}

/// All that an inspection depends on, so that a kept property does not start it afresh.
fn subject(project: &Project, claim: &Claim) -> Key {
    let programs = project.programs.iter().flatten().map(|source| source.text.as_str());
    let assumed = claim.with_role(Role::Assumption).map(|sentence| &sentence.span);
    let defined = claim.user_definitions().flat_map(|definition| &definition.spans);
    let interface = &claim.interface;
    let declared = format!("{:?}", (interface.inputs.keys(), interface.outputs.keys(), &interface.names.placeholders));
    Key::of_text(&programs.chain(assumed.chain(defined).map(|span| span.text())).chain([&*declared]).join("\0"))
}

impl Proposals {
    pub fn update(&mut self, snapshot: &Arc<Snapshot>, settings: &Settings, notices: &UnboundedSender<Notice>) {
        let has_prover = snapshot.provers.iter().any(|member| matches!(member.readiness, Readiness::Ready(_)));
        let Some(project) = snapshot.project.as_ref().filter(|_| !snapshot.outdated) else { return };
        if std::mem::replace(&mut self.generation, snapshot.generation) != snapshot.generation {
            (self.changes, self.mending) = (Arc::new(Changes::of(project)), None);
            let bare = project.is_for_inspection().then(|| project.bare().ok()).flatten();
            let subject = bare.and_then(|bare| Some(subject(&bare, bare.claim.as_ref().ok()?)));
            self.inspecting.take_if(|old| Some(old.subject) != subject);
        }
        if self.inspecting.is_none() && has_prover && project.is_for_inspection() {
            self.inspecting = Inspecting::start(project, settings, notices);
        }
        if self.mending.is_none() && snapshot.verdict() == Verdict::Refuted {
            self.mending = Some(Mending::start(snapshot.clone(), settings.clone(), notices.clone()));
        }

        self.inspection = self.inspecting.as_ref().map(|own| own.inspector.progress.borrow().clone());
        let stated = project.claim.iter().flat_map(|claim| claim.with_role(Role::Property)).collect_vec();
        let is_stated = |finding: &Finding| {
            finding.kind == FindingKind::Property
                && stated.iter().any(|property| property.span.text().ends_with(&format!(" {}.", finding.text)))
        };
        self.inspection.iter_mut().for_each(|inspection| inspection.findings.retain(|finding| !is_stated(finding)));
        let wanted = self.cursor.or(stated.is_empty().then_some(0));
        self.cursor = wanted.zip(self.findings().len().checked_sub(1)).map(|(wanted, last)| wanted.min(last));
    }

    pub fn findings(&self) -> &[Finding] {
        self.inspection.as_ref().map_or(&[], |inspection| &inspection.findings)
    }

    pub fn selected(&self) -> Option<&Finding> {
        self.findings().get(self.cursor?)
    }

    /// The program as it is inspected, with its inferred declarations.
    pub fn inspected(&self) -> Option<&Claim> {
        self.inspecting.as_ref().map(|own| &*own.inspector.claim)
    }

    /// Empty until some are proved.
    pub fn assumptions(&self) -> &[Pattern] {
        self.mending.as_ref().and_then(|mending| mending.found.get()).map_or(&[], Vec::as_slice)
    }
}

impl Inspecting {
    fn start(project: &Project, settings: &Settings, notices: &UnboundedSender<Notice>) -> Option<Self> {
        let inspector = Inspector::start(project, settings).ok()?;
        let (mut progress, notices, mut herald) = (inspector.progress.clone(), notices.clone(), JoinSet::new());
        herald
            .spawn(async move { while progress.changed().await.is_ok() && notices.send(Notice::Proposed).is_ok() {} });
        Some(Self { subject: subject(project, &inspector.claim), inspector, _herald: herald })
    }
}

impl Mending {
    fn start(snapshot: Arc<Snapshot>, settings: Settings, notices: UnboundedSender<Notice>) -> Self {
        let (found, mut search) = (Arc::<OnceLock<_>>::default(), JoinSet::new());
        let slot = found.clone();
        search.spawn(async move {
            let assumptions = mend(&snapshot, &settings).await;
            slot.get_or_init(|| assumptions);
            drop(notices.send(Notice::Proposed));
        });
        Self { found, _search: search }
    }
}
