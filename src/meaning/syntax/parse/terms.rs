//! Building terms from the parse tree.

use std::iter::Peekable;
use std::vec::IntoIter;

use num_bigint::BigInt;

use super::tree::{Node, Parsed, Rule};
use crate::meaning::limits;
use crate::meaning::logic::{Name, Operator, Predicate, Relation, Sort};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::term::{Kind, Term};

type Tokens<'a> = Peekable<IntoIter<Node<'a>>>;

pub fn term(node: &Node<'_>, depth: usize) -> Parsed<Term> {
    let tokens: Vec<_> = node.children().collect();
    let operators =
        tokens.iter().filter(|token| matches!(token.rule(), Rule::operator | Rule::minus | Rule::tilde)).count();
    let depth = node.deeper(depth, operators)?;
    climb(node, &mut tokens.into_iter().peekable(), 0, depth)
}

/// Reads operands joined by operators that bind at least as tightly as `loosest`.
fn climb(whole: &Node<'_>, tokens: &mut Tokens<'_>, loosest: u8, depth: usize) -> Parsed<Term> {
    let mut left = operand(whole, tokens, depth)?;
    while let Some(operator) = tokens.next_if(|token| precedence(token.text()) >= loosest) {
        let level = precedence(operator.text());
        let right = climb(whole, tokens, if operator.text() == "**" { level } else { level + 1 }, depth)?;
        let span = left.span.through(&right.span);
        let (first, second) = (Box::new(left), Box::new(right));
        let kind = match operator.text() {
            ".." => Kind::Interval(first, second),
            "**" => Kind::Power(first, second),
            "+" => Kind::Binary(Operator::Add, first, second),
            "*" | "×" | "·" => Kind::Binary(Operator::Multiply, first, second),
            "/" => Kind::Binary(Operator::Divide, first, second),
            "\\" => Kind::Binary(Operator::Remainder, first, second),
            "&" => Kind::Binary(Operator::And, first, second),
            "?" => Kind::Binary(Operator::Or, first, second),
            "^" => Kind::Binary(Operator::Xor, first, second),
            _ => Kind::Binary(Operator::Subtract, first, second),
        };
        left = Term { kind, span };
    }
    Ok(left)
}

fn precedence(operator: &str) -> u8 {
    match operator {
        ".." => 0,
        "^" => 1,
        "?" => 2,
        "&" => 3,
        "*" | "×" | "·" | "/" | "\\" => 5,
        "**" => 6,
        _ => 4,
    }
}

fn operand(whole: &Node<'_>, tokens: &mut Tokens<'_>, depth: usize) -> Parsed<Term> {
    let node = tokens.next().ok_or_else(|| whole.incomplete())?;
    let span = node.span();
    let kind = match node.rule() {
        Rule::minus => {
            let operand = operand(whole, tokens, depth)?;
            return Ok(Term { span: span.through(&operand.span), kind: Kind::Minus(Box::new(operand)) });
        }
        // In two's complement, `~N` is `-1 - N`.
        Rule::tilde => {
            let (operand, minus_one) =
                (operand(whole, tokens, depth)?, Term { kind: Kind::Numeral((-1).into()), span: span.clone() });
            let span = span.through(&operand.span);
            return Ok(Term { span, kind: Kind::Binary(Operator::Subtract, Box::new(minus_one), Box::new(operand)) });
        }
        Rule::external => {
            return Err(Diagnostic::unsupported(
                &span,
                "a call with `@`",
                "give the function's values as an input predicate",
            ));
        }
        Rule::numeral => Kind::Numeral(numeral(&node)?),
        Rule::text => Kind::Text(unquote(node.text()).into()),
        Rule::inf => Kind::Inf,
        Rule::sup => Kind::Sup,
        Rule::total => Kind::Aggregate(span.start),
        Rule::anonymous => Kind::Anonymous,
        Rule::variable => return variable(&node),
        Rule::function => function(&node, depth)?,
        Rule::tuple => {
            pool(&node, node.children().map(|items| tuple(&items, node.deeper(depth, 1)?)).collect::<Parsed<_>>()?)
        }
        _ => {
            let absolute = |inner: Node<'_>| Ok(Kind::Abs(Box::new(term(&inner, node.deeper(depth, 1)?)?)));
            pool(&node, node.children().map(absolute).collect::<Parsed<_>>()?)
        }
    };
    Ok(Term { kind, span })
}

fn pool(node: &Node<'_>, mut kinds: Vec<Kind>) -> Kind {
    if kinds.len() == 1 {
        return kinds.remove(0);
    }
    Kind::Pool(kinds.into_iter().map(|kind| Term { kind, span: node.span() }).collect())
}

