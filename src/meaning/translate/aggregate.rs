//! Aggregates as formulas of here-and-there.

use itertools::Itertools;
use num_traits::Signed;

use super::Translated;
use super::body::{Scope, signed};
use crate::meaning::limits;
use crate::meaning::logic::{self, Extreme, Formula, Predicate, Quantifier, Relation, Sort, Total, Tuples, Variable};
use crate::meaning::syntax::program::{Aggregate, Element, Function, Sign, Subject};
use crate::meaning::syntax::term::Term;

/// How an aggregate compares with a term.
pub type Comparison = Box<dyn Fn(Relation, &logic::Term) -> Formula>;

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

/// A tuple without a first term has no weight, and so only a count sees it.
fn rows(aggregate: &Aggregate) -> Vec<Row<'_>> {
    let mut rows = Vec::new();
    for element in &aggregate.elements {
        match &element.subject {
            Subject::Tuple(terms) | Subject::Chosen(terms, _) => rows.push(Row { element, terms, literal: None }),
            Subject::Literal(sign, atoms) => {
                rows.extend(atoms.iter().map(|atom| Row {
                    element,
                    terms: &atom.arguments,
                    literal: Some((*sign, &atom.predicate)),
                }));
            }
        }
    }
    rows.retain(|row| aggregate.function == Function::Count || !row.terms.is_empty());
    rows
}

