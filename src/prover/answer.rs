//! Reading what a prover printed. What is not understood is an error, and never a proof.

use super::encode::Format;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// With the premises used, by their places; none if the prover did not say.
    Proved {
        used: Option<Vec<usize>>,
        used_goal: bool,
    },
    /// The prover claims a model. It may be non-standard, so this is only a lead.
    Satisfiable,
    GaveUp,
    TimedOut,
    Error(String),
}

#[derive(Clone, Debug)]
pub struct Answer {
    pub outcome: Outcome,
    /// What it printed, cut in the middle if long.
    pub output: String,
}

impl Outcome {
    pub fn describe(&self) -> &str {
        match self {
            Self::Proved { .. } => "proved",
            Self::Satisfiable => "found a model",
            Self::GaveUp => "gave up",
            Self::TimedOut => "timed out",
            Self::Error(message) => message,
        }
    }

    pub fn read(format: Format, output: &str, premises: usize) -> Self {
        match format {
            Format::Tptp => szs(output, premises),
            Format::Smtlib => smt(output, premises),
        }
    }
}

fn not_understood(line: Option<&str>) -> Outcome {
    Outcome::Error(line.map_or_else(
        || "it printed no answer".to_owned(),
        |line| format!("its answer was not understood: {}", line.chars().take(120).collect::<String>()),
    ))
}

/// One name that is not ours makes the whole list unknown.
fn proved<'a>(names: Option<impl Iterator<Item = &'a str>>, premises: usize) -> Outcome {
    let names: Option<Vec<_>> = names.map(Iterator::collect);
    let place = |name: &&str| name.strip_prefix('a')?.parse().ok().filter(|place| *place < premises);
    let is_premise = |name: &&&str| **name != "goal" && !name.starts_with("theory");
    let used = names.as_ref().and_then(|names| names.iter().filter(is_premise).map(place).collect());
    Outcome::Proved { used, used_goal: names.is_none_or(|names| names.contains(&"goal")) }
}

fn szs(output: &str, premises: usize) -> Outcome {
    let mut statuses = output.lines().filter_map(|line| line.strip_prefix("% SZS status ")?.split_whitespace().next());
    let proof = output
        .split_once("% SZS output start")
        .and_then(|(_, rest)| rest.split_once("% SZS output end"))
        .map(|(proof, _)| proof);
    let names = proof
        .map(|proof| proof.split(" file(").skip(1).map(|source| source.split([',', ')']).nth(1).unwrap_or("").trim()));
    match statuses.next_back() {
        Some("Theorem") => proved(names.filter(|names| names.clone().next().is_some()), premises),
        Some("ContradictoryAxioms") => match proved(names, premises) {
            Outcome::Proved { used, .. } => {
                Outcome::Proved { used: used.filter(|used| !used.is_empty()), used_goal: false }
            }
            other => other,
        },
        Some("CounterSatisfiable" | "Satisfiable") => Outcome::Satisfiable,
        Some("Timeout") => Outcome::TimedOut,
        Some("GaveUp" | "Unknown" | "MemoryOut" | "ResourceOut") => Outcome::GaveUp,
        _ => not_understood(output.lines().rfind(|line| !line.trim().is_empty())),
    }
}

/// Z3 goes on after an error, so only an answer on the first line counts.
fn smt(output: &str, premises: usize) -> Outcome {
    let (first, rest) = output.trim_start().split_once('\n').unwrap_or((output.trim_start(), ""));
    let core =
        rest.trim().strip_prefix('(').and_then(|core| core.strip_suffix(')')).filter(|core| !core.contains(['(', '"']));
    let interrupted = ["timeout", "canceled"].iter().any(|word| output.contains(word));
    match first.trim() {
        "unsat" if core.is_some() || rest.trim().is_empty() => proved(core.map(str::split_whitespace), premises),
        "unsat" => not_understood(rest.trim().lines().next()),
        "sat" => Outcome::Satisfiable,
        "unknown" => Outcome::GaveUp,
        _ if interrupted => Outcome::TimedOut,
        other => not_understood(Some(other).filter(|line| !line.is_empty())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_error(format: Format, output: &str) -> bool {
        matches!(Outcome::read(format, output, 3), Outcome::Error(_))
    }

    #[test]
    fn an_answer_beside_an_error_is_no_proof() {
        assert!(is_error(Format::Smtlib, "(error \"unknown constant\")\nunsat\n(goal)\n"));
        assert!(is_error(Format::Smtlib, "unsat\n(error \"out of memory\")\n"));
        assert!(is_error(Format::Smtlib, "unsatisfied\n"));
        assert!(is_error(Format::Tptp, "the input said % SZS status Theorem\n"));
        assert!(is_error(Format::Tptp, "% SZS status TheoremOrNot for x\n"));
        assert!(is_error(Format::Tptp, ""));
    }

    #[test]
    fn an_unknown_or_cut_list_of_premises_means_all() {
        let all = Outcome::Proved { used: None, used_goal: true };
        assert_eq!(
            Outcome::read(Format::Smtlib, "unsat\n(a2 goal)\n", 3),
            Outcome::Proved { used: Some(vec![2]), used_goal: true }
        );
        assert_eq!(Outcome::read(Format::Smtlib, "unsat\n(a3 goal)\n", 3), all);
        assert_eq!(Outcome::read(Format::Smtlib, "unsat\n", 3), all);
        assert_eq!(
            Outcome::read(Format::Tptp, "% SZS status Theorem for\n% SZS output start\n  file(unknown,a1)).\n", 3),
            all
        );
    }
}
