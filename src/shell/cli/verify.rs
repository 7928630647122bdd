//! `verify`.

use std::sync::Arc;

use itertools::Itertools;

use super::args::Verify;
use super::context::Context;
use super::exit::{Exit, Outcome};
use super::output::{complain, say, spinner};
use super::report::{self, Report};
use super::{export, json, provers};
use crate::meaning::encode::Format;
use crate::meaning::plan::Verdict;
use crate::meaning::syntax::{Diagnostic, printable};
use crate::search::patterns::Pattern;
use crate::shell::engine::{Engine, Member, Mode, Settings, Snapshot, mend};
use crate::shell::project::Target;
use crate::shell::wording;

pub async fn run(context: &Context, targets: &[Target], verify: &Verify) -> Outcome {
    if verify.watch && targets.len() > 1 {
        return Err(Diagnostic::unplaced("--watch follows one project, and these paths hold several"));
    }
    if context.flags.setup && !verify.no_proof_search {
        provers::setup_for_verify(context).await;
    }
    let mut settings = context.settings(if verify.watch { Mode::Live } else { Mode::Once });
    if verify.no_proof_search {
        settings.provers.clear();
    }
    let mut exits = Vec::new();
    for target in targets {
        if targets.len() > 1 && !context.flags.json {
            say(&format!("{}── {}", if exits.is_empty() { "" } else { "\n" }, target.label()));
        }
        let saved = verify
            .save_problems
            .as_ref()
            .map(|out| export::write(&settings, target, Format::Tptp, &export::place(out, target, targets)));
        let run = Run { context, target, proving: !verify.no_proof_search };
        exits.push(match saved {
            Some(Err(error)) => run.fail(&error, Exit::BadInput),
            _ => run.follow(settings.clone()).await,
        });
        if context.flags.fail_fast && exits.last() != Some(&Exit::Success) {
            break;
        }
    }
    if targets.len() > 1 && !context.flags.json {
        say(&format!(
            "\n{} of {} projects passed",
            exits.iter().filter(|exit| **exit == Exit::Success).count(),
            targets.len()
        ));
    }
    Ok(exits.into_iter().max().unwrap_or(Exit::Success))
}

struct Run<'a> {
    context: &'a Context,
    target: &'a Target,
    proving: bool,
}

impl Run<'_> {
    async fn follow(&self, settings: Settings) -> Exit {
        let (once, as_json) = (settings.mode == Mode::Once, self.context.flags.json);
        let (mut engine, bar) = (Engine::start(self.target.clone(), settings.clone()), spinner());
        let (mut report, mut generation, mut concluded) = (Report::default(), 0, None);
        while let Some(snapshot) = engine.next().await {
            if snapshot.generation != generation {
                bar.suspend(|| (generation > 0 && !as_json).then(|| say("\nthe files changed")));
                (report, generation, concluded) = (Report::default(), snapshot.generation, None);
            }
            if let Some(results) = snapshot
                .current()
                .filter(|_| !as_json && concluded.is_none() && !(self.proving && snapshot.lacks_provers()))
            {
                let lines = report.new_lines(results, snapshot.settled);
                bar.suspend(|| lines.iter().for_each(|line| say(line)));
                let running = results.listed().filter(|(_, _, progress)| !progress.running.is_empty());
                let running = running
                    .map(|(_, step, progress)| format!("{}: {}", step.title(), wording::remark(results, progress)))
                    .join(" · ");
                bar.set_message(printable(&format!("{} · {running}", results.tally())));
            }
            if snapshot.settled && concluded != Some(snapshot.verdict()) {
                bar.set_message("");
                // Text gives the verdict at once, and JSON is one object.
                let said = (!as_json).then(|| bar.suspend(|| self.conclude(&snapshot, &[])));
                let assumptions = mend(&snapshot, &settings).await;
                bar.suspend(|| {
                    report::assumptions(&snapshot, &assumptions).filter(|_| !as_json).map(|text| say(&text))
                });
                let exit = said.unwrap_or_else(|| bar.suspend(|| self.conclude(&snapshot, &assumptions)));
                if once || exit == Exit::NoProver {
                    bar.finish_and_clear();
                    return exit;
                }
                concluded = Some(snapshot.verdict());
            }
        }
        self.fail(&Diagnostic::unplaced("INTERNAL ERROR: the engine stopped"), Exit::BadInput)
    }

    fn fail(&self, error: &Diagnostic, exit: Exit) -> Exit {
        if self.context.flags.json {
            say(&json::failure(&self.target.label(), error))
        } else {
            complain(&error.render())
        }
        exit
    }

    fn conclude(&self, snapshot: &Arc<Snapshot>, assumptions: &[Pattern]) -> Exit {
        let flags = &self.context.flags;
        let results = match (&snapshot.error, snapshot.current()) {
            (None, Some(results)) => results,
            (error, _) => {
                return self.fail(
                    &error.clone().unwrap_or_else(|| Diagnostic::unplaced("the project was not read")),
                    Exit::BadInput,
                );
            }
        };
        let failures = snapshot.provers.iter().filter_map(Member::complaint).collect_vec();
        if self.proving && snapshot.lacks_provers() && results.verdict != Verdict::Verified {
            let message = ["no usable prover".to_owned()].into_iter().chain(failures).join("; ");
            return self.fail(
                &Diagnostic::unplaced(message)
                    .help("`anthem-tui setup` installs the provers and clingo, and `anthem-tui doctor` checks them"),
                Exit::NoProver,
            );
        }
        let missing = flags
            .prover
            .iter()
            .filter(|kind| self.proving && snapshot.provers.iter().all(|member| member.prover.kind != **kind));
        let unwatched = snapshot.unwatched.iter().map(|reason| format!("the files cannot be watched: {reason}"));
        failures
            .into_iter()
            .chain(missing.map(|kind| format!("{} is not installed", kind.name())))
            .chain(unwatched)
            .for_each(|warning| complain(&format!("warning: {warning}")));
        if flags.json {
            say(&json::report(&self.target.label(), snapshot, results, assumptions));
        } else {
            results.warnings.iter().for_each(|warning| complain(&warning.render()));
            say(&report::verdict(snapshot, results, flags.cross_check));
        }
        match results.verdict {
            Verdict::Verified if !flags.strict || results.plan.trusted.is_empty() => Exit::Success,
            Verdict::Verified | Verdict::Open | Verdict::Vacuous => Exit::Open,
            Verdict::Refuted => Exit::Refuted,
            Verdict::Error => Exit::BadInput,
        }
    }
}
