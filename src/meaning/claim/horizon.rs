//! `base`, `step(t)` and `check(t)`, read for every horizon `n`: `base`, `step(1..n)` and `check(0..n)`, with `query(n)`.
//!
//! Grounding takes an atom that a later step defines for false. Where the rules as written rule that
//! out, the program is their union. Any other predicate gets one more argument: the step as of which it holds.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;
use num_traits::Signed;

use super::{Files, Interface};
use crate::meaning::logic::{self, Formula, Name, Operator, Predicate, Relation, Sort, Variable};
use crate::meaning::syntax::program::{
    BodyPart, Core, Head, Literal, Part, Program, Rule, Sign, Start, graph_edge, shown_term,
};
use crate::meaning::syntax::term::{Atom, Kind, Term};
use crate::meaning::syntax::{Doubt, Source, Span};
use crate::meaning::translate::{Derivation, Names, Need, Translation};

/// No program can write this variable.
const STEP: &str = "T#";

pub fn first_part(program: &Program) -> Option<&Span> {
    program.rules.iter().find_map(|rule| Some(&rule.part.as_ref()?.span))
}

fn query() -> Predicate {
    Predicate::new("query", 1)
}

/// `#external query(t).` in a part with the parameter `t`.
fn declares_query(rule: &Rule) -> bool {
    let is_step = |term: &Term| matches!((&term.kind, &rule.part), (Kind::Name(name, None), Some(part)) if *name == part.parameter);
    let is_query = |atom: &Atom| atom.predicate == query() && is_step(&atom.arguments[0]);
    let is_plain = rule.is_external && rule.start == Start::False && rule.body.is_empty();
    is_plain && rule.heads().iter().all(|(atom, _)| is_query(atom))
}

/// Of programs that have not been unrolled.
pub fn doubt(programs: &[&Program], names: &Names) -> Option<Doubt> {
    let rules = || programs.iter().flat_map(|program| &program.rules);
    let doubt = |span: &Span, reason: String| Doubt { reason, spans: vec![span.clone()] };
    let mut parts = rules().filter_map(|rule| rule.part.as_ref()).peekable();
    if parts.peek().is_none() {
        let atom = rules().flat_map(Rule::atoms).find(|atom| atom.predicate == query())?;
        let reason = format!("`<incmode>` sets `query` at {}, which is not modelled without a step", atom.span);
        return programs.iter().any(|program| program.has_incmode).then(|| doubt(&atom.span, reason));
    }
    let is_constant = |part: &&Part| {
        let is_it = |kind: &Kind| matches!(kind, Kind::Name(own, _) if *own == part.parameter);
        names.taken().contains(&part.parameter) || names.constants().any(|(_, value)| value.find(is_it).is_some())
    };
    let Part { parameter, span, .. } = parts.find(is_constant)?;
    Some(doubt(span, format!("clingo mixes the parameter `{parameter}` at {span} with the constants; rename it")))
}

/// The one of two programs with steps whose steps clingo runs only under a script, if it runs the other's by itself.
pub fn lacking_incmode<'a>(interface: &Interface, files: &'a Files) -> Option<&'a Arc<Source>> {
    let has_any = interface.horizon.is_some() && files.programs.iter().any(|(_, program)| program.has_incmode);
    files.programs.iter().find(|(_, program)| has_any && !program.has_incmode).map(|(source, _)| source)
}

/// Puts a variable over the part's steps for its parameter, and adds `query(horizon).`
pub fn unroll(program: &mut Program, horizon: &Name, span: &Span) {
    let term = |kind| Term { kind, span: span.clone() };
    let (step, last) = (|| Kind::Variable(STEP.into(), None), || term(Kind::Name(horizon.clone(), None)));
    program.rules.retain(|rule| !declares_query(rule));
    for rule in &mut program.rules {
        let Some(part) = rule.part.clone() else { continue };
        let mut replace = |term: &mut Term| {
            if matches!(&term.kind, Kind::Name(name, None) if *name == part.parameter) {
                term.kind = step();
            }
        };
        rule.terms_mut().into_iter().for_each(|term| term.walk_mut(&mut replace));
        let steps = term(Kind::Interval(Box::new(term(Kind::Numeral(part.first.into()))), Box::new(last())));
        let core = Core::Chain(term(step()), vec![(Relation::Equal, steps)]);
        rule.body.push(BodyPart::Literal(Literal { sign: Sign::Positive, core, span: part.span }));
    }
    let part = Some(Part { first: 0, parameter: "".into(), span: span.clone() });
    let is_last = Core::Chain(
        term(Kind::Numeral(0.into())),
        vec![(Relation::LessEqual, term(step())), (Relation::Equal, last())],
    );
    let body = vec![BodyPart::Literal(Literal { sign: Sign::Positive, core: is_last, span: span.clone() })];
    let head = Head::Basic(vec![Atom { predicate: query(), arguments: vec![term(step())], span: span.clone() }]);
    program.rules.push(Rule { part, ..Rule::new(head, body, span.clone()) });
}

