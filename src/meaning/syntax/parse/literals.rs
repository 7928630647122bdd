//! Building literals and conditions from the parse tree.

use super::terms;
use super::tree::{Node, Parsed, Rule};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::program::{Core, Literal, Sign};

pub fn sign(node: &Node<'_>) -> Parsed<Sign> {
    match node.all(Rule::not).count() {
        0 => Ok(Sign::Positive),
        1 => Ok(Sign::Negative),
        2 => Ok(Sign::DoubleNegative),
        _ => {
            Err(Diagnostic::error(&node.span(), "a literal takes `not` at most twice")
                .help("three are the same as one"))
        }
    }
}

pub fn literal(node: &Node<'_>) -> Parsed<Literal> {
    let core = match node.find(Rule::truth) {
        Some(truth) => Core::Truth(terms::truth(&truth)),
        None => match terms::chain(node, 0)? {
            (term, links) if links.is_empty() => Core::Atoms(term.into_atoms("an atom or a comparison")?),
            (first, links) => Core::Chain(first, links),
        },
    };
    Ok(Literal { sign: sign(node)?, core, span: node.span() })
}

pub fn condition(owner: &Node<'_>) -> Parsed<Vec<Literal>> {
    owner.find(Rule::condition).map_or(Ok(Vec::new()), |node| literals(&node))
}

pub fn literals(node: &Node<'_>) -> Parsed<Vec<Literal>> {
    node.few(Rule::literal)?.iter().map(literal).collect()
}
