//! The statements of specification files: where each may stand, and what it may mention.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::files::Checked;
use super::inductive::{self, Clause};
use super::lower::Lowering;
use super::{Claim, Direction, FileKind, Files, Inductive, Kind, Sentence, definition, side};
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

impl Reach {
    /// The most that a definition in such a file may reach, and the least that it does.
    fn of_definitions(file: FileKind) -> (Self, Self) {
        if file == FileKind::Lemmas { (Self::Outline, Self::Outline) } else { (Self::Public, Self::Input) }
    }
}

struct Written<'a> {
    file: FileKind,
    sentence: &'a spec::Sentence,
    span: &'a Span,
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
        pair.iter()
            .all(|predicate| interface.inputs.contains_key(predicate) && !interface.externals.contains(predicate))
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
    let sentences = || {
        files.statements().filter_map(|(file, statement)| {
            Some(Written { file, sentence: statement.sentence()?, span: &statement.span })
        })
    };
    let defines =
        |written: &Written<'_>| written.sentence.role.is_definition() || helpers.contains(&place(written.span));
    // Neighbouring inductive definitions may use each other.
    let is_inductive = |written: &Written<'_>| written.sentence.role == Role::InductiveDefinition;
    for ((inductive, _), run) in
        &sentences().chunk_by(|written| (is_inductive(written), written.span.source.path.clone()))
    {
        if inductive {
            reader.define_inductively(&run.collect_vec())?;
        } else {
            run.filter(defines).try_for_each(|written| reader.define(written.file, written.sentence, written.span))?;
        }
    }
    for Written { file, sentence, span } in sentences().filter(|written| !defines(written)) {
        match sentence.role {
            Role::Witness => reader.witness(file, sentence, span)?,
            _ => reader.read(file, sentence, span)?,
        }
    }
    Ok(())
}

