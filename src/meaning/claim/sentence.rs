//! Assumptions, specs, axioms, lemmas and definitions: where each may stand, and what it may mention.

use std::collections::{BTreeMap, BTreeSet};

use super::files::Checked;
use super::lower::Lowering;
use super::{Claim, Direction, FileKind, Files, Kind, Sentence, definition, side};
use crate::meaning::limits;
use crate::meaning::logic::induction::Induction;
use crate::meaning::logic::{Dialect, Formula, Predicate};
use crate::meaning::syntax::spec::{self, Role, Statement, Way};
use crate::meaning::syntax::term::Atom;
use crate::meaning::syntax::{Diagnostic, Span};

/// What the truth of a predicate rests on. Each statement may reach up to one of these.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Input,
    Public,
    Private,
    /// Defined in a lemma file, which `--no-lemmas` leaves out.
    Outline,
}

struct Reader<'a> {
    claim: &'a mut Claim,
    known: BTreeMap<Predicate, Reach>,
}

pub(super) fn read_all(claim: &mut Claim, files: &Files) -> Checked<()> {
    let interface = &claim.interface;
    let mut known: BTreeMap<_, _> = claim
        .sides
        .iter()
        .flat_map(|side| &side.completed)
        .map(|predicate| (predicate.clone(), Reach::Private))
        .collect();
    known.extend(interface.outputs.keys().map(|predicate| (predicate.clone(), Reach::Public)));
    known.extend(interface.inputs.keys().map(|predicate| (predicate.clone(), Reach::Input)));
    for pair in side::consistency(files, interface, |pair| {
        pair.iter().all(|predicate| interface.inputs.contains_key(predicate))
    }) {
        claim.sentences.push(Sentence {
            role: Role::Assumption,
            only: None,
            name: None,
            formula: pair.formula,
            span: pair.span,
            off: false,
        });
    }
    let place = |span: &Span| (span.source.path.clone(), span.start);
    let helpers: BTreeSet<_> = interface.helpers.values().map(place).collect();
    let mut reader = Reader { claim, known };
    files.statements().try_for_each(|(kind, statement)| reader.check_place(kind, statement))?;
    for definitions in [true, false] {
        for (kind, statement) in files.statements() {
            let defines = |sentence: &spec::Sentence| {
                sentence.role == Role::Definition || helpers.contains(&place(&statement.span))
            };
            match statement.sentence().filter(|sentence| defines(sentence) == definitions) {
                Some(sentence) if definitions => reader.define(kind, sentence, &statement.span)?,
                Some(sentence) => reader.read(kind, sentence, &statement.span)?,
                None => {}
            }
        }
    }
    Ok(())
}

