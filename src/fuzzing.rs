//! Entry points for the targets in `fuzz/`. Each panics where the workbench would be at fault.

use std::path::Path;
use std::sync::Arc;

use crate::meaning::claim::{Claim, FileKind, Files, Kind};
use crate::meaning::encode::{Encoding, Format, Theory};
use crate::meaning::logic::Dialect;
use crate::meaning::logic::print::Printer;
use crate::meaning::plan::Options;
use crate::meaning::syntax::{Diagnostic, Source, parse_program, parse_spec};
use crate::shell::project::text;
use crate::shell::prover::Outcome;

const PROGRAM: &str = "#const c = 2. {q(X)} :- p(X), not aux(X). aux(1..n). r(X,Y) :- q(X), q(Y), X < Y. s :- -q(c).";
const GUIDE: &str = "input: n -> integer. input: p/1. output: q/1.";
const SPEC: &str = "input: n -> integer, p/1. output: q/1. spec: forall X (q(X) -> p(X)).";
/// Larger problems take so long to write that the fuzzer would get nowhere.
const LARGEST_WRITTEN: usize = 2_000;

/// The bytes as a program, in each kind of claim.
pub fn program(bytes: &[u8]) {
    let Some(source) = decoded(bytes) else { return };
    let other = Source::named("other.lp", "q(X) :- p(X).");
    let (spec, guide) = (Source::named("a.spec", SPEC), Source::named("a.ug", GUIDE));
    shown(plan(Kind::Specification, Dialect::Paper, &[&source], &[(FileKind::Spec, &spec)]));
    shown(plan(Kind::ExternalEquivalence, Dialect::Anthem2, &[&source, &other], &[(FileKind::UserGuide, &guide)]));
    shown(plan(Kind::StrongEquivalence, Dialect::Anthem2, &[&other, &source], &[]));
}

/// The bytes as each kind of specification file, in both dialects.
pub fn spec(bytes: &[u8]) {
    let Some(source) = decoded(bytes) else { return };
    let (program, guide) = (Source::named("a.lp", PROGRAM), Source::named("a.ug", GUIDE));
    let spec = Source::named("a.spec", "spec: forall X (q(X) -> p(X)).");
    let (ug, po) = (FileKind::UserGuide, FileKind::Lemmas);
    shown(plan(Kind::Specification, Dialect::Paper, &[&program], &[(FileKind::Spec, &source)]));
    shown(plan(Kind::Specification, Dialect::Anthem2, &[&program], &[(ug, &guide), (FileKind::Spec, &source)]));
    shown(plan(Kind::Specification, Dialect::Anthem2, &[&program], &[(ug, &source), (FileKind::Spec, &spec)]));
    shown(plan(Kind::StrongEquivalence, Dialect::Anthem2, &[&program, &program], &[(po, &source)]));
}

/// The bytes as what a prover printed: a proof needs the word for one, and rests on premises that exist.
pub fn answer(bytes: &[u8]) {
    const PREMISES: usize = 12;
    let output = String::from_utf8_lossy(bytes);
    let has_status = |word: &str| {
        output.lines().any(|line| {
            line.starts_with("% SZS status ") && line.split_whitespace().take(4).eq(["%", "SZS", "status", word])
        })
    };
    for format in [Format::Tptp, Format::Smtlib] {
        let Outcome::Proved { used, .. } = Outcome::read(format, &output, PREMISES) else { continue };
        assert!(used.into_iter().flatten().all(|place| place < PREMISES));
        match format {
            Format::Tptp => assert!(has_status("Theorem") || has_status("ContradictoryAxioms")),
            Format::Smtlib => {
                assert!(output.split_whitespace().next() == Some("unsat") && !output.contains("(error \""))
            }
        }
    }
}

fn decoded(bytes: &[u8]) -> Option<Arc<Source>> {
    shown(text::source_of(Path::new("fuzzed"), "fuzzed", Ok(bytes.to_vec())))
}

fn shown<T>(result: Result<T, Diagnostic>) -> Option<T> {
    result.inspect_err(render).ok()
}

fn render(diagnostic: &Diagnostic) {
    let text = diagnostic.render();
    assert!(!text.contains(|letter: char| letter.is_control() && letter != '\n'), "a control character in {text:?}");
}

fn plan(
    kind: Kind,
    dialect: Dialect,
    programs: &[&Arc<Source>],
    texts: &[(FileKind, &Arc<Source>)],
) -> Result<(), Diagnostic> {
    let programs = programs.iter().map(|&source| Ok((source.clone(), parse_program(source)?)));
    let texts = texts.iter().map(|&(kind, source)| Ok((kind, source.clone(), parse_spec(source, dialect)?)));
    let files = Files {
        kind,
        dialect,
        programs: programs.collect::<Result<_, Diagnostic>>()?,
        texts: texts.collect::<Result<_, Diagnostic>>()?,
    };
    let claim = Arc::new(Claim::new(&files)?);
    claim.warnings.iter().for_each(render);
    let plan = crate::search::plan(&claim, Options::default())?;
    let theory = Theory::new(&plan.chains[0]);
    for step in plan.steps.iter().filter(|step| step.goal.formula().expanded_size() <= LARGEST_WRITTEN) {
        let free = step.goal.formula().free_variables();
        assert!(free.is_empty(), "{free:?} are free in {}", Printer::ascii(dialect).line(&step.shown));
        assert!(!Printer::ascii(dialect).line(&step.shown).is_empty());
        let problem = theory.whole(&[], &step.goal, Encoding::Unfolded);
        assert!(problem.text(Format::Tptp, true).is_ascii() && problem.text(Format::Smtlib, true).is_ascii());
    }
    Ok(())
}