impl Reader<'_> {
    fn check_place(&self, file: FileKind, statement: &Statement) -> Checked<()> {
        let role = statement.sentence().map(|sentence| sentence.role);
        if let Some(role @ (Role::Property | Role::Witness | Role::InductiveDefinition)) = role
            && self.claim.kind == Kind::StrongEquivalence
        {
            let message = format!("`{}` has no meaning in a claim of strong equivalence", role.word());
            return Err(
                Diagnostic::error(&statement.span, message).help("declare the inputs and outputs in a `.ug` file")
            );
        }
        let (homes, advice): (&[FileKind], _) = match role {
            _ if self.claim.dialect == Dialect::Paper => return Ok(()),
            None => (&[FileKind::UserGuide], "the `.ug` file"),
            Some(Role::Assumption) => (&[FileKind::UserGuide, FileKind::Spec], "the `.ug` file"),
            Some(Role::Spec) => (&[FileKind::Spec], "a `.spec` file"),
            Some(Role::Definition | Role::InductiveDefinition) => {
                (&[FileKind::Spec, FileKind::Lemmas], "the `.spec` or `.po` file")
            }
            Some(Role::Lemma | Role::InductiveLemma | Role::Property) => return Ok(()),
            Some(Role::Axiom | Role::Witness) => (&[FileKind::Lemmas], "the `.po` file"),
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
        let closes = self.claim.dialect == Dialect::Anthem2
            && (sentence.role.is_lemma() || sentence.role.is_definition() || sentence.role == Role::Witness);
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
        // In clingo's language, `true` is a predicate like any other.
        let is_denial = matches!(sentence.formula, spec::Formula::Denial(_));
        let is_atom = |atom: &&Atom| is_denial || lowering.truth(&atom.predicate).is_none();
        let atoms = sentence.formula.atoms().into_iter().filter(is_atom).collect();
        Ok((formula.closed(), atoms))
    }

    fn reach(&self, atom: &Atom, allowed: Reach, role: Role) -> Checked<Reach> {
        let predicate = &atom.predicate;
        let Some(&reach) = self.known.get(predicate) else {
            let similar =
                self.known.keys().filter(|other| strsim::damerau_levenshtein(&other.name, &predicate.name) <= 1);
            let help = match similar.min_by_key(|other| other.name != predicate.name) {
                _ if role.is_definition() => {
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
            _ => ("is private", format!("declare `output: {predicate}.`, or state this as a property or a lemma")),
        };
        Err(Diagnostic::error(&atom.span, format!("this {} is about {predicate}, which {problem}", role.word()))
            .help(help))
    }

    fn define(&mut self, file: FileKind, sentence: &spec::Sentence, span: &Span) -> Checked<()> {
        let (formula, atoms) = self.lower(sentence, span)?;
        let definition = definition::read(&formula, span)?;
        let predicate = &definition.predicate;
        self.refuse_if_known(predicate, span)?;
        let (allowed, mut reach) = Reach::of_definitions(file);
        let (own, others): (Vec<_>, Vec<_>) = atoms.into_iter().partition(|atom| atom.predicate == *predicate);
        if let Some(again) = own.get(1) {
            let help = "a definition may use only earlier predicates; for recursion, write `inductive-definition:`";
            return Err(Diagnostic::error(&again.span, format!("the definition of {predicate} is circular")).help(help));
        }
        for atom in others {
            reach = reach.max(self.reach(atom, allowed, Role::Definition)?);
        }
        self.known.insert(predicate.clone(), reach);
        self.claim.definitions.push((file, definition));
        Ok(())
    }

    fn refuse_if_known(&self, predicate: &Predicate, span: &Span) -> Checked<()> {
        if self.known.contains_key(predicate) {
            let message = format!("{predicate} already exists, so it cannot be defined");
            return Err(Diagnostic::error(span, message)
                .help("choose a new name; one definition gives all the cases, joined by `or`"));
        }
        Ok(())
    }

    fn define_inductively(&mut self, neighbours: &[Written<'_>]) -> Checked<()> {
        let Some(file) = neighbours.first().map(|first| first.file) else { return Ok(()) };
        let ((allowed, least), mut clauses) = (Reach::of_definitions(file), Vec::new());
        for Written { sentence, span, .. } in neighbours {
            let definition = definition::read(&self.lower(sentence, span)?.0, span)?;
            self.refuse_if_known(&definition.predicate, span)?;
            self.known.insert(definition.predicate.clone(), least);
            clauses.push(Clause { definition, written: &sentence.formula, span });
        }
        for group in inductive::groups(&clauses)? {
            let mut reach = least;
            for atom in group.clauses.iter().flat_map(|clause| clause.written.atoms()) {
                if self.known.contains_key(&atom.predicate) || atom.predicate.name.parse::<bool>().is_err() {
                    reach = reach.max(self.reach(atom, allowed, Role::InductiveDefinition)?);
                }
            }
            let definitions = group.clauses.iter().map(|clause| clause.definition.clone()).collect_vec();
            self.known.extend(definitions.iter().map(|definition| (definition.predicate.clone(), reach)));
            if group.is_recursive {
                self.claim.inductive.push(Inductive { file, definitions });
            } else {
                self.claim.definitions.extend(definitions.into_iter().map(|definition| (file, definition)));
            }
        }
        Ok(())
    }

    fn witness(&mut self, file: FileKind, sentence: &spec::Sentence, span: &Span) -> Checked<()> {
        let definition = definition::read(&self.check(sentence, span)?, span).map_err(|error| {
            error.help("a witness reads `forall X Y (p(X, Y) <-> F)`, with a private predicate `p` of the program")
        })?;
        let predicate = &definition.predicate;
        if !self.claim.sides.iter().any(|side| side.private.contains(predicate)) {
            let message = format!("{predicate} is not a private predicate of a program, so it takes no witness");
            return Err(Diagnostic::error(span, message)
                .help("only a predicate that is neither input nor output is ours to choose; state this as a lemma"));
        }
        if let Some((_, first)) = self.claim.witnesses.iter().find(|(_, other)| other.predicate == *predicate) {
            let message = format!("{predicate} has a witness already, at {}", first.spans.iter().join(", "));
            return Err(Diagnostic::error(span, message).help("keep one"));
        }
        self.claim.witnesses.push((file, definition));
        Ok(())
    }

    /// The direction that starts from the program that a property is about: the last, unless it names the first's own.
    fn subject(&self, property: &Formula, span: &Span) -> Checked<Direction> {
        let is_named = |direction: &Direction| {
            let side = self.claim.premise_side(*direction);
            side.is_some_and(|side| property.predicates().iter().any(|own| side.private.contains(own)))
        };
        let named = Direction::BOTH.into_iter().filter(is_named).at_most_one().map_err(|_| {
            Diagnostic::error(span, "this property is about private predicates of both programs")
                .help("state it as a lemma")
        })?;
        Ok(named.unwrap_or(Direction::ProgramToSpec))
    }

    fn read(&mut self, file: FileKind, sentence: &spec::Sentence, span: &Span) -> Checked<()> {
        let checked = self.check(sentence, span);
        // A lemma that is switched off is a comment, so nothing in it is an error.
        let formula = if sentence.off { checked.unwrap_or(Formula::Truth(true)) } else { checked? };
        let only = match (sentence.role, &sentence.way) {
            (Role::Property, Some((_, way))) => {
                return Err(
                    Diagnostic::error(way, "a property takes no direction").help("it holds in every answer set")
                );
            }
            (Role::Property, None) => Some(self.subject(&formula, span)?),
            _ => self.direction(file, sentence)?,
        };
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
            Role::Property => Reach::Private,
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
