//! A program as clingo gets it: the user's own text, and where to read its outputs.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use crate::meaning::claim::{Claim, Kind, looks_like};
use crate::meaning::logic::Predicate;
use crate::meaning::syntax::program::{Program, Rule, shown_term};
use crate::meaning::syntax::spec::Role;
use crate::meaning::syntax::term::{self, Term};
use crate::meaning::syntax::{Saved, Source, Span, parse_program};

#[derive(Clone, Debug, Serialize)]
pub struct Listing {
    files: Vec<String>,
    view: View,
    /// Their external atoms are false, unless they are given.
    inputs: Vec<String>,
    /// The placeholder for the last step.
    horizon: Option<String>,
    /// The private predicates that properties are about.
    #[serde(skip)]
    pub(super) watched: BTreeSet<Predicate>,
}

/// Predicates are as in `-p/2`.
#[derive(Clone, Debug, Default, Serialize)]
struct View {
    /// The outputs that are read from the atoms of an answer set.
    atoms: Vec<String>,
    /// The outputs that are read from the terms that `#show` prints.
    terms: Vec<String>,
    /// If set, every printed term counts that looks like none of these.
    terms_except: Option<Vec<String>>,
}

impl Listing {
    /// `sources` are the program's files, with all that they include. None if clingo would not read
    /// these texts as it reads the files.
    pub fn new(claim: &Claim, sources: &[Arc<Source>]) -> Option<Self> {
        let is_decoded = |span: &Span| span.source.saved == Saved::Windows1252;
        if claim.sees_undeclared_atoms || claim.doubts.iter().flat_map(|doubt| &doubt.spans).any(is_decoded) {
            return None;
        }

        // Inside `__set`, clingo would take such an atom for the constant.
        let interface = &claim.interface;
        let is_constant = |name| interface.inputs.contains_key(&Predicate::new(name, 0));
        if !interface.externals.is_empty() && interface.names.taken().any(is_constant) {
            return None;
        }

        let (mut files, mut whole) = (Vec::new(), Program::default());
        for source in sources {
            let program = parse_program(source).ok().filter(|_| !source.text.contains('\0'))?;
            let includes = program.includes.iter().map(|(_, span)| span);
            let replaced =
                program.constants.iter().filter(|own| claim.interface.names.placeholders.contains_key(&own.name));
            files.push(without(&source.text, includes.chain(replaced.map(|constant| &constant.span))));
            whole.append(program);
        }
        (!has_wide_numeral(&whole)).then(|| Self {
            files,
            inputs: interface.inputs.keys().map(ToString::to_string).collect(),
            horizon: interface.horizon.as_ref().map(|(name, _)| name.to_string()),
            view: View::of(claim, &whole),
            watched: watched(claim, &whole),
        })
    }

    /// The same program, with the atoms of these predicates as further outputs.
    pub fn also_showing<'a>(&self, predicates: impl IntoIterator<Item = &'a Predicate>) -> Self {
        let mut listing = self.clone();
        listing.view.atoms.extend(predicates.into_iter().map(ToString::to_string));
        listing
    }

    /// The same program, which also shows what the properties need to be evaluated.
    pub fn for_properties(&self) -> Self {
        self.also_showing(&self.watched)
    }
}

/// What stands before the facts of an input: the placeholders' values, and what `as_given` relies on.
pub fn preamble(claim: &Claim, values: impl Iterator<Item = impl Display>) -> String {
    let interface = &claim.interface;
    let constants =
        interface.names.placeholders.keys().zip(values).map(|(name, value)| format!("#const {name} = {value}.\n"));
    let wrapped =
        given(claim).into_iter().filter(|own| !interface.externals.is_empty() && !interface.externals.contains(own));
    let unwrapping = wrapped.map(|predicate| {
        let atom = format!("{}({})", predicate.name, (0..predicate.arity).map(|place| format!("X{place}")).join(","));
        format!("{atom} :- {}.\n", as_given(claim, &atom))
    });
    constants.chain(unwrapping).collect()
}

