//! Running a prover on one problem. Problems travel on standard input and limits as arguments, so
//! a command may be a wrapper.

use std::io;
use std::time::{Duration, Instant};

use super::pool::{Warm, WarmPool};
use super::process::Process;
use super::{Answer, Kind, Outcome, Prover, Style};
use crate::meaning::answer::comment;
use crate::meaning::encode::{Format, Problem};

/// Bytes of output kept for the details, from its start and from its end.
const KEPT: usize = 3_000;
/// Vampire 5.0 names premises only with this option. 5.1 always does, and refuses the option.
const NAMING: &str = "output_axiom_names";
const END_MARK: &str = "end-of-answer";
/// A warm process is replaced after this many problems, so that its memory cannot build up.
const WARM_USES: usize = 500;

pub struct Job<'a> {
    pub prover: &'a Prover,
    pub problem: &'a Problem,
    pub style: Style,
    pub limit: Duration,
    /// For Z3, so that a longer try does not repeat a shorter one.
    pub seed: usize,
    /// For Vampire.
    pub cores: usize,
}

impl Job<'_> {
    /// `on_strategy` hears of each strategy as Vampire starts it.
    pub async fn run(&self, pool: &WarmPool, on_strategy: impl FnMut(&str)) -> Answer {
        self.run_text(&self.text(), self.grace(), pool, on_strategy).await
    }

    pub(super) fn text(&self) -> String {
        self.problem.text(self.prover.kind.format(), self.style.is_tracked())
    }

    /// How long past its limit the prover may take before it is stopped.
    pub(super) fn grace(&self) -> Duration {
        Duration::from_millis(match self.prover.kind {
            // A wrapper may need a while to reach its machine.
            _ if self.prover.is_wrapped() => 5_000,
            // Its own clock starts only once Python has loaded it and it has read the problem.
            Kind::Cvc5 => 300,
            Kind::Z3 | Kind::Vampire => 150,
        })
    }

    /// With this text in place of the problem's own.
    pub(super) async fn run_text(
        &self,
        text: &str,
        grace: Duration,
        pool: &WarmPool,
        mut on_strategy: impl FnMut(&str),
    ) -> Answer {
        let (patience, mut output) = (self.limit + grace, String::new());
        let mut on_line = |line: &str| {
            comment(line)
                .filter(|line| line.contains(" for ("))
                .and_then(|line| line.split([':', ' ']).next())
                .into_iter()
                .for_each(&mut on_strategy)
        };
        let work = async {
            if self.prover.kind == Kind::Z3 && !self.prover.is_wrapped() {
                return self.within(patience, self.warm(text, pool, &mut output)).await;
            }
            let naming = self.prover.kind == Kind::Vampire && !pool.refuses_naming(self.prover);
            let outcome = self.once(text, naming, patience, &mut output, &mut on_line).await?;
            if !(naming && matches!(outcome, Outcome::Error(_)) && output.contains(NAMING)) {
                return Ok(outcome);
            }
            pool.note_refusal_of_naming(self.prover);
            output.clear();
            self.once(text, false, patience, &mut output, &mut on_line).await
        };
        let outcome = work.await.unwrap_or_else(|error: io::Error| Outcome::Error(error.to_string()));
        if output.len() > 2 * KEPT {
            output = [
                &output[..output.floor_char_boundary(KEPT)],
                "\n…\n",
                &output[output.ceil_char_boundary(output.len() - KEPT)..],
            ]
            .concat();
        }
        Answer { outcome, output }
    }

    fn arguments(&self, naming: bool) -> Vec<String> {
        let millis = self.limit.as_millis().max(1);
        let line = match self.prover.kind {
            Kind::Z3 => format!(
                "-in -smt2 -t:{millis} -T:{} -memory:{} smt.random_seed={}",
                millis / 1000 + 2,
                self.prover.memory_mib,
                self.seed
            ),
            Kind::Vampire => {
                let tenths = millis.div_ceil(100);
                format!(
                    "--input_syntax tptp --mode casc --cores {} -t {}.{} -m {} -p tptp{}",
                    self.cores,
                    tenths / 10,
                    tenths % 10,
                    self.prover.memory_mib,
                    if naming { format!(" --{NAMING} on") } else { String::new() }
                )
            }
            Kind::Cvc5 => format!("--lang smt2 --tlimit-per={millis} --full-saturate-quant --nl-ext-tplanes"),
        };
        line.split(' ').map(str::to_owned).collect()
    }

    fn script(&self, setup: &str, text: &str) -> String {
        match (self.prover.kind.format(), self.style) {
            (Format::Tptp, _) => text.to_owned(),
            (_, Style::Incremental) if self.prover.kind == Kind::Z3 => {
                format!("{setup}(push 1)\n{text}(get-unsat-core)\n(pop 1)\n")
            }
            (_, Style::Untracked) => format!("{setup}{text}"),
            (_, Style::ForModel) => format!("(set-option :produce-models true)\n{setup}{text}(get-model)\n"),
            _ => format!("{setup}{text}(get-unsat-core)\n"),
        }
    }

    fn setup(&self) -> String {
        let logic = if self.prover.kind == Kind::Cvc5 { "(set-logic ALL)\n" } else { "" };
        format!("(set-option :produce-unsat-cores {})\n{logic}", self.style.is_tracked())
    }

    fn read(&self, output: &str) -> Outcome {
        Outcome::read(self.prover.kind.format(), output, self.problem.premises.len())
    }

    async fn within(&self, patience: Duration, work: impl Future<Output = io::Result<Outcome>>) -> io::Result<Outcome> {
        let started = Instant::now();
        match tokio::time::timeout(patience, work).await {
            Err(_) => Ok(Outcome::TimedOut),
            Ok(Ok(Outcome::GaveUp)) if started.elapsed() >= self.limit.mul_f64(0.9) => Ok(Outcome::TimedOut),
            Ok(result) => result,
        }
    }

    /// The clock starts after any login, so that a machine out of reach is an error and no time-out.
    async fn once(
        &self,
        text: &str,
        naming: bool,
        patience: Duration,
        output: &mut String,
        on_line: impl FnMut(&str),
    ) -> io::Result<Outcome> {
        let mut process = Process::start(self.prover, &self.arguments(naming)).await?;
        let work = async {
            process.exchange(&self.script(&self.setup(), text), None, output, on_line).await?;
            self.conclude(process, output).await
        };
        self.within(patience, work).await
    }

    /// A proof counts only from a process that ended well.
    async fn conclude(&self, process: Process, output: &mut String) -> io::Result<Outcome> {
        let (status, complaint) = process.end().await?;
        let outcome = match self.read(output) {
            Outcome::Proved { .. } | Outcome::Error(_) if !status.success() => {
                let said = complaint
                    .lines()
                    .chain(output.lines())
                    .find(|line| !line.trim().is_empty())
                    .unwrap_or("no message");
                Outcome::Error(format!("it failed ({status}): {}", said.chars().take(120).collect::<String>()))
            }
            outcome => outcome,
        };
        output.push_str(&complaint);
        Ok(outcome)
    }

    async fn warm(&self, text: &str, pool: &WarmPool, output: &mut String) -> io::Result<Outcome> {
        let arguments = ["-in".to_owned(), "-smt2".to_owned(), format!("-memory:{}", self.prover.memory_mib)];
        let (mut warm, setup) = match pool.take(self.prover) {
            Some(warm) if warm.clean && self.style == Style::Incremental => (warm, String::new()),
            Some(warm) => (warm, format!("(reset)\n{}", self.setup())),
            None => {
                (Warm { process: Process::start(self.prover, &arguments).await?, clean: true, uses: 0 }, self.setup())
            }
        };
        let script = self.script(
            &format!(
                "{setup}(set-option :timeout {})\n(set-option :smt.random_seed {})\n",
                self.limit.as_millis().max(1),
                self.seed
            ),
            text,
        );
        if !warm.process.exchange(&format!("{script}(echo \"{END_MARK}\")\n"), Some(END_MARK), output, |_| {}).await? {
            return self.conclude(warm.process, output).await;
        }
        let outcome = self.read(output);
        let proved = matches!(outcome, Outcome::Proved { .. });
        if warm.uses < WARM_USES && !matches!(outcome, Outcome::Error(_)) {
            let clean = proved && self.style == Style::Incremental;
            pool.keep(self.prover, Warm { clean, uses: warm.uses + 1, ..warm });
        }
        Ok(outcome)
    }
}
