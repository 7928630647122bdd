//! The names that stand for values from outside, and one `#const` of each other name for all versions.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::versions::{Remarks, Version};
use crate::meaning::claim::files::Checked;
use crate::meaning::logic::{Name, Relation, Sort};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::program::{
    Aggregate, BodyPart, Constant, Core, Function, Head, Literal, Program, Rule, Subject, cost_tuple,
};
use crate::meaning::syntax::term::{Kind, Term};
use crate::meaning::translate::Names;

pub struct Placeholder {
    pub sort: Sort,
    pub span: Span,
}

fn terms(program: &Program) -> Vec<&Term> {
    let values = program.constants.iter().map(|constant| &constant.value);
    let mut all = Vec::new();
    program
        .rules
        .iter()
        .chain(program.costs.iter().flatten())
        .flat_map(Rule::terms)
        .chain(values)
        .for_each(|term| term.walk(&mut |term| all.push(term)));
    all
}

fn name_of(term: &Term) -> Option<&Name> {
    match &term.kind {
        Kind::Name(name, _) => Some(name),
        Kind::Minus(operand) => name_of(operand),
        _ => None,
    }
}

/// The `#const` of the name, or else its first use.
pub fn mention<'a>(program: &'a Program, name: &Name) -> Option<&'a Span> {
    let defined = program.constants.iter().find(|constant| constant.name == *name).map(|constant| &constant.span);
    let used = || terms(program).into_iter().find(|term| name_of(term) == Some(name)).map(|term| &term.span);
    let unmodelled = || program.unmodelled.iter().find(|own| own.names().contains_key(&**name)).map(|own| &own.span);
    defined.or_else(used).or_else(unmodelled)
}

/// The terms that make sense only as integers, and those that are compared by order.
#[derive(Default)]
struct Demands<'a> {
    integer: Vec<&'a Term>,
    ordered: Vec<&'a Term>,
}

impl<'a> Demands<'a> {
    fn of(program: &'a Program) -> Self {
        let is_arithmetic =
            |term: &&Term| matches!(term.kind, Kind::Binary(..) | Kind::Interval(..) | Kind::Abs(_) | Kind::Power(..));
        let integer = terms(program).into_iter().filter(is_arithmetic).flat_map(Term::children).collect();
        let mut demands = Self { integer, ordered: Vec::new() };
        for rule in &program.rules {
            // The weight and the priority.
            let costs = rule.heads().into_iter().filter(|(atom, _)| atom.predicate == cost_tuple());
            demands.integer.extend(costs.flat_map(|(atom, _)| &atom.arguments[..2]));
            if let Head::Choice(choice) = &rule.head {
                demands.aggregate(choice);
            }
            for part in &rule.body {
                match part {
                    BodyPart::Literal(literal) => demands.literal(literal),
                    BodyPart::Conditional(literal, condition) => {
                        condition.iter().chain([literal]).for_each(|literal| demands.literal(literal));
                    }
                    BodyPart::Aggregate(_, aggregate) => demands.aggregate(aggregate),
                }
            }
        }
        demands
    }

    fn literal(&mut self, literal: &'a Literal) {
        let is_order = |(relation, _): &(Relation, Term)| !matches!(relation, Relation::Equal | Relation::NotEqual);
        if matches!(&literal.core, Core::Chain(_, links) if links.iter().any(is_order)) {
            self.ordered.extend(literal.terms());
        }
    }

    fn aggregate(&mut self, aggregate: &'a Aggregate) {
        let is_extreme = matches!(aggregate.function, Function::Min | Function::Max);
        let demand = if is_extreme { &mut self.ordered } else { &mut self.integer };
        demand.extend(aggregate.guards.iter().map(|(_, term)| term));
        for element in aggregate.elements.iter().filter(|_| aggregate.function.adds_weights()) {
            if let Subject::Tuple(tuple) | Subject::Chosen(tuple, _) = &element.subject {
                self.integer.extend(tuple.first());
            }
        }
        aggregate.elements.iter().flat_map(|element| &element.condition).for_each(|literal| self.literal(literal));
    }
}

/// The name with no `#const` that the term comes down to.
fn undefined<'a>(program: &'a Program, mut term: &'a Term) -> Option<&'a Name> {
    for _ in 0..=program.constants.len() {
        let name = name_of(term)?;
        match program.constants.iter().find(|constant| constant.name == *name) {
            Some(constant) => term = &constant.value,
            None => return Some(name),
        }
    }
    None
}

/// An undefined name in arithmetic is any integer. One that is only compared, as in `T < horizon`, is any value,
/// which covers the symbol of that name too.
pub fn placeholders(versions: &[Version]) -> BTreeMap<Name, Placeholder> {
    let mut found = BTreeMap::new();
    for (_, program) in versions {
        let arguments = program.rules.iter().flat_map(Rule::atoms).flat_map(|atom| &atom.arguments);
        let symbols: BTreeSet<_> = arguments.filter_map(name_of).collect();
        let steps: BTreeSet<_> = program.rules.iter().filter_map(|rule| Some(&rule.part.as_ref()?.parameter)).collect();
        let Demands { integer, ordered } = Demands::of(program);
        for (terms, sort) in [(integer, Sort::Integer), (ordered, Sort::General)] {
            let named = terms.into_iter().filter_map(|term| Some((undefined(program, term)?, &term.span)));
            let is_free = |name: &Name| !steps.contains(name) && (sort == Sort::Integer || !symbols.contains(name));
            for (name, span) in named.filter(|(name, _)| is_free(name)) {
                let placeholder = found.entry(name.clone()).or_insert_with(|| Placeholder { sort, span: span.clone() });
                if sort == Sort::Integer {
                    placeholder.sort = sort;
                }
            }
        }
    }
    found
}

/// A claim has one value for each name. Where a version uses the name with another, there is a doubt.
pub fn shared(
    versions: &[Version],
    placeholders: &BTreeMap<Name, Sort>,
    remarks: &mut Remarks,
) -> Checked<Vec<Constant>> {
    let own_names: Vec<_> =
        versions.iter().map(|(_, program)| Names::new(placeholders.clone(), &program.constants)).try_collect()?;
    let mut shared: Vec<Constant> = Vec::new();
    for (_, program) in versions {
        let is_new = |constant: &&Constant| shared.iter().all(|earlier| earlier.name != constant.name);
        shared.extend(program.constants.iter().filter(is_new).cloned().collect_vec());
    }
    for Constant { name, span, .. } in &shared {
        let users = versions.iter().zip(&own_names).filter(|((_, program), _)| mention(program, name).is_some());
        let mut meanings = users.map(|(_, names)| names.constant_named(name).map(|value| names.fingerprint(value)));
        if !meanings.all_equal() {
            let remedy = format!("`--any {name}` compares them for every integer");
            remarks.doubt(span, format!("the versions differ in the constant `{name}`; {remedy}"));
        }
    }
    Ok(shared)
}
