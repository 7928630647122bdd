//! From files that lack declarations to a claim.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::constants::{self, Placeholder};
use super::inputs::inputs;
use super::outputs::Outputs;
use super::versions::{Predicates, Remarks, Version, given_and_used};
use crate::meaning::claim::files::Checked;
use crate::meaning::claim::{Claim, FileKind, Files, horizon};
use crate::meaning::logic::{Name, Predicate, Sort};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::spec::{Content, Declaration, Role, SpecFile, Statement};
use crate::meaning::translate::Names;

/// The programs that declarations are inferred from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    #[default]
    None,
    All,
    /// The second is the first with something taken out, which must not shrink the claim.
    First,
}

/// What is known from outside the files.
#[derive(Clone, Default)]
pub struct Given {
    pub scope: Scope,
    /// Some instance has facts of these.
    pub predicates: BTreeSet<Predicate>,
    /// Some instance has a value for these.
    pub constants: BTreeMap<Name, Sort>,
    /// These stand for any integer, whatever a `#const` says.
    pub any: Vec<Name>,
    /// Two programs are to agree on costs too.
    pub costs: bool,
}

pub struct Completed {
    pub claim: Claim,
    /// The declarations that were added.
    pub added: Vec<Content>,
}

/// What the files declare themselves.
#[derive(Default)]
struct Declared {
    inputs: Predicates,
    outputs: Predicates,
    placeholders: BTreeMap<Name, Sort>,
    has_outputs: bool,
}

impl Declared {
    fn of(files: &Files) -> Self {
        let mut declared = Self::default();
        for (_, statement) in files.statements() {
            let (items, predicates) = match &statement.content {
                Content::Input(items) => (items, &mut declared.inputs),
                Content::Output(items) => (items, &mut declared.outputs),
                Content::Sentence(_) => continue,
            };
            for item in items {
                match item {
                    Declaration::Predicate(own, span) => drop(predicates.insert(own.clone(), span.clone())),
                    Declaration::Placeholder(name, sort, _) => drop(declared.placeholders.insert(name.clone(), *sort)),
                }
            }
            declared.has_outputs |= matches!(statement.content, Content::Output(_));
        }
        declared
    }
}

fn declarations(predicates: &Predicates) -> impl Iterator<Item = Declaration> {
    predicates.iter().map(|(predicate, span)| Declaration::Predicate(predicate.clone(), span.clone()))
}

fn has_role(files: &Files, role: Role) -> bool {
    files.statements().filter_map(|(_, statement)| statement.sentence()).any(|sentence| sentence.role == role)
}

impl Scope {
    /// For a project that has not asked for inference.
    pub fn of_project(files: &Files, has_instance: bool) -> Self {
        let declares = files.statements().any(|(_, statement)| statement.sentence().is_none());
        let has_only_properties = has_role(files, Role::Property) && !has_role(files, Role::Spec);
        if !declares && (has_instance || has_only_properties) { Self::All } else { Self::None }
    }
}

