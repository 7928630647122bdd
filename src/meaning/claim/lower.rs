//! Formulas as written become formulas of the logic: names are resolved and sorts are checked.

use std::rc::Rc;

use itertools::Itertools;

use super::files::Checked;
use crate::meaning::limits;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{self, Dialect, Extreme, Formula, Name, Relation, Sort, Total, Tuples, Variable};
use crate::meaning::syntax::program::{Function, Rule};
use crate::meaning::syntax::term::{Kind, Term};
use crate::meaning::syntax::{Diagnostic, Span, spec};
use crate::meaning::translate::{Comparison, Grounder, Names, Remarks, translate};

pub struct Lowering<'a> {
    names: &'a Names,
    dialect: Dialect,
    /// Whether `true` or `false` is a predicate of the claim.
    is_predicate: &'a dyn Fn(&logic::Predicate) -> bool,
    bound: Vec<Variable>,
    /// The first occurrence of a free variable.
    pub free: Option<Span>,
    size: usize,
    /// Those that the terms at hand may refer to.
    aggregates: Vec<Rc<spec::Aggregate>>,
    /// The variables that stand for aggregates in the terms read so far, each with what gives it its value.
    values: Vec<(Variable, Formula)>,
}

impl<'a> Lowering<'a> {
    pub fn new(names: &'a Names, dialect: Dialect, is_predicate: &'a dyn Fn(&logic::Predicate) -> bool) -> Self {
        Self {
            names,
            dialect,
            is_predicate,
            bound: Vec::new(),
            free: None,
            size: 0,
            aggregates: Vec::new(),
            values: Vec::new(),
        }
    }

    /// The value of an atom that spells a truth constant.
    pub fn truth(&self, predicate: &logic::Predicate) -> Option<bool> {
        let reserved = self.dialect == Dialect::Paper || !(self.is_predicate)(predicate);
        predicate.name.parse().ok().filter(|_| predicate.arity == 0 && reserved)
    }

    pub fn formula(&mut self, formula: &spec::Formula) -> Checked<Formula> {
        Ok(match formula {
            spec::Formula::Truth(value) => Formula::Truth(*value),
            spec::Formula::Atom(atom) => match self.truth(&atom.predicate) {
                Some(value) => Formula::Truth(value),
                None => {
                    self.with_values(|own| Ok(Formula::Atom(atom.predicate.clone(), own.terms(&atom.arguments)?)))?
                }
            },
            spec::Formula::Chain(first, links) => {
                let lefts = std::iter::once(first).chain(links.iter().map(|(_, term)| term));
                let links = lefts.zip(links).map(|(left, (relation, right))| self.link(left, *relation, right));
                Formula::and(links.collect::<Checked<Vec<_>>>()?)
            }
            spec::Formula::With(aggregates, body) => {
                self.aggregates.extend(aggregates.iter().cloned().map(Rc::new));
                self.formula(body)?
            }
            spec::Formula::Denial(rule) => self.denial(rule)?,
            spec::Formula::Not(body) => self.formula(body)?.negate(),
            spec::Formula::And(parts) => {
                Formula::and(parts.iter().map(|part| self.formula(part)).collect::<Checked<Vec<_>>>()?)
            }
            spec::Formula::Or(parts) => {
                Formula::or(parts.iter().map(|part| self.formula(part)).collect::<Checked<Vec<_>>>()?)
            }
            spec::Formula::Implies(left, right) => self.formula(left)?.implies(self.formula(right)?),
            spec::Formula::Iff(left, right) => self.formula(left)?.iff(self.formula(right)?),
            spec::Formula::Quantified(quantifier, variables, body) => {
                let (depth, variables) = (self.bound.len(), self.bind(variables)?);
                let body = self.formula(body)?;
                self.bound.truncate(depth);
                Formula::quantified(*quantifier, variables, body)
            }
        })
    }

    fn bind(&mut self, written: &[Term]) -> Checked<Vec<Variable>> {
        let variable = |term: &Term| match &term.kind {
            Kind::Variable(name, sort) => self.variable(name, *sort, &term.span),
            _ => Err(Diagnostic::error(&term.span, "expected a variable")
                .help("list the variables of the tuples; only a weight may be another term")),
        };
        let variables = written.iter().map(variable).collect::<Checked<Vec<_>>>()?.into_iter().unique().collect_vec();
        self.bound.extend(variables.iter().cloned());
        Ok(variables)
    }

    /// An atom or a comparison is true if its aggregates have values for which it is.
    fn with_values(&mut self, build: impl FnOnce(&mut Self) -> Checked<Formula>) -> Checked<Formula> {
        let earlier = self.values.len();
        let formula = build(self)?;
        let (variables, equations): (_, Vec<_>) = self.values.drain(earlier..).unzip();
        Ok(Formula::exists(variables, Formula::and(equations.into_iter().chain([formula]))))
    }