/// The head that gives an atom as input. An external atom is not made a fact but set, which the driver does.
pub fn as_given(claim: &Claim, atom: &impl Display) -> String {
    if claim.interface.externals.is_empty() { atom.to_string() } else { format!("__set({atom})") }
}

/// Blanks keep the other statements at their offsets.
fn without<'a>(text: &str, statements: impl Iterator<Item = &'a Span>) -> String {
    let mut text = text.to_owned();
    for span in statements {
        text.replace_range(span.start..span.end, &" ".repeat(span.end - span.start));
    }
    text
}

/// A claim is about unbounded integers, and clingo wraps at 32 bits.
fn has_wide_numeral(program: &Program) -> bool {
    let is_wide = |kind: &term::Kind| matches!(kind, term::Kind::Numeral(number) if i32::try_from(number).is_err());
    let values = program.constants.iter().map(|constant| &constant.value);
    program.rules.iter().flat_map(|rule| rule.terms()).chain(values).any(|term: &Term| term.find(is_wide).is_some())
}

impl View {
    /// An output is what clingo prints, unless it is a hidden predicate that no `#show` of a term names.
    fn of(claim: &Claim, program: &Program) -> Self {
        let texts = |predicates: &mut dyn Iterator<Item = &&Predicate>| predicates.map(ToString::to_string).collect();
        let mut outputs = compared(claim);
        let has_rest = outputs.remove(&shown_term());
        if claim.kind == Kind::StrongEquivalence {
            return Self { atoms: texts(&mut outputs.iter()), ..Self::default() };
        }

        let named: BTreeSet<_> =
            program.shown_terms().flat_map(|term| looks_like(term, &claim.interface.names)).collect();
        let derived: BTreeSet<_> =
            program.rules.iter().flat_map(Rule::heads).map(|(atom, _)| &atom.predicate).collect();
        let signatures = program.shows.iter().filter_map(|(own, _)| own.as_ref());
        let printed_inputs =
            signatures.filter(|own| has_rest && claim.interface.inputs.contains_key(own)).collect_vec();
        let is_atom = |own: &Predicate| program.shows(own) || !named.contains(own);
        let is_term = |own: &Predicate| program.shows(own) || named.contains(own) || !derived.contains(own);
        Self {
            atoms: texts(&mut outputs.iter().filter(|own| is_atom(own)).chain(&printed_inputs)),
            terms: texts(&mut outputs.iter().filter(|own| is_term(own))),
            terms_except: has_rest.then(|| texts(&mut outputs.iter())),
        }
    }
}

/// A private predicate that we have renamed does not occur in the text. A shown term could pass for a private atom.
fn watched(claim: &Claim, program: &Program) -> BTreeSet<Predicate> {
    let ([side], false) = (&claim.sides[..], claim.interface.outputs.contains_key(&shown_term())) else {
        return BTreeSet::new();
    };
    let written: BTreeSet<_> = program.rules.iter().flat_map(Rule::atoms).map(|atom| &atom.predicate).collect();
    let mentioned = claim.with_role(Role::Property).flat_map(|property| property.formula.predicates());
    mentioned.filter(|own| side.private.contains(own) && written.contains(own)).cloned().collect()
}

/// The others are ours, and have a `#` in their names.
fn is_written(predicate: &&Predicate) -> bool {
    !predicate.name.contains('#')
}

/// The predicates whose atoms may be given to the programs.
pub fn given(claim: &Claim) -> BTreeSet<&Predicate> {
    let derived = claim.sides.iter().flat_map(|side| &side.completed).filter(|_| claim.kind == Kind::StrongEquivalence);
    claim.interface.inputs.keys().chain(derived).filter(is_written).collect()
}

/// The predicates on which the sides must agree.
pub(super) fn compared(claim: &Claim) -> BTreeSet<&Predicate> {
    match claim.kind {
        Kind::StrongEquivalence => given(claim),
        _ => claim.interface.outputs.keys().filter(|own| is_written(own) || **own == shown_term()).collect(),
    }
}