impl Given {
    /// Inputs are inferred unless a predicate is declared as one, and so are outputs.
    pub fn complete(&self, mut files: Files) -> Checked<Completed> {
        let (mut declared, mut remarks) = (Declared::of(&files), Remarks::default());
        let infers = self.scope != Scope::None;
        let all = files.programs.iter().map(|version| self.with_cost_rules(version)).collect_vec();
        let versions = &all[..if self.scope == Scope::First { 1 } else { all.len() }];

        let mut placeholders = self.placeholders(versions)?;
        placeholders.retain(|name, _| !declared.placeholders.contains_key(name));
        declared.placeholders.extend(placeholders.iter().map(|(name, own)| (name.clone(), own.sort)));
        let mut new_inputs = Predicates::new();
        let infers_inputs = infers && declared.inputs.is_empty();
        if infers_inputs {
            new_inputs = self.inputs(&files, versions);
            new_inputs.retain(|own, _| !declared.outputs.contains_key(own));
            declared.inputs.clone_from(&new_inputs);
        }
        for (given, span) in given_and_used(versions, &self.predicates) {
            if !declared.inputs.contains_key(&given) {
                let reason = format!("an instance has facts of {given}, which {span} uses, and it is no input");
                remarks.doubt(&span, format!("{reason}; declare it with `input: {given}.`"));
            }
        }
        let placeholders =
            placeholders.into_iter().map(|(name, own)| Declaration::Placeholder(name, own.sort, own.span));
        let items = declarations(&new_inputs).chain(placeholders).collect_vec();
        let mut added = Vec::from_iter((infers_inputs || !items.is_empty()).then_some(Content::Input(items)));

        if infers {
            let shared = constants::shared(&all, &declared.placeholders, &mut remarks)?;
            // A spec names its own outputs.
            if !declared.has_outputs && !has_role(&files, Role::Spec) {
                let names = Names::new(declared.placeholders, &shared)?;
                let mut outputs = Outputs { inputs: &declared.inputs, names: &names, remarks: &mut remarks };
                let found = outputs.of(versions);
                outputs.check_derived_inputs(&files.programs, &found);
                added.push(Content::Output(declarations(&found).collect()));
            }
            files.programs.iter_mut().for_each(|(_, program)| program.constants.clone_from(&shared));
        }

        if !added.is_empty() {
            let source = files.programs[0].0.clone();
            let statement = |content: &Content| Statement { content: content.clone(), span: source.span(0..0) };
            let text = SpecFile { statements: added.iter().map(statement).collect(), ..SpecFile::default() };
            files.texts.push((FileKind::UserGuide, source, text));
        }
        let mut claim = if self.costs { Claim::with_costs(&files) } else { Claim::new(&files) }?;
        if let Some(source) = horizon::lacking_incmode(&claim.interface, &files).filter(|_| infers) {
            let reason = "only one program has `#include <incmode>.`, so clingo runs the steps of only that one";
            remarks.doubt(&source.span(0..0), reason.to_owned());
        }
        claim.notes.extend(remarks.notes);
        claim.doubts.extend(remarks.doubts);
        Ok(Completed { claim, added })
    }

    /// What only a cost mentions is an input or a placeholder too.
    fn with_cost_rules(&self, version: &Version) -> Version {
        let (source, mut program) = version.clone();
        program.rules.extend(program.costs.iter().flatten().filter(|_| self.costs).cloned());
        (source, program)
    }

    fn placeholders(&self, versions: &[Version]) -> Checked<BTreeMap<Name, Placeholder>> {
        let placeholder = |name: &Name, sort: Sort| {
            let span = versions.iter().find_map(|(_, program)| constants::mention(program, name))?.clone();
            Some((name.clone(), Placeholder { sort, span }))
        };
        let mut all = BTreeMap::new();
        if self.scope != Scope::None {
            all.extend(self.constants.iter().filter_map(|(name, sort)| placeholder(name, *sort)));
            let is_news =
                |(name, own): &(Name, Placeholder)| own.sort == Sort::Integer || !self.constants.contains_key(name);
            all.extend(constants::placeholders(versions).into_iter().filter(is_news));
        }
        for name in &self.any {
            let unknown =
                || Diagnostic::unplaced(format!("no program mentions the constant `{name}`")).help("check `--any`");
            all.extend([placeholder(name, Sort::Integer).ok_or_else(unknown)?]);
        }
        Ok(all)
    }

    /// What an instance gives is an input even if only a formula mentions it.
    fn inputs(&self, files: &Files, versions: &[Version]) -> Predicates {
        let sentences = files.statements().filter_map(|(_, statement)| statement.sentence());
        let stated = sentences.flat_map(|sentence| sentence.formula.atoms());
        let given = stated.filter(|atom| self.predicates.contains(&atom.predicate));
        given
            .map(|atom| (atom.predicate.clone(), atom.span.clone()))
            .chain(inputs(versions, &self.predicates))
            .collect()
    }
}
