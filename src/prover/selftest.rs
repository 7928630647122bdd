//! A prover is used only once it has proved some theorems and failed to prove some non-theorems.

use std::time::Duration;

use super::encode::Problem;
use super::process::Process;
use super::{Job, Kind, Outcome, Prover, Style, WarmPool};
use crate::config::Directories;
use crate::logic::{Formula, Key, Operator, Predicate, Relation, Sort, Term, Variable};

/// Raise this when the options or the problems change, so that every prover is tested again.
const EDITION: u32 = 1;

/// Each with its name, and whether it is a theorem.
fn problems() -> Vec<(&'static str, bool, Problem)> {
    let [a, b] = ["a", "b"].map(|name| Term::Placeholder(name.into(), Sort::Integer));
    let ([m, n], x) = (["M", "N"].map(|name| Variable::new(name, Sort::Integer)), Variable::new("X", Sort::General));
    let p = |term: Term| Formula::Atom(Predicate::new("p", 1), vec![term]);
    let rising = vec![Relation::Greater.of(a.clone(), Term::numeral(1)), Relation::Greater.of(b.clone(), a.clone())];
    let even =
        Formula::exists(vec![m.clone()], Formula::equal(n.term(), Term::binary(Operator::Add, m.term(), m.term())));
    let on_integers = Formula::forall(vec![n.clone()], p(n.term()));
    let problem = |premises: Vec<Formula>, goal: Formula| Problem::plain(premises, goal.closed());
    vec![
        ("a bound follows", true, problem(rising.clone(), Relation::Greater.of(b, Term::numeral(2)))),
        ("an instance follows", true, problem(vec![on_integers.clone()], p(a.plus(1)))),
        ("a > 1 and b > a is contradictory", false, problem(rising, Formula::Truth(false))),
        ("every integer is even", false, problem(Vec::new(), even)),
        ("every value is an integer", false, problem(vec![on_integers], p(x.term()))),
    ]
}

async fn version(prover: &Prover) -> Result<String, String> {
    let ask = async {
        let mut output = String::new();
        Process::start(prover, &["--version".to_owned()])?.exchange("", None, &mut output, |_| {}).await?;
        Ok::<_, std::io::Error>(output)
    };
    let output =
        tokio::time::timeout(Duration::from_secs(10), ask).await.map_err(|_| "it does not answer `--version`")?;
    let output = output.map_err(|error| format!("cannot run {}: {error}", prover.command[0]))?;
    let is_version =
        |word: &&str| word.contains('.') && word.chars().all(|letter| letter.is_ascii_digit() || letter == '.');
    Ok(output.split_whitespace().take(20).find(is_version).unwrap_or("?").chars().take(16).collect())
}

async fn test(prover: &Prover, pool: &WarmPool) -> Result<String, String> {
    let version = version(prover).await?;
    let styles: &[Style] = match prover.kind {
        Kind::Z3 => &[Style::Incremental, Style::Fresh, Style::Untracked],
        Kind::Vampire => &[Style::Fresh],
        Kind::Cvc5 => &[Style::Fresh, Style::Untracked],
    };
    for ((name, is_theorem, problem), style) in itertools::iproduct!(&problems(), styles) {
        let brief = Duration::from_millis(if prover.kind == Kind::Vampire { 600 } else { 30 });
        let job = Job {
            prover,
            problem,
            style: *style,
            limit: if *is_theorem { Duration::from_secs(10) } else { brief },
            seed: 0,
            cores: 1,
        };
        match (job.run(pool, |_| {}).await.outcome, is_theorem) {
            (Outcome::Proved { .. }, false) => return Err(format!("it is unsound: it proves that {name}")),
            (Outcome::Proved { .. }, true) | (Outcome::Satisfiable | Outcome::GaveUp | Outcome::TimedOut, false) => {}
            (outcome, _) => return Err(format!("it failed its self-test: {}", outcome.describe())),
        }
    }
    Ok(version)
}

/// Changes whenever a file that the command names does.
fn identity(prover: &Prover) -> Key {
    let stamp = |word: &String| {
        let data = std::fs::metadata(which::which(word).unwrap_or_else(|_| word.into()))
            .ok()
            .filter(std::fs::Metadata::is_file)?;
        Some((data.len(), data.modified().ok()))
    };
    Key::of_text(&format!(
        "{EDITION} {:?} {:?} {:?}",
        prover.kind,
        prover.command,
        prover.command.iter().map(stamp).collect::<Vec<_>>()
    ))
}

fn record(prover: &Prover, directories: &Directories) -> std::path::PathBuf {
    directories.data.join("self-tests").join(String::from(identity(prover)))
}

/// The prover's version, if it has passed before.
pub fn passed_before(prover: &Prover, directories: &Directories) -> Option<String> {
    Some(std::fs::read_to_string(record(prover, directories)).ok()?.strip_prefix("passed ")?.to_owned())
}

/// Runs the self-test, and gives the prover's version if it passes.
pub async fn qualify(prover: &Prover, directories: &Directories, pool: &WarmPool) -> Result<String, String> {
    let (record, result) = (record(prover, directories), test(prover, pool).await);
    // Without a record the prover is merely tested again next time.
    let _ = match &result {
        Ok(version) => record
            .parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .and_then(|()| std::fs::write(&record, format!("passed {version}"))),
        Err(_) => std::fs::remove_file(&record),
    };
    result
}

/// The prover's version, from its record or else from a self-test now.
pub async fn tested_version(prover: &Prover, directories: &Directories) -> Result<String, String> {
    match passed_before(prover, directories) {
        Some(version) => Ok(version),
        None => qualify(prover, directories, &WarmPool::default()).await,
    }
}