    fn link(&mut self, left: &Term, relation: Relation, right: &Term) -> Checked<Formula> {
        self.with_values(|own| {
            Ok(match (own.aggregate_at(left), own.aggregate_at(right)) {
                (Some(aggregate), _) => own.comparison(&aggregate)?(relation, &own.term(right)?),
                (_, Some(aggregate)) => own.comparison(&aggregate)?(relation.mirrored(), &own.term(left)?),
                _ => relation.of(own.term(left)?, own.term(right)?),
            })
        })
    }

    fn aggregate_at(&self, term: &Term) -> Option<Rc<spec::Aggregate>> {
        let Kind::Aggregate(start) = term.kind else { return None };
        self.aggregates.iter().rfind(|aggregate| aggregate.span.start == start).cloned()
    }

    /// A variable that stands for the aggregate, until the atom or comparison around it is complete.
    fn value_of(&mut self, aggregate: &spec::Aggregate, sort: Sort) -> Checked<logic::Term> {
        let value = Variable::fresh(if aggregate.function == Function::Sum { Sort::Integer } else { sort });
        let equation = self.comparison(aggregate)?(Relation::Equal, &value.term());
        self.values.push((value.clone(), equation));
        Ok(value.term())
    }

    fn comparison(&mut self, aggregate: &spec::Aggregate) -> Checked<Comparison> {
        let (function, tuples) = (aggregate.function, self.tuples(aggregate)?);
        if matches!(function, Function::Min | Function::Max) {
            let weight = Variable::fresh(Sort::General);
            let member = Formula::and([Formula::equal(weight.term(), tuples.weight), tuples.body]);
            let build = if function == Function::Min { Extreme::least } else { Extreme::greatest };
            let extreme = build(weight, Formula::exists(tuples.variables, member));
            return Ok(Box::new(move |relation, bound| extreme.compared(relation, bound)));
        }
        let total = if function == Function::Sum { Total::Sum } else { Total::SumPlus };
        Ok(Box::new(move |relation, bound| tuples.compared(total, relation, bound.clone())))
    }

    /// For `min` and `max`, the weight may be of any sort.
    fn tuples(&mut self, aggregate: &spec::Aggregate) -> Checked<Tuples> {
        let spec::Aggregate { function, items, body, span } = aggregate;
        let (depth, earlier) = (self.bound.len(), self.values.len());
        let first = items.first().filter(|_| *function != Function::Count);
        let is_listed = first.is_none_or(Term::is_bare_variable);
        let mut variables = self.bind(&items[usize::from(!is_listed)..])?;
        let mut body = self.formula(body)?;
        let weight = match first {
            None if *function == Function::Count => logic::Term::numeral(1),
            None => {
                return Err(Diagnostic::error(span, "this aggregate has no weight").help("list it before the colon"));
            }
            Some(weight) if !function.adds_weights() => self.term(weight)?,
            // A tuple whose weight is no integer adds nothing.
            Some(_) if is_listed && variables[0].sort == Sort::General => {
                let integer = variables[0].copy_as(Sort::Integer);
                body = body.replace(&std::mem::replace(&mut variables[0], integer.clone()), integer.term());
                integer.term()
            }
            Some(weight) => self.integer(weight)?,
        };
        self.bound.truncate(depth);
        // The value of an aggregate in the weight is one more part of the tuple.
        let (values, equations): (Vec<_>, Vec<_>) = self.values.drain(earlier..).unzip();
        variables.extend(values);
        Ok(Tuples { variables, body: Formula::and([body].into_iter().chain(equations)), weight })
    }

    fn denial(&self, rule: &Rule) -> Checked<Formula> {
        let mut remarks = Remarks::default();
        let rules =
            Grounder { names: self.names, rules: std::slice::from_ref(rule), unmodelled: &[], is_closed: false }
                .rewrite(&mut remarks);
        if let Some(doubt) = remarks.doubts.pop() {
            return Err(Diagnostic::error(&rule.span, doubt.reason));
        }
        let constraints = translate(&rules, self.names)?.constraints.into_iter();
        Ok(simplify(Formula::and(constraints.map(|constraint| constraint.formula)), Logic::HereAndThere))
    }

    fn variable(&self, name: &Name, sort: Option<Sort>, span: &Span) -> Checked<Variable> {
        let sort = sort.or_else(|| self.dialect.sort_of(name)).ok_or_else(|| {
            let help = "start it with a letter from I to N for an integer, or from U to Z for any value";
            Diagnostic::error(span, format!("the variable `{name}` has no sort")).help(help)
        })?;
        Ok(Variable::new(name.clone(), sort))
    }

    fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> Checked<Vec<logic::Term>> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    fn grow(&mut self, amount: usize, span: &Span) -> Checked<()> {
        self.size += amount;
        if self.size > limits::EXPANSION {
            return Err(Diagnostic::over_limit(span, "this statement expands to too many terms", limits::EXPANSION));
        }
        Ok(())
    }