/// How many steps before its rule's own the term is, if that is plain to see. `base` is step 0.
fn lag(term: &Term, rule: &Rule) -> Option<num_bigint::BigInt> {
    let is_step = |term: &Term| matches!(&term.kind, Kind::Variable(name, _) if &**name == STEP);
    match &term.kind {
        _ if is_step(term) => Some(0.into()),
        Kind::Binary(Operator::Subtract, left, right) if is_step(left) => match &right.kind {
            Kind::Numeral(steps) => Some(steps.clone()),
            _ => None,
        },
        // Step 0 is never later than a rule's own, but is its own only in `base`.
        Kind::Numeral(zero) if *zero == 0.into() => Some(u8::from(rule.part.is_some()).into()),
        _ => None,
    }
}

/// The predicates that a step derives, unless one argument always says at which, and no rule looks ahead by it.
pub fn staged(rules: &[Rule]) -> BTreeSet<Predicate> {
    let heads = || rules.iter().flat_map(|rule| rule.heads().into_iter().map(move |(atom, _)| (rule, atom)));
    let timed = heads().filter(|(rule, _)| rule.part.is_some()).map(|(_, atom)| &atom.predicate).unique();
    let is_clock = |predicate: &Predicate, position: usize| {
        let lag_of =
            |(rule, atom): (&Rule, &Atom)| (atom.predicate == *predicate).then(|| lag(&atom.arguments[position], rule));
        let uses = rules.iter().flat_map(|rule| rule.uses().into_iter().map(move |used| (rule, used.atom)));
        heads().filter_map(lag_of).all(|lag| lag == Some(0.into()))
            && uses.filter_map(lag_of).all(|lag| lag.is_some_and(|lag| !lag.is_negative()))
    };
    // Nothing reads these two before the end.
    let timed = timed.filter(|own| **own != shown_term() && **own != graph_edge());
    timed.filter(|own| !(0..own.arity).any(|position| is_clock(own, position))).cloned().collect()
}

fn as_of(predicate: &Predicate) -> Predicate {
    Predicate::new(format!("{}#", predicate.name), predicate.arity + 1)
}

/// Makes a rule's translation speak of the staged predicates as of the rule's own step.
pub fn stage(translation: &mut Translation, rule: &Rule, staged: &BTreeSet<Predicate>) {
    let now = if rule.part.is_some() { Variable::new(STEP, Sort::General).term() } else { logic::Term::numeral(0) };
    let restate = |formula: &mut Formula| {
        *formula = std::mem::replace(formula, Formula::Truth(true)).rewrite(&mut |part| match part {
            Formula::Atom(own, terms) if staged.contains(&own) => {
                Formula::Atom(as_of(&own), [terms, vec![now.clone()]].concat())
            }
            other => other,
        });
    };
    translation.constraints.iter_mut().for_each(|constraint| restate(&mut constraint.formula));
    for own in &mut translation.derivations {
        own.rivals.iter_mut().chain([&mut own.body]).for_each(restate);
        for need in own.needs.iter_mut().filter(|need| staged.contains(&need.predicate)) {
            *need = Need::of(&as_of(&need.predicate), need.positive);
        }
        if staged.contains(&own.predicate) {
            let step = Variable::fresh(Sort::General);
            own.body = Formula::and([Formula::equal(step.term(), now.clone()), own.body.clone()]);
            own.predicate = as_of(&own.predicate);
            own.arguments.push(step);
        }
    }
}

/// What holds as of one step holds as of the next. An input holds from the start; any other predicate
/// is what holds as of the horizon.
pub fn carried(predicate: &Predicate, horizon: &Name, is_input: bool, span: &Span) -> [Derivation; 2] {
    let (arguments, last) = (predicate.fresh_arguments(), logic::Term::Placeholder(horizon.clone(), Sort::Integer));
    let at = |step| Formula::Atom(as_of(predicate), arguments.iter().map(Variable::term).chain([step]).collect());
    let (step, before) = (Variable::fresh(Sort::General), Variable::fresh(Sort::Integer));
    let staged_rule = |body| {
        Derivation::definite(
            as_of(predicate),
            [&arguments[..], std::slice::from_ref(&step)].concat(),
            body,
            span.clone(),
        )
    };
    let is_next = [
        Formula::equal(step.term(), before.term().plus(1)),
        Relation::Less.of(before.term(), last.clone()),
        at(before.term()),
    ];
    let end = if is_input {
        staged_rule(Formula::and([Formula::equal(step.term(), logic::Term::numeral(0)), predicate.of(&arguments)]))
    } else {
        // Without `<incmode>`, the horizon -1 stands for `base` alone.
        let is_base =
            Formula::and([Relation::Less.of(last.clone(), logic::Term::numeral(0)), at(logic::Term::numeral(0))]);
        Derivation::definite(predicate.clone(), arguments.clone(), Formula::or([at(last), is_base]), span.clone())
    };
    [staged_rule(Formula::exists(vec![before.clone()], Formula::and(is_next))), end]
}
