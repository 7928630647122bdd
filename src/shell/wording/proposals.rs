//! Findings, and assumptions that would mend a claim.

use itertools::Itertools;

use crate::meaning::claim::Claim;
use crate::search::patterns::Pattern;
use crate::shell::engine::Inspection;

pub const JUDGED_ALONE: &str = "each removal is judged alone: after making one, inspect again";

pub fn holds_if(claim: &Claim) -> &'static str {
    if claim.sides.len() == 2 { "the same, if" } else { "it holds, if" }
}

/// On one line; none if there are none.
pub fn assumptions(claim: &Claim, assumptions: &[Pattern]) -> Option<String> {
    let words = assumptions.iter().map(Pattern::words).join(", and ");
    (!assumptions.is_empty()).then(|| format!("{} {words}", holds_if(claim)))
}

/// As in "3 findings, 2 guesses undecided".
pub fn inspection(inspection: &Inspection) -> String {
    let (found, left) = (inspection.findings.len(), inspection.undecided);
    let findings = format!("{found} finding{}", if found == 1 { "" } else { "s" });
    match left {
        0 => findings,
        1 => format!("{findings}, 1 guess undecided"),
        _ => format!("{findings}, {left} guesses undecided"),
    }
}
