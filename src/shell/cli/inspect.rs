//! `inspect`, as text.

use std::time::Instant;

use itertools::Itertools;

use super::args::Verify;
use super::context::Context;
use super::exit::{Exit, Outcome};
use super::output::{complain, say};
use super::{json, provers};
use crate::meaning::syntax::Diagnostic;
use crate::shell::engine::{Finding, FindingKind, Inspection, Inspector, Mode, Settings};
use crate::shell::project::{Project, Target};
use crate::shell::prover::{WarmPool, passed_before, qualify};
use crate::shell::wording;

pub async fn run(context: &Context, targets: &[Target], verify: &Verify) -> Outcome {
    if verify.asks_for_text() {
        return Err(Diagnostic::unplaced("inspect makes many claims, so it cannot watch, plan or save one")
            .help("in a terminal, `anthem-tui inspect` follows the files"));
    }
    if context.flags.setup {
        provers::setup_for_verify(context).await;
    }
    let settings = context.settings(Mode::Once);
    let mut worst = Exit::Success;
    for target in targets {
        if targets.len() > 1 && !context.flags.json {
            say(&format!("── {}", target.label()));
        }
        let exit = inspect(context, target, &settings).await.unwrap_or_else(|(error, exit)| {
            if context.flags.json {
                say(&json::failure(&target.label(), &error))
            } else {
                complain(&error.render())
            }
            exit
        });
        worst = worst.max(exit);
    }
    Ok(worst)
}

async fn has_prover(settings: &Settings) -> bool {
    let (directories, pool) = (&settings.directories, WarmPool::default());
    for prover in &settings.provers {
        if passed_before(prover, directories).is_some() || qualify(prover, directories, &pool).await.is_ok() {
            return true;
        }
    }
    false
}

async fn inspect(context: &Context, target: &Target, settings: &Settings) -> Result<Exit, (Diagnostic, Exit)> {
    let (started, as_json) = (Instant::now(), context.flags.json);
    let bad_input = |error| (error, Exit::BadInput);
    let project = Project::load(target);
    if project.claim.clone().map_err(bad_input)?.sides.len() > 1 {
        let error = Diagnostic::unplaced(format!("{} holds two programs", target.label()));
        return Err(bad_input(error.help("name the files of one, or compare them with `anthem-tui diff`")));
    }
    if !has_prover(settings).await {
        let help = "`anthem-tui setup` installs the provers and clingo, and `anthem-tui doctor` checks them";
        return Err((Diagnostic::unplaced("no usable prover").help(help), Exit::NoProver));
    }

    let mut inspector = Inspector::start(&project, settings).map_err(bad_input)?;
    let mut inspection = Inspection::default();
    while !inspection.is_over {
        let stopped = |_| bad_input(Diagnostic::unplaced("INTERNAL ERROR: the inspection stopped"));
        inspector.progress.changed().await.map_err(stopped)?;
        let printed = inspection.findings.len();
        inspection = inspector.progress.borrow_and_update().clone();
        inspection.findings.iter().skip(printed).filter(|_| !as_json).for_each(|finding| say(&lines(finding)));
    }

    let claim = &inspector.claim;
    if as_json {
        say(&json::inspection(&target.label(), claim, &inspection, started.elapsed()));
    } else {
        claim.warnings.iter().for_each(|warning| complain(&warning.render()));
        let alone = inspection.has_removals().then_some(wording::JUDGED_ALONE);
        let finite = inspection.findings.iter().any(|finding| finding.is_finite).then_some(wording::FINITE);
        let doubts = claim.doubts.iter().map(|doubt| doubt.reason.as_str());
        let notes = alone.into_iter().chain(finite).chain(doubts).chain(claim.notes.iter().map(String::as_str));
        let summary = format!("{} in {}", wording::inspection(&inspection), wording::seconds(started.elapsed()));
        say(&[summary].into_iter().chain(notes.map(|note| format!("  note: {note}"))).join("\n"));
    }
    Ok(if context.flags.strict && inspection.has_removals() { Exit::Open } else { Exit::Success })
}

fn lines(Finding { kind, span, text, words, .. }: &Finding) -> String {
    let name = kind.name().replace('-', " ");
    match kind {
        FindingKind::Property => format!("{span}: {name}: {words}\n    property: {text}."),
        _ => format!("{span}: {name}: {text}\n    {words}"),
    }
}
