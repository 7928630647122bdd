//! "The same, if …": assumptions under which a refuted claim is proved.

use std::time::{Duration, Instant};

use itertools::Itertools;

use super::settings::{Mode, Settings};
use super::snapshot::Snapshot;
use super::trial::Trial;
use crate::meaning::claim::Kind;
use crate::meaning::plan::Verdict;
use crate::meaning::syntax::spec::Role;
use crate::search::model::Counterexample;
use crate::search::patterns::{self, Facts, Mending, Pattern};
use crate::shell::project::{Project, read_facts};

/// For the whole search, unless the time limit is shorter. Who has declared the inputs has had the chance to
/// state assumptions too, and is kept waiting less for the command's end.
const BUDGET: Duration = Duration::from_secs(15);
const BUDGET_IF_DECLARED: Duration = Duration::from_millis(600);
const STEP_LIMIT: Duration = Duration::from_secs(2);

/// Empty unless the claim is refuted, and verified with them.
pub async fn mend(snapshot: &Snapshot, settings: &Settings) -> Vec<Pattern> {
    let refuted = snapshot.current().filter(|results| results.verdict == Verdict::Refuted);
    match (&snapshot.project, refuted.and_then(|results| results.counterexample.as_deref())) {
        (Some(project), Some(example)) if settings.hints && !settings.fail_fast => {
            search(project, example, settings).await.unwrap_or_default()
        }
        _ => Vec::new(),
    }
}

fn input(example: &Counterexample) -> Option<Facts> {
    let constants = example.placeholders.iter().map(|(name, value)| format!("#const {name} = {value}."));
    read_facts(&constants.chain(example.input.iter().map(|fact| format!("{fact}."))).join("\n"))
}

async fn search(project: &Project, first: &Counterexample, settings: &Settings) -> Option<Vec<Pattern>> {
    let (claim, parsed) = (project.claim.as_ref().ok()?, project.parsed.as_ref()?);
    let is_about_programs = claim.kind == Kind::ExternalEquivalence || project.is_for_inspection();
    if !is_about_programs || project.instances.iter().any(|instance| instance.gap.is_some()) {
        return None;
    }
    // Who has declared the inputs learns little from "the same, if there is some input".
    if project.inferred.is_empty() && first.input.is_empty() && first.placeholders.is_empty() {
        return None;
    }
    let budget = if project.inferred.is_empty() && settings.mode == Mode::Once { BUDGET_IF_DECLARED } else { BUDGET };
    let deadline = Instant::now() + budget.min(settings.limit_for(project));

    let rules = parsed.files.programs.iter().flat_map(|(_, program)| &program.rules).collect_vec();
    let instances = project.instances.iter().map(|instance| &instance.facts).collect_vec();
    let candidates = tokio::task::block_in_place(|| patterns::assumptions(&claim.interface, &rules, &instances));
    let mut mending = Mending::new(candidates);
    mending.exclude(&input(first)?);
    while Instant::now() < deadline {
        let assumptions = tokio::task::block_in_place(|| mending.propose())?;
        let formulas = assumptions.iter().map(Pattern::formula).collect_vec();
        let mut assuming = project.stating(Role::Assumption, &formulas).ok()?;
        // Large instances would be grounded again for each guess.
        assuming.instances = Default::default();
        match Trial::run(assuming, settings, STEP_LIMIT, deadline).await {
            Trial::Verified(_) => return Some(assumptions),
            Trial::Refuted(results) => mending.exclude(&input(results.counterexample.as_ref()?)?),
            Trial::Open | Trial::Void => {}
        }
    }
    None
}
