//! `completion`.

use itertools::Itertools;

use super::exit::Exit;
use super::output::{complain, say};
use crate::meaning::claim::Claim;
use crate::meaning::logic::print::{Notation, Printer};
use crate::shell::project::{Project, Target};
use crate::shell::wording;

const WIDTH: usize = 100;

pub fn run(targets: &[Target], raw: bool, notation: Notation) -> Exit {
    let print = |target| match Project::load(target).claim {
        Ok(claim) => {
            claim.warnings.iter().for_each(|warning| complain(&warning.render()));
            say(&text(&claim, raw, notation));
            Exit::Success
        }
        Err(error) => {
            complain(&error.render());
            Exit::BadInput
        }
    };
    targets.iter().map(print).max().unwrap_or(Exit::Success)
}

/// Headings are comments, so that the ASCII form reads as a list of formulas.
fn text(claim: &Claim, raw: bool, notation: Notation) -> String {
    let printer = Printer { dialect: claim.dialect, notation };
    let sign = if notation == Notation::Latex { '%' } else { claim.dialect.comment() };
    let comment = |text: &str| format!("{sign} {}", crate::meaning::syntax::printable(text));
    let mut lines = Vec::new();
    for side in &claim.sides {
        lines.push(comment(&format!("{}: {}", side.source.name, wording::tightness(claim, side))));
        for entry in wording::completion(claim, side, raw) {
            lines.push(comment(&entry.heading));
            lines.push(match notation {
                Notation::Latex => format!("\\[ {} \\]", printer.line(&entry.formula)),
                Notation::Ascii => printer.lines(&entry.formula, WIDTH).join("\n") + ".",
                Notation::Unicode => printer.lines(&entry.formula, WIDTH).join("\n"),
            });
        }
    }
    lines.into_iter().join("\n")
}