impl Scope<'_> {
    pub fn aggregate(&self, sign: Sign, aggregate: &Aggregate) -> Translated<Formula> {
        let rows = rows(aggregate);
        let compared: Comparison = match aggregate.function {
            Function::Min | Function::Max => {
                let extreme = self.extreme(aggregate.function, &rows)?;
                Box::new(move |relation, bound| extreme.compared(relation, bound))
            }
            function => {
                let tuples = self.tuples(function, &rows)?;
                if let Some(count) = self.small_count(aggregate, &tuples) {
                    return Ok(signed(sign, count));
                }
                let total = if function == Function::Sum { Total::Sum } else { Total::SumPlus };
                Box::new(move |relation, bound| tuples.compared(total, relation, bound.clone()))
            }
        };
        // A guard without a value removes the rule, so its quantifier stands outside `not`.
        self.names.for_some(aggregate.guards.iter().map(|(_, term)| term), Sort::General, |bounds| {
            let guards = aggregate.guards.iter().zip(bounds);
            signed(sign, Formula::and(guards.map(|((relation, _), bound)| compared(*relation, bound))))
        })
    }

    /// What lets a head choose the atoms of an element, beside its condition: the guards have values, and so has
    /// the tuple, with a weight that the function can use.
    pub fn admission(&self, head: &Aggregate, element: &Element) -> Translated<Vec<Formula>> {
        let has_value = |term, sort| self.names.for_some([term], sort, |_| Formula::Truth(true));
        let is_doubtful = |term: &&Term| self.names.plain(term).is_none() && self.names.numeral(term).is_none();
        let guards = head.guards.iter().map(|(_, term)| term).filter(is_doubtful);
        let mut parts: Vec<_> = guards.map(|term| has_value(term, Sort::General)).try_collect()?;
        if let Subject::Chosen(tuple, _) = &element.subject {
            parts.extend((tuple.is_empty() && head.function != Function::Count).then_some(Formula::Truth(false)));
            for (place, term) in tuple.iter().enumerate() {
                let is_weight = place == 0 && head.function.adds_weights();
                parts.push(has_value(term, if is_weight { Sort::Integer } else { Sort::General })?);
            }
        }
        Ok(parts)
    }

    fn extreme(&self, function: Function, rows: &[Row<'_>]) -> Translated<Extreme> {
        let (weight, mut cases) = (Variable::fresh(Sort::General), Vec::new());
        for row in rows {
            let rest: Vec<_> = row.terms[1..].iter().map(|_| Variable::fresh(Sort::General)).collect();
            let columns = std::iter::once(&weight).chain(&rest).map(Variable::term).collect_vec();
            cases.push(Formula::exists(rest, self.yields(row, &columns)?));
        }
        let build = if function == Function::Min { Extreme::least } else { Extreme::greatest };
        Ok(build(weight, Formula::or(cases)))
    }

    /// "The row gives the tuple `columns`."
    fn yields(&self, row: &Row<'_>, columns: &[logic::Term]) -> Translated<Formula> {
        let mut parts: Vec<_> =
            row.terms.iter().zip(columns).map(|(term, column)| self.names.val(term, column)).try_collect()?;
        parts.extend(row.literal.map(|(sign, predicate)| {
            signed(sign, Formula::Atom(predicate.clone(), columns[..row.terms.len()].to_vec()))
        }));
        if let Subject::Chosen(_, atoms) = &row.element.subject {
            let alternatives = atoms.iter().map(|atom| self.atom(Sign::Positive, atom));
            parts.push(Formula::or(alternatives.collect::<Translated<Vec<_>>>()?));
        }
        parts.push(self.condition(&row.element.condition)?);
        Ok(Formula::exists(self.locals(row.element.terms()), Formula::and(parts)))
    }

    /// A count against small numerals, which needs no laws since ordinary quantifiers can say it.
    fn small_count(&self, aggregate: &Aggregate, tuples: &Tuples) -> Option<Formula> {
        // A bound is none if it is negative.
        let small = |(relation, term): &(Relation, Term)| match self.names.numeral(term)? {
            bound if bound.is_negative() => Some((*relation, None)),
            bound => Some((*relation, Some(u32::try_from(bound).ok().filter(|bound| *bound <= limits::COUNT)?))),
        };
        let mut guards: Vec<_> = aggregate.guards.iter().map(small).collect::<Option<_>>()?;
        if let [(Relation::GreaterEqual, low), (Relation::LessEqual, high)] = guards[..]
            && low == high
        {
            guards = vec![(Relation::Equal, low)];
        }
        let Tuples { variables, body, .. } = tuples;
        let count = Formula::and(guards.into_iter().map(|(relation, bound)| match bound {
            Some(bound) => Formula::quantified(Quantifier::Count(relation, bound), variables.clone(), body.clone()),
            None => Formula::Truth(relation.holds(std::cmp::Ordering::Greater)),
        }));
        (aggregate.function == Function::Count && count.expanded_size() <= limits::EXPANSION).then_some(count)
    }

    /// One choice of the variables' values for each distinct tuple; in a sum, for each with an integer weight.
    /// Rows of several kinds get a tag, and short ones are padded with zeros.
    fn tuples(&self, function: Function, rows: &[Row<'_>]) -> Translated<Tuples> {
        let kinds = rows.iter().map(Row::kind).sorted().dedup().collect_vec();
        let tag = (kinds.len() > 1).then(|| Variable::fresh(Sort::Integer));
        let weight = function.adds_weights().then(|| Variable::fresh(Sort::Integer));
        let mut variables = weight.iter().chain(&tag).cloned().collect_vec();
        let width = rows.iter().map(|row| row.terms.len()).max().unwrap_or(0);
        let mut columns = weight.iter().map(Variable::term).collect_vec();
        columns.extend((columns.len()..width).map(|index| self.column(rows, index, &mut variables)));
        let mut cases = Vec::new();
        for row in rows {
            let number = kinds.iter().position(|kind| *kind == row.kind()).unwrap_or(0) + 1;
            let tagged = tag.iter().map(|tag| Formula::equal(tag.term(), logic::Term::numeral(number)));
            let padding =
                columns[row.terms.len()..].iter().map(|column| Formula::equal(column.clone(), logic::Term::numeral(0)));
            cases.push(Formula::and(tagged.chain(padding).chain([self.yields(row, &columns)?])));
        }
        let weight = weight.map_or_else(|| logic::Term::numeral(1), |weight| weight.term());
        Ok(Tuples { variables, body: Formula::or(cases), weight })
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
