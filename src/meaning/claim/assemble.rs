//! From parsed files to a claim.

use super::files::Checked;
use super::{
    Claim, FileKind, Files, Interface, Kind, Sentence, costs, externals, head_weights, hollow, horizon, lints, notes,
    sentence, side, strings,
};
use crate::meaning::logic::{Name, Relation, Sort, Term};
use crate::meaning::syntax::spec::Role;
use crate::meaning::syntax::{Diagnostic, Span, term};
use crate::meaning::translate::Remarks;

/// The files with their programs read for every horizon, and that placeholder; none if no program has steps.
fn unrolled(files: &Files) -> Option<(Files, (Name, Span))> {
    let programs = || files.programs.iter().map(|(_, program)| program);
    let span = programs().find_map(horizon::first_part)?.clone();
    let is_written = |name: &str| {
        let is_it = |kind: &term::Kind| matches!(kind, term::Kind::Name(own, _) if &**own == name);
        let mut terms = programs().flat_map(|program| &program.rules).flat_map(|rule| rule.terms());
        programs()
            .flat_map(|program| &program.constants)
            .any(|own| &*own.name == name || own.value.find(is_it).is_some())
            || terms.any(|term| term.find(is_it).is_some())
    };
    let name: Name =
        (0..).map(|primes| format!("horizon{}", "'".repeat(primes))).find(|name| !is_written(name))?.into();
    let mut files = files.clone();
    files.programs.iter_mut().for_each(|(_, program)| horizon::unroll(program, &name, &span));
    Some((files, (name, span)))
}

impl Claim {
    pub fn new(files: &Files) -> Checked<Self> {
        Self::assemble(files, false)
    }

    /// Two programs must also give matching answer sets the same costs.
    pub fn with_costs(files: &Files) -> Checked<Self> {
        Self::assemble(files, files.programs.len() == 2)
    }

    fn assemble(files: &Files, with_costs: bool) -> Checked<Self> {
        let as_written: Vec<_> = files.programs.iter().map(|(_, program)| program).collect();
        let unrolled = unrolled(files);
        let files = unrolled.as_ref().map_or(files, |(files, _)| files);
        let mut interface = Interface::of(files, unrolled.as_ref().map(|(_, horizon)| horizon.clone()))?;
        let mut remarks = Remarks::default();
        let (sides, unmodelled) = side::sides(files, &mut interface, with_costs, &mut remarks)?;
        remarks.doubts.extend(horizon::doubt(&as_written, &interface.names));
        remarks.doubts.extend(externals::doubt_about_starts(files, &interface));
        let costs = with_costs.then(|| {
            let programs = [0, 1].map(|place| &files.programs[place].1);
            let is_plain = interface.horizon.is_none() && unmodelled.is_empty();
            remarks.doubts.extend(costs::doubt(programs).filter(|_| !is_plain));
            costs::all(programs, [0, 1].map(|place| &sides[place].translation.costs[..]), &interface.names)
        });
        let of_programs = files.programs.iter().flat_map(|(_, program)| &program.warnings);
        let of_texts = files.texts.iter().flat_map(|(_, _, text)| &text.warnings);
        let mut claim = Self {
            kind: files.kind,
            dialect: files.dialect,
            interface,
            sides,
            costs,
            sentences: Vec::new(),
            definitions: Vec::new(),
            inductive: Vec::new(),
            witnesses: Vec::new(),
            notes: Vec::new(),
            hollow: Vec::new(),
            doubts: remarks.doubts,
            shared_heads: remarks.heads.into_iter().flat_map(|doubt| doubt.spans).collect(),
            sees_undeclared_atoms: false,
            unmodelled,
            warnings: of_programs.chain(of_texts).cloned().chain(remarks.warnings).collect(),
        };
        if let Some((name, span)) = claim.interface.horizon.clone() {
            // Without `<incmode>`, clingo grounds `base` alone unless a script goes on.
            let least = if files.programs.iter().any(|(_, program)| program.has_incmode) { 0 } else { -1 };
            let formula = Relation::GreaterEqual.of(Term::Placeholder(name, Sort::Integer), Term::numeral(least));
            claim.sentences.push(Sentence {
                role: Role::Assumption,
                only: None,
                name: None,
                formula,
                span,
                off: false,
            });
        }
        sentence::read_all(&mut claim, files)?;
        if claim.kind == Kind::Nothing && claim.with_role(Role::Property).next().is_some() {
            claim.kind = Kind::Specification;
        }
        externals::limit_to_declared(&mut claim, files);
        claim.refuse_if_empty(files)?;
        claim.doubts.extend(strings::doubt(&claim, files));
        claim.doubts.extend(head_weights::doubts(&claim, files));
        claim.hollow = hollow::all(&claim, files);
        claim.notes = notes::all(&claim, files);
        lints::check(&mut claim, files);
        Ok(claim)
    }

    /// A file that was cut short during a save looks just like an empty claim.
    fn refuse_if_empty(&self, files: &Files) -> Checked<()> {
        let (wanted, message, help) = match self.kind {
            Kind::Specification
                if self.with_role(Role::Spec).chain(self.with_role(Role::Property)).next().is_none() =>
            {
                (
                    FileKind::Spec,
                    "there is no `spec` statement, so nothing is claimed",
                    "add one, as in `spec: forall X (q(X) -> p(X)).`",
                )
            }
            Kind::ExternalEquivalence if self.interface.outputs.is_empty() && !self.interface.no_outputs => (
                FileKind::UserGuide,
                "there is no output, so nothing is claimed",
                "declare one, as in `output: q/1.`, or write `output: none.` to compare only whether there is an answer set",
            ),
            _ => return Ok(()),
        };
        let source =
            files.texts.iter().find(|(kind, ..)| *kind == wanted).map_or(&files.programs[0].0, |(_, source, _)| source);
        Err(Diagnostic::error(&source.span(0..0), message).help(help))
    }
}
