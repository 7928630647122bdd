//! From parsed files to a claim.

use super::files::Checked;
use super::{Claim, FileKind, Files, Interface, Kind, hollow, lints, notes, sentence, side, strings};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::spec::Role;

impl Claim {
    pub fn new(files: &Files) -> Checked<Self> {
        let interface = Interface::of(files)?;
        let (sides, remarks) = side::sides(files, &interface)?;
        let of_programs = files.programs.iter().flat_map(|(_, program)| &program.warnings);
        let of_texts = files.texts.iter().flat_map(|(_, _, text)| &text.warnings);
        let mut claim = Self {
            kind: files.kind,
            dialect: files.dialect,
            interface,
            sides,
            sentences: Vec::new(),
            definitions: Vec::new(),
            inductive: Vec::new(),
            witnesses: Vec::new(),
            notes: Vec::new(),
            hollow: Vec::new(),
            doubts: remarks.doubts,
            warnings: of_programs.chain(of_texts).cloned().chain(remarks.warnings).collect(),
        };
        sentence::read_all(&mut claim, files)?;
        if claim.kind == Kind::Nothing && claim.with_role(Role::Property).next().is_some() {
            claim.kind = Kind::Specification;
        }
        claim.refuse_if_empty(files)?;
        claim.doubts.extend(strings::doubt(&claim, files));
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
