//! `export`.

use std::path::{Path, PathBuf};

use super::context::Context;
use super::exit::Exit;
use super::output::{complain, say};
use crate::meaning::encode::{Encoding, Format, Theory};
use crate::meaning::plan::Step;
use crate::meaning::syntax::Diagnostic;
use crate::search;
use crate::shell::engine::{Mode, Settings};
use crate::shell::project::{Project, Target};

pub fn run(context: &Context, targets: &[Target], format: Format, out: &Path) -> Exit {
    let settings = context.settings(Mode::Once);
    let export = |target| {
        let directory = place(out, target, targets);
        let written = write(&settings, target, format, &directory)
            .inspect(|count| say(&format!("wrote {count} problems to {}", directory.display())));
        written.inspect_err(|error| complain(&error.render())).map_or(Exit::BadInput, |_| Exit::Success)
    };
    targets.iter().map(export).max().unwrap_or(Exit::Success)
}

/// Each of several projects gets a directory of its own.
pub fn place(out: &Path, target: &Target, all: &[Target]) -> PathBuf {
    let twins = all
        .iter()
        .take_while(|other| *other != target)
        .filter(|other| other.short_name() == target.short_name())
        .count();
    match (all.len(), twins) {
        (1, _) => out.to_owned(),
        (_, 0) => out.join(target.short_name()),
        _ => out.join(format!("{}-{}", target.short_name(), twins + 1)),
    }
}

/// One line of ASCII, so that no name can end the comment.
fn comment(format: Format, text: &str) -> String {
    let plain: String = text.chars().map(|letter| if letter.is_ascii_graphic() { letter } else { ' ' }).collect();
    format!("{} {plain}\n", if format == Format::Tptp { '%' } else { ';' })
}

/// Returns the number of files. A blocked step gets none: its proof would show nothing.
pub fn write(settings: &Settings, target: &Target, format: Format, directory: &Path) -> Result<usize, Diagnostic> {
    let project = Project::load(target);
    let plan = search::plan(&project.claim.clone()?, settings.options_for(&project))?;
    let theories: Vec<_> = plan.chains.iter().map(Theory::new).collect();
    let encoding = if plan.options.no_simplify { Encoding::Plain } else { Encoding::Narrowed };
    let failure = |error| Diagnostic::unplaced(format!("cannot write to {}: {error}", directory.display()));
    std::fs::create_dir_all(directory).map_err(failure)?;
    // Of several routes, the likeliest.
    let is_first =
        |step: &Step| plan.routes.iter().position(|route| route.direction == step.direction) == Some(step.route);
    if let Some((step, obstacle)) =
        plan.steps.iter().filter(|step| is_first(step)).find_map(|step| Some((step, step.blocked.as_ref()?)))
    {
        complain(&format!("warning: {} is blocked and not written: {}", step.direction.name(), obstacle.reason));
    }
    let steps: Vec<_> = plan
        .steps
        .iter()
        .filter(|step| is_first(step) && !step.is_check() && !step.parts.is_empty() && step.blocked.is_none())
        .collect();
    for (number, step) in steps.iter().enumerate() {
        let premises = plan.premises(step);
        let labels = premises.iter().enumerate().map(|(place, premise)| format!("a{place}: {}", premise.label));
        let heading: String = [format!("{}: {}", step.direction.name(), step.title())]
            .into_iter()
            .chain(labels)
            .map(|line| comment(format, &line))
            .collect();
        let name = format!(
            "{:03}-{}-{}.{}",
            number + 1,
            step.direction.name(),
            step.word(),
            if format == Format::Tptp { "p" } else { "smt2" }
        );
        std::fs::write(
            directory.join(name),
            heading + &theories[step.chain].whole(premises, &step.goal, encoding).standalone(format),
        )
        .map_err(failure)?;
    }
    Ok(steps.len())
}
