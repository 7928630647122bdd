//! `--json`. The fields are a contract: see `docs/json.md`.

use serde_json::{Value, json};

use crate::meaning::claim::{Claim, Interface};
use crate::meaning::logic::Predicate;
use crate::meaning::logic::print::Printer;
use crate::meaning::plan::{Purpose, Step, Verdict};
use crate::meaning::syntax::{Diagnostic, Span, printable};
use crate::search::model::Counterexample;
use crate::search::patterns::Pattern;
use crate::shell::engine::{Finding, Inspection, Progress, Results, Snapshot, Status};

const VERSION: u32 = 1;

fn seconds(time: std::time::Duration) -> f64 {
    (time.as_secs_f64() * 1000.0).round() / 1000.0
}

fn place(span: Option<&Span>) -> Value {
    json!({ "file": span.map(|span| &span.source.name), "line": span.map(Span::line) })
}

fn diagnostic(diagnostic: &Diagnostic) -> Value {
    let span = diagnostic.span.as_ref();
    json!({ "file": span.map(|span| &span.source.name), "line": span.map(Span::line), "column": span.map(Span::column), "message": diagnostic.summary() })
}

fn counterexample(example: &Counterexample) -> Value {
    let mut breaks = place(example.fault.spans.first());
    breaks["reason"] = json!(example.fault.reason);
    json!({
        "direction": example.direction,
        "placeholders": example.placeholders.iter().map(|(name, value)| (name.clone(), json!(value))).collect::<Value>(),
        "input": example.input,
        "output": example.output,
        "rules": example.rules,
        "costs": example.costs.iter().map(|own| json!({ "priority": own.priority.to_string(), "cost": own.given.to_string(), "other": own.wanted.to_string() })).collect::<Value>(),
        "breaks": breaks,
        "replayed": example.replayed,
        "telling": example.telling,
    })
}

fn step(results: &Results, step: &Step, progress: &Progress) -> Value {
    let (status, reason) = match &progress.status {
        Status::Proved => ("proved", None),
        Status::ProvedIf(conditions) => ("proved-if", Some(results.titles(conditions))),
        Status::False => ("false", None),
        Status::Blocked(reason) => ("blocked", Some(reason.clone())),
        Status::Error(reason) => ("error", Some(reason.clone())),
        Status::Open(reason) => ("open", Some(reason.clone())),
        _ => ("open", Some("not tried".to_owned())),
    };
    let span = step.spans.first();
    json!({
        "direction": step.direction,
        "kind": step.kind,
        "name": step.detail,
        "formula": Printer::ascii(results.plan.claim.dialect).line(&step.shown),
        "file": span.map(|span| &span.source.name),
        "line": span.map(Span::line),
        "status": status,
        "reason": reason,
        "prover": progress.prover(),
        "confirmed_by": progress.confirmed_by,
        "seconds": seconds(progress.spent),
        "cached": progress.is_cached(),
        "found": matches!(step.purpose, Purpose::Found(_)) || results.plan.guessed_witness(step).is_some(),
        "unchanged": step.is_unchanged(),
        "needed": progress.needed,
        "induction": progress.proofs().find_map(|proof| proof.induction()).map(|induction| &induction.text),
        "counterexample": progress.counterexample.as_deref().map(counterexample),
    })
}

/// Escapes what JSON allows raw but a terminal would act on.
fn line(object: &Value) -> String {
    let escape = |letter: char| {
        if printable(&letter.to_string()).starts_with(letter) {
            letter.to_string()
        } else {
            format!("\\u{:04x}", u32::from(letter))
        }
    };
    object.to_string().chars().map(escape).collect()
}

fn skeleton(project: &str) -> Value {
    json!({
        "version": VERSION, "project": project, "claim": null, "verdict": "error", "trusted": [], "notes": [], "seconds": 0.0,
        "counterexample": null, "checked": null, "clash": [], "steps": [], "warnings": [], "errors": [], "finite": false,
        "interface": null, "assumptions": [], "findings": [],
    })
}

fn interface(claim: &Claim) -> Value {
    let Interface { inputs, outputs, names, .. } = &claim.interface;
    // What stands in for a statement that is not modelled has a name that no file can hold.
    let is_written = |own: &&Predicate| !own.name.trim_start_matches('#').contains('#');
    json!({
        "inputs": inputs.keys().filter(is_written).map(ToString::to_string).collect::<Value>(),
        "outputs": outputs.keys().filter(is_written).map(ToString::to_string).collect::<Value>(),
        "placeholders": names.placeholders.keys().map(ToString::to_string).collect::<Value>(),
    })
}

fn finding(finding: &Finding) -> Value {
    let mut object = place(Some(&finding.span));
    object["kind"] = json!(finding.kind.name());
    object["column"] = json!(finding.span.column());
    object["text"] = json!(finding.text);
    object["words"] = json!(finding.words);
    object
}

pub fn inspection(project: &str, claim: &Claim, inspection: &Inspection, took: std::time::Duration) -> String {
    let mut object = skeleton(project);
    object["claim"] = json!(claim.kind);
    object["verdict"] = json!(Verdict::Verified);
    object["interface"] = interface(claim);
    object["notes"] = json!(claim.notes);
    object["seconds"] = json!(seconds(took));
    object["warnings"] = claim.warnings.iter().map(diagnostic).collect();
    object["findings"] = inspection.findings.iter().map(finding).collect();
    object["finite"] = json!(inspection.findings.iter().any(|finding| finding.is_finite));
    object["undecided"] = json!(inspection.undecided);
    line(&object)
}

pub fn failure(project: &str, error: &Diagnostic) -> String {
    let mut object = skeleton(project);
    object["errors"] = json!([diagnostic(error)]);
    line(&object)
}

pub fn report(project: &str, snapshot: &Snapshot, results: &Results, assumptions: &[Pattern]) -> String {
    let (mut object, plan) = (skeleton(project), &results.plan);
    object["claim"] = json!(plan.claim.kind);
    object["verdict"] = json!(results.verdict);
    object["interface"] = interface(&plan.claim);
    object["assumptions"] = assumptions.iter().map(Pattern::formula).collect();
    object["trusted"] = json!(plan.trusted);
    object["finite"] = json!(results.is_finite());
    object["notes"] = json!(plan.claim.notes);
    object["seconds"] = json!(seconds(snapshot.elapsed()));
    object["counterexample"] = json!(results.counterexample.as_deref().map(counterexample));
    object["checked"] = json!(results.checked.as_ref().filter(|_| results.verdict == Verdict::Open));
    object["clash"] = results.clash.iter().map(|premise| place(premise.span.as_ref())).collect();
    object["steps"] = results.reported().map(|(_, own, progress)| step(results, own, progress)).collect();
    object["warnings"] = results.warnings.iter().map(diagnostic).collect();
    line(&object)
}