    fn term(&mut self, term: &Term) -> Checked<logic::Term> {
        self.grow(1, &term.span)?;
        if let Some(value) = self.names.constant(term) {
            return self.names.fixed_value(value).map_or_else(|| self.term(value), |value| Ok(value.term()));
        }
        if let Some(aggregate) = self.aggregate_at(term) {
            return self.value_of(&aggregate, Sort::General);
        }
        let refuse = |what: &str, help: &str| Err(Diagnostic::unsupported(&term.span, what, help));
        Ok(match &term.kind {
            Kind::Variable(name, sort) => {
                let variable = self.variable(name, *sort, &term.span)?;
                if !self.bound.contains(&variable) {
                    self.free.get_or_insert_with(|| term.span.clone());
                }
                variable.term()
            }
            Kind::Name(name, Some(sort)) if self.names.placeholders.get(name) != Some(sort) => {
                let help = format!("declare it, as in `input: {name} -> integer.`, or drop the `$`");
                return Err(
                    Diagnostic::error(&term.span, format!("`{name}` is not a placeholder of this sort")).help(help)
                );
            }
            Kind::Function(name, arguments) => logic::Term::Function(name.clone(), self.terms(arguments)?),
            Kind::Minus(operand) => self.term(operand)?.minus(),
            Kind::Abs(operand) => logic::Term::Abs(Box::new(self.integer(operand)?)),
            Kind::Binary(operator, left, right) => {
                logic::Term::binary(*operator, self.integer(left)?, self.integer(right)?)
            }
            Kind::Power(base, exponent) if self.names.exponent(exponent).is_err() => {
                logic::Term::binary(logic::Operator::Power, self.integer(base)?, self.integer(exponent)?)
            }
            Kind::Power(base, exponent) => {
                let Some(exponent) = self.names.exponent(exponent)? else {
                    return refuse("a negative exponent in a formula", "in clingo such a power is 0");
                };
                let base = self.integer(base)?;
                self.grow(base.size() * exponent as usize, &term.span)?;
                base.power(exponent)
            }
            Kind::Interval(..) => return refuse("an interval in a formula", "compare instead, as in `1 <= N <= n`"),
            Kind::Pool(_) => return refuse("a pool in a formula", "write the cases out, joined with `and` or `or`"),
            _ => match self.names.plain(term) {
                Some(plain) => plain,
                None => return refuse("`_` in a formula", "quantify a variable with `exists`"),
            },
        })
    }

    fn integer(&mut self, term: &Term) -> Checked<logic::Term> {
        let lowered = match (&term.kind, self.aggregate_at(term)) {
            (_, Some(aggregate)) => self.value_of(&aggregate, Sort::Integer)?,
            (Kind::Minus(operand), _) if self.aggregate_at(operand).is_some() => self.integer(operand)?.minus(),
            _ => self.term(term)?,
        };
        let help = match (&lowered, self.dialect) {
            _ if lowered.is_integer() => return Ok(lowered),
            (logic::Term::Variable(_), Dialect::Paper) => {
                "integer variables start with a letter from I to N".to_owned()
            }
            (logic::Term::Variable(variable), Dialect::Anthem2) => {
                format!("write `{}$` for an integer variable", variable.name)
            }
            (logic::Term::Placeholder(name, _), _) => format!("declare it as `input: {name} -> integer.`"),
            (logic::Term::Function(name, arguments), _) if arguments.is_empty() => {
                format!("if it is a placeholder, declare `input: {name} -> integer.`")
            }
            _ => "arithmetic takes integer terms only".to_owned(),
        };
        Err(Diagnostic::error(
            &term.span,
            format!("`{}` is not an integer, so it cannot be used in arithmetic", term.span.text()),
        )
        .help(help))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meaning::logic::Key;
    use crate::meaning::logic::arbitrary::{Arbitrary, placeholders};
    use crate::meaning::logic::print::{Notation, Printer};
    use crate::meaning::syntax::{Source, parse_spec};

    fn read(text: &str, dialect: Dialect) -> Checked<Formula> {
        let file = parse_spec(&Source::named("a.spec", &format!("spec: {text}.")), dialect)?;
        let names = Names::new(placeholders().into_iter().collect(), &[])?;
        Lowering::new(&names, dialect, &|_| false).formula(&file.statements[0].sentence().unwrap().formula)
    }

    #[test]
    fn what_is_printed_reads_back_as_the_same_formula() {
        let printers = [Dialect::Paper, Dialect::Anthem2]
            .into_iter()
            .cartesian_product([Notation::Ascii, Notation::Unicode])
            .map(|(dialect, notation)| Printer { dialect, notation });
        for (seed, printer) in (0..3_000).cartesian_product(printers) {
            let formula = Arbitrary::new(seed).sentence();
            let text = if seed % 2 == 0 { printer.line(&formula) } else { printer.lines(&formula, 30).join("\n") };
            let again = read(&text, printer.dialect).unwrap_or_else(|error| panic!("{text}\n{}", error.render()));
            assert_eq!(Key::of(&again), Key::of(&formula), "seed {seed}:\n{text}\n{}", printer.line(&again));
        }
    }
}