impl Reader<'_> {
    fn check_place(&self, file: FileKind, statement: &Statement) -> Checked<()> {
        let role = statement.sentence().map(|sentence| sentence.role);
        let (homes, advice): (&[FileKind], _) = match role {
            _ if self.claim.dialect == Dialect::Paper => return Ok(()),
            None => (&[FileKind::UserGuide], "the `.ug` file"),
            Some(Role::Assumption) => (&[FileKind::UserGuide, FileKind::Spec], "the `.ug` file"),
            Some(Role::Spec) => (&[FileKind::Spec], "a `.spec` file"),
            Some(Role::Definition) => (&[FileKind::Spec, FileKind::Lemmas], "the `.spec` or `.po` file"),
            Some(Role::Lemma | Role::InductiveLemma) => return Ok(()),
            Some(Role::Axiom) => (&[FileKind::Lemmas], "the `.po` file"),
        };
        if homes.contains(&file) || statement.sentence().is_some_and(|sentence| sentence.off) {
            return Ok(());
        }
        let what = role.map_or("declaration", Role::word);
        Err(Diagnostic::error(&statement.span, format!("this {what} is in the wrong file"))
            .help(format!("move it to {advice}")))
    }

    /// The formula, closed where the dialect allows free variables, and its atoms.
    fn lower<'s>(&self, sentence: &'s spec::Sentence, span: &Span) -> Checked<(Formula, Vec<&'s Atom>)> {
        let is_predicate = |predicate: &Predicate| self.known.contains_key(predicate);
        let mut lowering = Lowering::new(&self.claim.interface.names, self.claim.dialect, &is_predicate);
        let formula = lowering.formula(&sentence.formula)?;
        let closes =
            self.claim.dialect == Dialect::Anthem2 && (sentence.role.is_lemma() || sentence.role == Role::Definition);
        if let Some(free) = lowering.free.as_ref().filter(|_| !closes) {
            let help = format!(
                "bind it, as in `forall {} (…)`; a quantifier covers only what follows it directly",
                free.text()
            );
            return Err(Diagnostic::error(free, format!("the variable `{}` is free", free.text())).help(help));
        }
        if formula.expanded_size() > 10 * limits::EXPANSION {
            return Err(Diagnostic::over_limit(span, "this statement expands to too many terms", limits::EXPANSION));
        }
        let atoms =
            sentence.formula.atoms().into_iter().filter(|atom| lowering.truth(&atom.predicate).is_none()).collect();
        Ok((formula.closed(), atoms))
    }

    fn reach(&self, atom: &Atom, allowed: Reach, role: Role) -> Checked<Reach> {
        let predicate = &atom.predicate;
        let Some(&reach) = self.known.get(predicate) else {
            let similar =
                self.known.keys().filter(|other| strsim::damerau_levenshtein(&other.name, &predicate.name) <= 1);
            let help = match similar.min_by_key(|other| other.name != predicate.name) {
                _ if role == Role::Definition => {
                    "a definition may use only predicates that are introduced before it".to_owned()
                }
                Some(other) if other.name == predicate.name || other.name.len() > 2 => format!("did you mean {other}?"),
                _ => "declare it with `input:` or `output:`, or define it".to_owned(),
            };
            return Err(Diagnostic::error(
                &atom.span,
                format!("no program, declaration or definition introduces {predicate}"),
            )
            .help(help));
        };
        let (problem, help) = match (reach, allowed) {
            _ if reach <= allowed => return Ok(reach),
            (Reach::Outline, _) => ("is defined in a lemma file", "move its definition to the `.spec` file".to_owned()),
            (_, Reach::Input) => {
                ("is not an input", "state it with `spec:` instead, or declare the predicate with `input:`".to_owned())
            }
            _ if !self
                .claim
                .sides
                .iter()
                .flat_map(|side| &side.translation.derivations)
                .any(|rule| rule.predicate == *predicate) =>
            {
                (
                    "has no rule and is not declared",
                    format!("if it is given with the problem, declare `input: {predicate}.`"),
                )
            }
            _ => ("is private", format!("declare `output: {predicate}.`, or state this as a lemma")),
        };
        Err(Diagnostic::error(&atom.span, format!("this {} is about {predicate}, which {problem}", role.word()))
            .help(help))
    }

    fn define(&mut self, file: FileKind, sentence: &spec::Sentence, span: &Span) -> Checked<()> {
        let (formula, atoms) = self.lower(sentence, span)?;
        let definition = definition::read(&formula, span)?;
        let predicate = &definition.predicate;
        if self.known.contains_key(predicate) {
            return Err(Diagnostic::error(span, format!("{predicate} already exists, so it cannot be defined"))
                .help("choose a new name"));
        }
        let (allowed, mut reach) =
            if file == FileKind::Lemmas { (Reach::Outline, Reach::Outline) } else { (Reach::Public, Reach::Input) };
        let (own, others): (Vec<_>, Vec<_>) = atoms.into_iter().partition(|atom| atom.predicate == *predicate);
        if let Some(again) = own.get(1) {
            let help = "a definition may use only earlier predicates; put recursion in the program";
            return Err(Diagnostic::error(&again.span, format!("the definition of {predicate} is circular")).help(help));
        }
        for atom in others {
            reach = reach.max(self.reach(atom, allowed, Role::Definition)?);
        }
        self.known.insert(predicate.clone(), reach);
        self.claim.definitions.push((file, definition));
        Ok(())
    }

    fn read(&mut self, file: FileKind, sentence: &spec::Sentence, span: &Span) -> Checked<()> {
        let checked = self.check(sentence, span);
        // A lemma that is switched off is a comment, so nothing in it is an error.
        let formula = if sentence.off { checked.unwrap_or(Formula::Truth(true)) } else { checked? };
        let only = self.direction(file, sentence)?;
        self.claim.sentences.push(Sentence {
            role: sentence.role,
            only,
            name: sentence.name.clone(),
            formula,
            span: span.clone(),
            off: sentence.off,
        });
        Ok(())
    }

    fn check(&self, sentence: &spec::Sentence, span: &Span) -> Checked<Formula> {
        let (formula, atoms) = self.lower(sentence, span)?;
        let allowed = match sentence.role {
            Role::Assumption => Reach::Input,
            Role::Spec => Reach::Public,
            _ => Reach::Outline,
        };
        for atom in atoms {
            self.reach(atom, allowed, sentence.role)?;
        }
        if sentence.role == Role::InductiveLemma && Induction::of_claim(&formula).is_none() {
            let example = if self.claim.dialect == Dialect::Paper { "forall N (N >= 0 -> F)" } else { "N$ >= 0 -> F" };
            let help = format!("write it as `{example}`, with an integer variable and an integer start");
            return Err(Diagnostic::error(span, "this inductive lemma has no variable to do induction on").help(help));
        }
        Ok(formula)
    }

    fn direction(&mut self, file: FileKind, sentence: &spec::Sentence) -> Checked<Option<Direction>> {
        let Some((way, span)) = sentence.way.as_ref().filter(|(way, _)| *way != Way::Both) else { return Ok(None) };
        if self.claim.dialect == Dialect::Paper && !sentence.role.is_lemma() {
            let help =
                "`forward` means opposite things in the two dialects; remove it, or add a `.ug` file to use anthem 2's";
            return Err(Diagnostic::error(span, "in the paper's dialect only a lemma takes a direction").help(help));
        }
        let differs = match (sentence.role, file, way) {
            (Role::Assumption, FileKind::UserGuide, _) => Some("anthem 2.0.0 ignores a direction in a user guide"),
            (Role::Assumption, FileKind::Spec, Way::Backward) if self.claim.kind == Kind::Specification => {
                Some("anthem 2.0.0 drops this assumption")
            }
            _ => None,
        };
        self.claim.warnings.extend(
            differs.map(|message| Diagnostic::warning(span, message).help("here it holds in that direction alone")),
        );
        Ok(Direction::of_way(*way, self.claim.dialect))
    }
}