fn function(node: &Node<'_>, depth: usize) -> Parsed<Kind> {
    let (name, sort) = sorted_name(&node.get(Rule::name)?)?;
    let mut kinds = Vec::new();
    for arguments in node.all(Rule::list) {
        let arguments = list(&arguments, node.deeper(depth, 1)?)?;
        if sort.is_some() {
            return Err(Diagnostic::error(&node.span(), "only a variable or a placeholder takes a `$` sort"));
        }
        kinds.push(if arguments.is_empty() {
            Kind::Name(name.clone(), None)
        } else {
            Kind::Function(name.clone(), arguments)
        });
    }
    Ok(if kinds.is_empty() { Kind::Name(name, sort) } else { pool(node, kinds) })
}

fn tuple(items: &Node<'_>, depth: usize) -> Parsed<Kind> {
    let mut terms = list(&items.get(Rule::list)?, depth)?;
    let parenthesized = terms.len() == 1 && items.find(Rule::trailing).is_none();
    Ok(if parenthesized { terms.remove(0).kind } else { Kind::Function("".into(), terms) })
}

pub fn list(node: &Node<'_>, depth: usize) -> Parsed<Vec<Term>> {
    node.few(Rule::term)?.iter().map(|item| term(item, depth)).collect()
}

pub fn variable(node: &Node<'_>) -> Parsed<Term> {
    let (name, sort) = sorted_name(node)?;
    Ok(Term { kind: Kind::Variable(name, sort), span: node.span() })
}

pub fn sorted_name(node: &Node<'_>) -> Parsed<(Name, Option<Sort>)> {
    let Some((name, suffix)) = node.text().split_once('$') else {
        return Ok((node.text().into(), None));
    };
    let unknown = || {
        Diagnostic::error(&node.span(), format!("`${suffix}` is no sort"))
            .help("write `$` or `$i` for integer, `$s` for symbol, or `$g` for general")
    };
    Ok((name.into(), Some(sort_named(suffix).ok_or_else(unknown)?)))
}

pub fn sort_named(word: &str) -> Option<Sort> {
    match word {
        "" | "i" | "integer" => Some(Sort::Integer),
        "g" | "general" | "program" => Some(Sort::General),
        "s" | "symbol" => Some(Sort::Symbol),
        _ => None,
    }
}

pub fn numeral(node: &Node<'_>) -> Parsed<BigInt> {
    let text = node.text();
    if text.len() > limits::DIGITS {
        return Err(Diagnostic::over_limit(
            &node.span(),
            "this number is too long",
            format!("{} digits", limits::DIGITS),
        ));
    }
    let prefixes = [("0x", 16), ("0o", 8), ("0b", 2)];
    let (digits, radix) =
        prefixes.iter().find_map(|(prefix, radix)| Some((text.strip_prefix(prefix)?, *radix))).unwrap_or((text, 10));
    BigInt::parse_bytes(digits.as_bytes(), radix).ok_or_else(|| node.incomplete())
}

pub fn unquote(quoted: &str) -> String {
    let mut letters = quoted[1..quoted.len() - 1].chars();
    let mut text = String::new();
    while let Some(letter) = letters.next() {
        text.extend(if letter == '\\' {
            letters.next().map(|escaped| if escaped == 'n' { '\n' } else { escaped })
        } else {
            Some(letter)
        });
    }
    text
}

pub fn relation(node: &Node<'_>) -> Relation {
    match node.text() {
        "=" | "==" => Relation::Equal,
        "<" => Relation::Less,
        ">" => Relation::Greater,
        "<=" | "≤" | "⩽" => Relation::LessEqual,
        ">=" | "≥" | "⩾" => Relation::GreaterEqual,
        _ => Relation::NotEqual,
    }
}

/// `t0 R1 t1 R2 t2 …`, perhaps with no relation at all.
pub fn chain(node: &Node<'_>, depth: usize) -> Parsed<(Term, Vec<(Relation, Term)>)> {
    let mut terms = list(node, depth)?.into_iter();
    let first = terms.next().ok_or_else(|| node.incomplete())?;
    Ok((first, node.all(Rule::relation).map(|symbol| relation(&symbol)).zip(terms).collect()))
}

pub fn truth(node: &Node<'_>) -> bool {
    matches!(node.text(), "#true" | "⊤")
}

pub fn signature(node: &Node<'_>) -> Parsed<Predicate> {
    let sign = if node.find(Rule::minus).is_some() { "-" } else { "" };
    let (name, sort) = sorted_name(&node.get(Rule::name)?)?;
    if sort.is_some() {
        return Err(Diagnostic::error(&node.span(), "a predicate takes no `$` sort"));
    }
    match usize::try_from(numeral(&node.get(Rule::numeral)?)?) {
        Ok(arity) if arity <= limits::WIDTH => Ok(Predicate::new(format!("{sign}{name}"), arity)),
        _ => Err(Diagnostic::over_limit(&node.span(), "this predicate has too many arguments", limits::WIDTH)),
    }
}
