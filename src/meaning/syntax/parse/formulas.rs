//! Building formulas from the parse tree.

use std::iter::Peekable;
use std::vec::IntoIter;

use itertools::Itertools;

use super::terms;
use super::tree::{Node, Parsed, Rule};
use crate::meaning::limits;
use crate::meaning::logic::{Dialect, Quantifier};
use crate::meaning::syntax::program::Function;
use crate::meaning::syntax::spec::{Aggregate, Formula};
use crate::meaning::syntax::term::Kind;
use crate::meaning::syntax::{Diagnostic, scan};

#[derive(Clone, Copy, PartialEq)]
enum Arrow {
    Right,
    Left,
    Both,
}

pub struct FormulaReader {
    pub dialect: Dialect,
    pub warnings: Vec<Diagnostic>,
}

impl FormulaReader {
    pub fn formula(&mut self, node: &Node<'_>, depth: usize) -> Parsed<Formula> {
        let arrows = node.all(Rule::arrow).map(|symbol| (arrow(symbol.text()), symbol)).collect_vec();
        let depth = node.deeper(depth, arrows.len())?;
        if let Some((_, symbol)) = arrows.iter().find(|(arrow, _)| *arrow != arrows[0].0) {
            let warning = Diagnostic::warning(&symbol.span(), "different arrows meet without parentheses");
            self.warnings.push(warning.help("the two dialects group them differently; add parentheses"));
        }
        let operands: Vec<_> = node.all(Rule::disjunction).map(|part| self.junction(&part, depth)).try_collect()?;
        let mut operands = operands.into_iter();
        let first = operands.next().ok_or_else(|| node.incomplete())?;
        let mut links = arrows.into_iter().map(|(arrow, _)| arrow).zip(operands).collect_vec().into_iter().peekable();
        Ok(self.group(first, &mut links, 0))
    }

    /// Joins `left` with the following links whose arrows bind at least as tightly as `loosest`.
    fn group(&self, mut left: Formula, links: &mut Peekable<IntoIter<(Arrow, Formula)>>, loosest: u8) -> Formula {
        let level = |arrow: Arrow| u8::from(arrow != Arrow::Both || self.dialect == Dialect::Anthem2);
        while let Some((arrow, next)) = links.next_if(|(arrow, _)| level(*arrow) >= loosest) {
            let right = if arrow == Arrow::Left { next } else { self.group(next, links, level(arrow)) };
            let (first, second) = (Box::new(left), Box::new(right));
            left = match arrow {
                Arrow::Right => Formula::Implies(first, second),
                Arrow::Left => Formula::Implies(second, first),
                Arrow::Both => Formula::Iff(first, second),
            };
        }
        left
    }

    fn junction(&mut self, node: &Node<'_>, depth: usize) -> Parsed<Formula> {
        let disjunction = node.rule() == Rule::disjunction;
        let mut parts: Vec<_> = if disjunction {
            node.all(Rule::conjunction).map(|part| self.junction(&part, depth)).try_collect()?
        } else {
            node.all(Rule::prefixed).map(|part| self.prefixed(&part, depth)).try_collect()?
        };
        Ok(match parts.len() {
            1 => parts.remove(0),
            _ if disjunction => Formula::Or(parts),
            _ => Formula::And(parts),
        })
    }

    fn prefixed(&mut self, node: &Node<'_>, depth: usize) -> Parsed<Formula> {
        let mut prefixes = node.children().collect_vec();
        let depth = node.deeper(depth, prefixes.len())?;
        let core = prefixes.pop().ok_or_else(|| node.incomplete())?;
        let mut formula = match core.rule() {
            Rule::truth => Formula::Truth(terms::truth(&core)),
            Rule::formula => self.formula(&core, depth)?,
            _ => self.atomic(&core, depth)?,
        };
        for prefix in prefixes.iter().rev() {
            formula = match prefix.find(Rule::quantifier_word).map(|word| word.text()) {
                None => Formula::Not(Box::new(formula)),
                Some("forall" | "∀") => quantified(Quantifier::Forall, prefix, formula)?,
                Some(_) => quantified(Quantifier::Exists, prefix, formula)?,
            };
        }
        Ok(formula)
    }

    fn atomic(&mut self, node: &Node<'_>, depth: usize) -> Parsed<Formula> {
        let (formula, mut aggregates) = (comparison(node, depth)?, Vec::new());
        self.collect_aggregates(node, depth, &mut aggregates)?;
        Ok(match small_count(&formula, &aggregates) {
            Some(count) => count,
            None if aggregates.is_empty() => formula,
            None => Formula::With(aggregates, Box::new(formula)),
        })
    }

    /// Those in the node's terms, and in the weights of these.
    fn collect_aggregates(&mut self, node: &Node<'_>, depth: usize, found: &mut Vec<Aggregate>) -> Parsed<()> {
        for child in node.children().filter(|child| child.rule() != Rule::formula) {
            if child.rule() == Rule::total {
                let depth = child.deeper(depth, 1)?;
                let word = child.get(Rule::total_word)?.text();
                found.push(Aggregate {
                    function: Function::named(word.trim_end_matches('{').trim_end_matches(scan::is_space)),
                    items: terms::list(&child, depth)?,
                    body: self.formula(&child.get(Rule::formula)?, depth)?,
                    span: child.span(),
                });
            }
            self.collect_aggregates(&child, depth, found)?;
        }
        Ok(())
    }
}

/// A count that is compared with a small numeral is a quantifier.
fn small_count(formula: &Formula, aggregates: &[Aggregate]) -> Option<Formula> {
    let (Formula::Chain(left, links), [count]) = (formula, aggregates) else { return None };
    let [(relation, right)] = &links[..] else { return None };
    let (relation, bound) = match (&left.kind, &right.kind) {
        (Kind::Aggregate(_), Kind::Numeral(bound)) => (*relation, bound),
        (Kind::Numeral(bound), Kind::Aggregate(_)) => (relation.mirrored(), bound),
        _ => return None,
    };
    let bound = u32::try_from(bound).ok().filter(|bound| *bound <= limits::COUNT)?;
    let is_plain = count.function == Function::Count && count.items.iter().all(|item| item.is_bare_variable());
    let body = || Box::new(count.body.clone());
    is_plain.then(|| Formula::Quantified(Quantifier::Count(relation, bound), count.items.clone(), body()))
}

fn arrow(symbol: &str) -> Arrow {
    match symbol {
        "<-" | "←" => Arrow::Left,
        "->" | "→" | "⟶" | "⇒" => Arrow::Right,
        _ => Arrow::Both,
    }
}

fn quantified(quantifier: Quantifier, node: &Node<'_>, body: Formula) -> Parsed<Formula> {
    let variables = node.few(Rule::variable)?.iter().map(terms::variable).try_collect()?;
    Ok(Formula::Quantified(quantifier, variables, Box::new(body)))
}

fn comparison(node: &Node<'_>, depth: usize) -> Parsed<Formula> {
    let (first, links) = terms::chain(node, depth)?;
    if !links.is_empty() {
        return Ok(Formula::Chain(first, links));
    }
    let pooled = || {
        Diagnostic::unsupported(&node.span(), "a pool in a formula", "write the atoms out, joined with `and` or `or`")
    };
    first.into_atoms("a formula")?.into_iter().exactly_one().map(Formula::Atom).map_err(|_| pooled())
}
