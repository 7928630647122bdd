//! Reading what a prover printed. What is not understood is an error, and never a proof.

use std::mem::replace;

use itertools::Itertools;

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

/// The text of one of Vampire's comment lines. On several cores they begin `% (pid)`.
pub fn comment(line: &str) -> Option<&str> {
    let text = line.strip_prefix("% ")?;
    let is_pid = |id: &str| !id.is_empty() && id.bytes().all(|digit| digit.is_ascii_digit());
    let after_pid = text.strip_prefix('(').and_then(|rest| rest.split_once(')')).filter(|(id, _)| is_pid(id));
    Some(after_pid.map_or(text, |(_, rest)| rest.trim_start().trim_start_matches("% ")))
}

/// Splits off a TPTP name, which may be in single quotes, and the mark after it.
fn name_before(text: &str, mark: char) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let (name, rest) = match text.strip_prefix('\'') {
        Some(quoted) => quoted.split_once('\'')?,
        None => text.split_at(text.find([',', ')'])?),
    };
    Some((name.trim_end(), rest.trim_start().strip_prefix(mark)?))
}

/// The names in a proof's `file(path, name)` records; none unless there is just one proof, and it is whole.
fn sources(output: &str) -> Option<Vec<&str>> {
    let marks = |mark: &str| {
        let lines = output.split_inclusive('\n').scan(0, |end, line| Some((replace(end, *end + line.len()), line)));
        let marked = lines.filter(|(_, line)| comment(line).is_some_and(|text| text.starts_with(mark)));
        marked.map(|(offset, _)| offset).exactly_one().ok()
    };
    let proof = output.get(marks("SZS output start")?..marks("SZS output end")?)?;
    let records = proof
        .match_indices("file(")
        .filter(|(offset, _)| !proof[..*offset].ends_with(|letter: char| letter.is_alphanumeric() || letter == '_'));
    let name = |record| Some(name_before(name_before(record, ',')?.1, ')')?.0);
    let names: Option<Vec<_>> = records.map(|(offset, head)| name(&proof[offset + head.len()..])).collect();
    names.filter(|names| !names.is_empty())
}

/// A strategy that gives up may report before another succeeds, so the last status counts. A proof
/// does not count beside a model, or beside a status that is not understood.
fn szs(output: &str, premises: usize) -> Outcome {
    let meaning = |status: &str| match status {
        "Theorem" => proved(sources(output).map(Vec::into_iter), premises),
        "ContradictoryAxioms" => match proved(sources(output).map(Vec::into_iter), premises) {
            Outcome::Proved { used, .. } => {
                Outcome::Proved { used: used.filter(|used| !used.is_empty()), used_goal: false }
            }
            other => other,
        },
        "CounterSatisfiable" | "Satisfiable" => Outcome::Satisfiable,
        "Timeout" => Outcome::TimedOut,
        "GaveUp" | "Unknown" | "MemoryOut" | "ResourceOut" | "InstrOut" => Outcome::GaveUp,
        _ => not_understood(Some(&format!("SZS status {status}"))),
    };
    let statuses =
        output.lines().filter_map(|line| comment(line)?.strip_prefix("SZS status ")?.split_whitespace().next());
    let Some(last) = statuses.clone().next_back().map(meaning) else {
        return not_understood(output.lines().rfind(|line| !line.trim().is_empty()));
    };
    let mut any_proof = false;
    let mut any_model = false;
    for outcome in statuses.unique().map(meaning) {
        match outcome {
            Outcome::Error(_) => return outcome,
            Outcome::Proved { .. } => any_proof = true,
            Outcome::Satisfiable => any_model = true,
            Outcome::GaveUp | Outcome::TimedOut => {}
        }
    }
    if any_proof && any_model { Outcome::Error("it reported both a proof and a model".to_owned()) } else { last }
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

    fn statuses(words: &[&str]) -> Outcome {
        Outcome::read(Format::Tptp, &words.iter().map(|word| format!("% (71)SZS status {word} for \n")).join(""), 3)
    }

    #[test]
    fn a_status_may_follow_a_process_id() {
        assert_eq!(statuses(&["Timeout"]), Outcome::TimedOut);
        assert_eq!(statuses(&["GaveUp"]), Outcome::GaveUp);
        assert_eq!(statuses(&["GaveUp", "Theorem"]), Outcome::Proved { used: None, used_goal: true });
        assert!(is_error(Format::Tptp, "% (not)SZS status Theorem for\n"));
    }

    #[test]
    fn statuses_that_disagree_are_no_proof() {
        assert_eq!(statuses(&["Theorem", "Timeout"]), Outcome::TimedOut);
        for pair in [["CounterSatisfiable", "Theorem"], ["ContradictoryAxioms", "Satisfiable"], ["Error", "Theorem"]] {
            assert!(matches!(statuses(&pair), Outcome::Error(_)), "{pair:?}");
        }
    }

    #[test]
    fn premises_are_read_however_the_proof_names_them() {
        let proof = |prefix: &str, record: &str| {
            let steps = format!("tff(f1,axiom,(p1_file(X)),{record}).\ntff(f2,conjecture,(q),\n  file(unknown,goal)).");
            format!("{prefix}SZS status Theorem\n{prefix}SZS output start\n{steps}\n{prefix}SZS output end\n")
        };
        let read = |output: &str| Outcome::read(Format::Tptp, output, 3);
        let records = ["\n  file(unknown,a2)", "file('<stdin>','a2')", " file('/x,a0)/y', 'a2')", " file('',a2)"];
        for (prefix, record) in itertools::iproduct!(["% ", "% (71)"], records) {
            let expected = Outcome::Proved { used: Some(vec![2]), used_goal: true };
            assert_eq!(read(&proof(prefix, record)), expected, "{prefix}{record}");
        }
        let all = Outcome::Proved { used: None, used_goal: true };
        assert_eq!(read(&proof("% ", " file('a2')")), all);
        assert_eq!(read(&(proof("% ", records[0]) + &proof("% ", " file(unknown,a1)"))), all);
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
