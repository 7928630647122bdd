//! clingo reads the comparisons of a body, and of each element, as inequalities over the integers,
//! and gives a range to each variable that they bound at both ends.
//!
//! Such a range only repeats what the comparisons say, except where a side is `-X`: that has a value
//! for a symbol too. Every variable that helps to bound another at both ends is itself so bounded. So
//! it is enough to make each such `X` an integer.

use super::inequality::{Bounds, System, Unknown, flipped, is_bounded};
use super::lone::{Moved, is_moved};
use crate::meaning::logic::{Name, Operator, Relation};
use crate::meaning::syntax::program::{Aggregate, BodyPart, Core, Element, Head, Literal, Rule, Sign};
use crate::meaning::syntax::term::{Kind, Term};
use crate::meaning::syntax::{Doubt, Span};
use crate::meaning::translate::Names;

/// Adds `X + 0 = X` wherever clingo gives such an `X` a range.
pub fn follow(rule: &mut Rule, names: &Names) -> Result<(), Doubt> {
    if rule.terms().into_iter().all(|term| flipped(term, false).is_empty()) {
        return Ok(());
    }
    if let Head::Disjunction(disjuncts) = &rule.head {
        let literals = disjuncts.iter().flat_map(|own| own.condition.iter().chain([&own.literal]));
        let mut sides = literals.filter(|own| own.atoms().is_empty()).flat_map(Literal::terms);
        if let Some(side) = sides.find(|term| !flipped(term, false).is_empty()) {
            let (text, span) = (side.span.text(), &side.span);
            let reason = format!(
                "clingo may infer bounds for `{text}` at {span} and then take it for an integer; write `0{text}` if it is one"
            );
            return Err(Doubt { reason, spans: vec![span.clone()] });
        }
    }
    let moved = is_moved(rule, names);
    let outermost = Outer { system: System::new(names), bounds: Bounds::new() };
    let system = of_body(rule, moved, names);
    let mut in_body = outermost.integers(&system)?;
    let body = Outer { bounds: system.certain_bounds(Bounds::new()), system };

    let mut elements: Vec<&mut Element> = Vec::new();
    match &mut rule.head {
        Head::Choice(choice) if moved == Moved::Yes => choice.elements[0].condition.append(&mut in_body),
        Head::Choice(choice) => elements.extend(&mut choice.elements),
        _ => {}
    }
    for part in &mut rule.body {
        match part {
            BodyPart::Aggregate(_, aggregate) => elements.extend(&mut aggregate.elements),
            BodyPart::Conditional(literal, condition) => {
                let mut system = System::new(names);
                condition.iter().for_each(|own| system.add_literal(own, true));
                system.add_consequent(literal);
                condition.extend(body.integers(&system)?);
            }
            BodyPart::Literal(_) => {}
        }
    }
    for element in elements {
        let mut system = System::new(names);
        add_element(&mut system, element, true);
        element.condition.extend(body.integers(&system)?);
    }
    rule.body.extend(in_body.into_iter().map(BodyPart::Literal));
    Ok(())
}

fn of_body<'a>(rule: &Rule, moved: Moved, names: &'a Names) -> System<'a> {
    fn guards(aggregate: &Aggregate) -> Vec<&Term> {
        aggregate.guards.iter().map(|(_, term)| term).collect()
    }
    let mut system = System::new(names);
    match &rule.head {
        Head::Basic(atoms) => {
            system.add_intervals(atoms.iter().flat_map(|atom| &atom.arguments).collect(), atoms.len() == 1)
        }
        Head::Choice(choice) => {
            system.add_intervals(guards(choice), true);
            let elements = choice.elements.iter().filter(|_| moved != Moved::No);
            elements.for_each(|element| add_element(&mut system, element, moved == Moved::Yes));
        }
        // An interval in a disjunct stays inside it.
        Head::Disjunction(_) | Head::Constraint => {}
    }
    for part in &rule.body {
        match part {
            BodyPart::Literal(literal) => system.add_literal(literal, true),
            BodyPart::Aggregate(_, aggregate) => system.add_intervals(guards(aggregate), true),
            BodyPart::Conditional(..) => {}
        }
    }
    system
}

fn add_element(system: &mut System<'_>, element: &Element, is_certain: bool) {
    let subject = Element { subject: element.subject.clone(), condition: Vec::new() };
    system.add_intervals(subject.terms(), is_certain && element.atoms().len() <= 1);
    element.condition.iter().for_each(|literal| system.add_literal(literal, is_certain));
}

/// The scope around another, which inherits its bounds.
struct Outer<'a> {
    system: System<'a>,
    bounds: Bounds,
}

impl<'a> Outer<'a> {
    /// The literals that say which flipped variables are integers in the inner scope.
    fn integers(&self, inner: &System<'a>) -> Result<Vec<Literal>, Doubt> {
        let both = self.system.with(inner);
        let (certain, possible) = (inner.certain_bounds(self.bounds.clone()), both.possible_bounds());
        let mut literals = Vec::new();
        for (name, span) in &both.flipped {
            let unknown = Unknown::Named(name.clone());
            if is_bounded(&self.bounds, &unknown) || !is_bounded(&possible, &unknown) {
                continue;
            }
            // A variable of an outer inequality gets no range here, yet passes its bounds on.
            if self.system.mentions(&unknown) || !is_bounded(&certain, &unknown) {
                let reason = format!(
                    "clingo may infer bounds for `{name}` at {span} and then take it for an integer; write \
                     `0-{name}` if it is one"
                );
                return Err(Doubt { reason, spans: vec![span.clone()] });
            }
            literals.push(is_integer(name, span));
        }
        Ok(literals)
    }
}

fn is_integer(name: &Name, span: &Span) -> Literal {
    let term = |kind| Term { kind, span: span.clone() };
    let variable = || term(Kind::Variable(name.clone(), None));
    let sum = term(Kind::Binary(Operator::Add, Box::new(variable()), Box::new(term(Kind::Numeral(0.into())))));
    Literal { sign: Sign::Positive, core: Core::Chain(sum, vec![(Relation::Equal, variable())]), span: span.clone() }
}
