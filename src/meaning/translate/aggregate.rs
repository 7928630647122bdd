//! `#count`, `#min` and `#max` as formulas of here-and-there.

use itertools::Itertools;
use num_traits::Signed;

use super::Translated;
use super::body::{Scope, signed};
use crate::meaning::limits;
use crate::meaning::logic::{self, Formula, Predicate, Quantifier, Relation, Sort, Variable};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::program::{Aggregate, Element, Function, Sign, Subject};
use crate::meaning::syntax::term::Term;

/// One element, or one alternative of an element whose atom is pooled.
struct Row<'a> {
    element: &'a Element,
    terms: &'a [Term],
    literal: Option<(Sign, &'a Predicate)>,
}

impl Row<'_> {
    /// Rows of different kinds never give the same tuple.
    fn kind(&self) -> (usize, Option<(Sign, &Predicate)>) {
        (self.terms.len(), self.literal)
    }
}

fn rows(aggregate: &Aggregate) -> Vec<Row<'_>> {
    let mut rows = Vec::new();
    for element in &aggregate.elements {
        match &element.subject {
            Subject::Tuple(terms) => rows.push(Row { element, terms, literal: None }),
            Subject::Literal(sign, atoms) => {
                rows.extend(atoms.iter().map(|atom| Row {
                    element,
                    terms: &atom.arguments,
                    literal: Some((*sign, &atom.predicate)),
                }));
            }
        }
    }
    rows
}

