//! Building formulas from the parse tree.

use std::iter::Peekable;
use std::vec::IntoIter;

use itertools::Itertools;

use super::terms;
use super::tree::{Node, Parsed, Rule};
use crate::meaning::limits;
use crate::meaning::logic::{Dialect, Quantifier};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::spec::Formula;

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
            Rule::count => self.count(&core, depth)?,
            _ => comparison(&core, depth)?,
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

    fn count(&mut self, node: &Node<'_>, depth: usize) -> Parsed<Formula> {
        let numeral = node.get(Rule::numeral)?;
        let bound = u32::try_from(terms::numeral(&numeral)?).ok().filter(|bound| *bound <= limits::COUNT);
        let bound = bound.ok_or_else(|| {
            Diagnostic::over_limit(&numeral.span(), "this bound is too large to expand", limits::COUNT)
        })?;
        let body = self.formula(&node.get(Rule::formula)?, depth)?;
        quantified(Quantifier::Count(terms::relation(&node.get(Rule::relation)?), bound), node, body)
    }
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