impl Scope<'_> {
    pub fn aggregate(&self, sign: Sign, aggregate: &Aggregate) -> Translated<Formula> {
        let rows = rows(aggregate);
        let (above, empty) = match aggregate.function {
            Function::Count => return Ok(signed(sign, self.count(aggregate, &rows)?)),
            Function::Min => (Relation::Less, logic::Term::Sup),
            Function::Max => (Relation::Greater, logic::Term::Inf),
        };
        let weight = Variable::fresh(Sort::General);
        let mut cases = Vec::new();
        for row in rows.iter().filter(|row| !row.terms.is_empty()) {
            let rest: Vec<_> = row.terms[1..].iter().map(|_| Variable::fresh(Sort::General)).collect();
            let columns = std::iter::once(&weight).chain(&rest).map(Variable::term).collect_vec();
            cases.push(Formula::exists(rest, self.yields(row, &columns)?));
        }
        let extreme = Extreme { weight, member: Formula::or(cases), above, empty };
        // A guard without a value removes the rule, so its quantifier stands outside `not`.
        self.names.for_some(aggregate.guards.iter().map(|(_, term)| term), Sort::General, |bounds| {
            signed(
                sign,
                Formula::and(
                    aggregate
                        .guards
                        .iter()
                        .zip(bounds)
                        .map(|((relation, _), bound)| extreme.compared(*relation, bound)),
                ),
            )
        })
    }

    /// "The row gives the tuple `columns`."
    fn yields(&self, row: &Row<'_>, columns: &[logic::Term]) -> Translated<Formula> {
        let mut parts: Vec<_> =
            row.terms.iter().zip(columns).map(|(term, column)| self.names.val(term, column)).try_collect()?;
        parts.extend(row.literal.map(|(sign, predicate)| {
            signed(sign, Formula::Atom(predicate.clone(), columns[..row.terms.len()].to_vec()))
        }));
        parts.push(self.condition(&row.element.condition)?);
        Ok(Formula::exists(self.locals(row.element.terms()), Formula::and(parts)))
    }

    fn count(&self, aggregate: &Aggregate, rows: &[Row<'_>]) -> Translated<Formula> {
        let mut guards: Vec<_> = aggregate
            .guards
            .iter()
            .map(|(relation, term)| Ok((*relation, self.bound(term)?)))
            .collect::<Translated<_>>()?;
        if let [(Relation::GreaterEqual, low), (Relation::LessEqual, high)] = guards[..]
            && low == high
        {
            guards = vec![(Relation::Equal, low)];
        }
        let (variables, member) = self.tuples(rows)?;
        Ok(Formula::and(guards.into_iter().map(|(relation, bound)| match bound {
            Some(bound) => Formula::quantified(Quantifier::Count(relation, bound), variables.clone(), member.clone()),
            None => Formula::Truth(relation.holds(std::cmp::Ordering::Greater)),
        })))
    }

    /// The bound of a count, or none if it is negative.
    fn bound(&self, term: &Term) -> Translated<Option<u32>> {
        let help = "compare with a numeral or a `#const`; or number the elements with a recursive predicate";
        let what = "a count compared with a variable, a placeholder or anything but one numeral";
        let value = self.names.numeral(term).ok_or_else(|| Diagnostic::unsupported(&term.span, what, help))?;
        match u32::try_from(&value) {
            _ if value.is_negative() => Ok(None),
            Ok(bound) if bound <= limits::COUNT => Ok(Some(bound)),
            _ => Err(Diagnostic::over_limit(&term.span, "this bound is too large to expand", limits::COUNT)),
        }
    }

    /// Variables, and a formula that holds for one choice of their values for each distinct tuple.
    /// Rows of several kinds get a tag, and short ones are padded with zeros.
    fn tuples(&self, rows: &[Row<'_>]) -> Translated<(Vec<Variable>, Formula)> {
        let mut kinds = rows.iter().map(Row::kind).collect_vec();
        kinds.dedup();
        let tag = (kinds.len() > 1).then(|| Variable::fresh(Sort::Integer));
        let mut variables = tag.iter().cloned().collect_vec();
        let width = rows.iter().map(|row| row.terms.len()).max().unwrap_or(0);
        let columns = (0..width).map(|index| self.column(rows, index, &mut variables)).collect_vec();
        let mut cases = Vec::new();
        for row in rows {
            let number = kinds.iter().position(|kind| *kind == row.kind()).unwrap_or(0) + 1;
            let tagged = tag.iter().map(|tag| Formula::equal(tag.term(), logic::Term::numeral(number)));
            let padding =
                columns[row.terms.len()..].iter().map(|column| Formula::equal(column.clone(), logic::Term::numeral(0)));
            cases.push(Formula::and(tagged.chain(padding).chain([self.yields(row, &columns)?])));
        }
        Ok((variables, Formula::or(cases)))
    }

    /// A place that holds the same value in every tuple needs no variable.
    fn column(&self, rows: &[Row<'_>], index: usize, variables: &mut Vec<Variable>) -> logic::Term {
        let shared = rows.iter().map(|row| self.names.plain(row.terms.get(index)?)).all_equal_value().ok().flatten();
        let variable = match shared {
            Some(logic::Term::Variable(local)) if !self.globals.contains(&local) => local.copy(),
            Some(fixed) => return fixed,
            None => Variable::fresh(Sort::General),
        };
        variables.push(variable.clone());
        variable.term()
    }
}

/// The greatest of the weights that satisfy `member`; the least if `above` is `<`.
struct Extreme {
    weight: Variable,
    member: Formula,
    above: Relation,
    /// The value for the empty set.
    empty: logic::Term,
}

impl Extreme {
    fn compared(&self, relation: Relation, bound: &logic::Term) -> Formula {
        let some = |relation: Relation| {
            Formula::exists(
                vec![self.weight.clone()],
                Formula::and([self.member.clone(), relation.of(self.weight.term(), bound.clone())]),
            )
        };
        let or_empty = |formula: Formula| Formula::or([formula, Formula::equal(bound.clone(), self.empty.clone())]);
        let at_least = self.above.mirrored().negated();
        match relation {
            Relation::Equal => Formula::and([or_empty(some(Relation::Equal)), some(self.above).negate()]),
            // In here-and-there this is not the disjunction of `<` and `>`.
            Relation::NotEqual => or_empty(some(at_least)).implies(some(self.above)),
            _ if relation == self.above => some(self.above),
            _ if relation == self.above.negated() => some(self.above).negate(),
            _ if relation == at_least => or_empty(some(at_least)),
            _ => or_empty(some(at_least)).negate(),
        }
    }
}
