//! SMT-LIB. Values are a datatype; its `other` constructor stands for all that the problem does not name.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Signed;

use super::problem::Problem;
use super::signature::{Signature, construction, pattern, placeholder_name, predicate_name, total_name};
use super::writer::{Binder, Connective, Declaration, Operand, Syntax, Writer};
use crate::meaning::logic::{Formula, Operator, Relation, Term};

/// SMT-LIB's `div` and `mod` round down for a negative dividend, and leave a zero divisor open.
const DIVISION: &str =
    "(define-fun quotient ((a Int) (b Int)) Int (ite (= b 0) 0 (ite (>= a 0) (div a b) (- (div (- a) b)))))
(define-fun remainder ((a Int) (b Int)) Int (ite (= b 0) a (ite (>= a 0) (mod a b) (- (mod (- a) b)))))";

const ORDER: &str = "(declare-fun before (Value Value) Bool)
(define-fun less ((x Value) (y Value)) Bool (ite ((_ is num) x) (ite ((_ is num) y) (< (unnum x) (unnum y)) (distinct y inf)) (ite ((_ is num) y) (= x inf) (before x y))))";

const SIGN: &str = "(declare-fun flip (Value) Value)
(define-fun minus ((x Value)) Value (ite ((_ is num) x) (num (- (unnum x))) (flip x)))";

const BITS: &str = "(declare-fun bitand (Int Int) Int)
(declare-fun bitor (Int Int) Int)
(declare-fun bitxor (Int Int) Int)";

const POWER: &str = "(declare-fun raised (Int Int) Int)";

const SYMBOLS: &str = "(declare-fun symbol (Value) Bool)";

pub fn write(problem: &Problem, named: bool) -> String {
    let signature = Signature::of(problem);
    let write = |formula: &Formula| Writer::<SmtLib>::sentence(problem, formula);
    let assert = |text: String| format!("(assert {text})");
    let assert_as = |name: &str, text: String| assert(if named { format!("(! {text} :named {name})") } else { text });

    let mut lines = declarations(problem, &signature);
    lines.extend(signature.axioms(signature.has_order).iter().map(write).map(assert));
    for term in signature.functions().filter(|_| signature.has_sign).map(pattern) {
        let negative_is_other = |term: &str| format!("((_ is other) (flip {term}))");
        lines.push(assert(Writer::<SmtLib>::for_every(problem, &term, negative_is_other)));
    }

    for (place, premise) in problem.premises.iter().enumerate() {
        lines.push(assert_as(&format!("a{place}"), write(premise)));
    }
    lines.push(assert_as("goal", format!("(not {})", write(&problem.goal))));
    lines.push("(check-sat)\n".to_owned());
    lines.join("\n")
}

fn declarations(problem: &Problem, signature: &Signature) -> Vec<String> {
    let mut lines = Vec::from_iter(signature.has_values.then(|| datatype(signature)));

    let optional = [
        (signature.has_division, DIVISION),
        (signature.has_bits, BITS),
        (signature.has_power, POWER),
        (signature.has_order, ORDER),
        (signature.has_sign, SIGN),
        (signature.has_symbols, SYMBOLS),
    ];
    lines.extend(optional.into_iter().filter(|(needed, _)| *needed).map(|(_, text)| text.to_owned()));

    for (name, sort) in &signature.placeholders {
        lines.push(format!("(declare-const {} {})", placeholder_name(name), SmtLib::sort(*sort)));
    }
    for (name, declared) in &signature.totals {
        let (sorts, result) = (vec![SmtLib::VALUE_SORT; declared.arity].join(" "), SmtLib::sort(declared.result));
        lines.push(format!("(declare-fun {} ({sorts}) {result})", total_name(name)));
    }
    for predicate in &signature.predicates {
        let sorts = problem.sorts_of(predicate).map(SmtLib::sort).join(" ");
        lines.push(format!("(declare-fun {} ({sorts}) Bool)", predicate_name(predicate)));
    }
    lines
}

fn datatype(signature: &Signature) -> String {
    let declare = |(name, arguments): (String, &[Term])| {
        let fields = (0..arguments.len()).map(|place| format!(" (arg{place}{name} Value)")).join("");
        format!(" ({name}{fields})")
    };
    let patterns = signature.constructors.iter().map(pattern).collect_vec();
    let named = patterns.iter().filter_map(construction).map(declare).join("");
    let built_in = "(inf) (num (unnum Int)) (other (which Other)) (sup)";
    format!("(declare-sort Other 0)\n(declare-datatypes ((Value 0)) (({built_in}{named})))")
}

struct SmtLib;

impl Syntax for SmtLib {
    const INTEGER_SORT: &str = "Int";
    const VALUE_SORT: &str = "Value";
    const NEGATIVE: &str = "-";

    fn truth(value: bool) -> String {
        value.to_string()
    }

    fn numeral(number: &BigInt) -> String {
        if number.is_negative() { format!("(- {})", number.magnitude()) } else { number.to_string() }
    }

    fn operator(operator: Operator) -> &'static str {
        match operator {
            Operator::Add => "+",
            Operator::Subtract => "-",
            Operator::Multiply => "*",
            Operator::Divide => "quotient",
            Operator::Remainder => "remainder",
            Operator::Power => "raised",
            Operator::And => "bitand",
            Operator::Or => "bitor",
            Operator::Xor => "bitxor",
        }
    }

    fn apply(head: &str, arguments: impl IntoIterator<Item = String>) -> String {
        let arguments = arguments.into_iter().join(" ");
        if arguments.is_empty() { head.to_owned() } else { format!("({head} {arguments})") }
    }

    fn compare(relation: Relation, left: &Operand, right: &Operand) -> String {
        let head = match relation {
            Relation::Equal => "=",
            Relation::NotEqual => "distinct",
            Relation::Less => "<",
            Relation::LessEqual => "<=",
            Relation::Greater => ">",
            Relation::GreaterEqual => ">=",
        };
        let (x, y) = (&left.text, &right.text);
        match (left.is_integer, right.is_integer, relation) {
            (true, true, _) => format!("({head} {x} {y})"),
            (_, _, Relation::Equal | Relation::NotEqual) => Self::apply(head, [left, right].map(Self::value)),
            (true, false, _) => Self::compare(relation.mirrored(), right, left),
            // Of the other values, only `#inf` lies below the integers.
            (false, true, Relation::Less | Relation::LessEqual) => {
                format!("(ite ((_ is num) {x}) ({head} (unnum {x}) {y}) (= {x} inf))")
            }
            (false, true, _) => format!("(ite ((_ is num) {x}) ({head} (unnum {x}) {y}) (distinct {x} inf))"),
            (_, _, Relation::Less) => format!("(less {x} {y})"),
            (_, _, Relation::Greater) => format!("(less {y} {x})"),
            (_, _, Relation::LessEqual) => format!("(not (less {y} {x}))"),
            (_, _, Relation::GreaterEqual) => format!("(not (less {x} {y}))"),
        }
    }

    fn connect(connective: Connective, parts: impl IntoIterator<Item = String>) -> String {
        let head = match connective {
            Connective::Not => "not",
            Connective::And => "and",
            Connective::Or => "or",
            Connective::Implies => "=>",
            Connective::Iff => "=",
        };
        Self::apply(head, parts)
    }

    fn bind(binder: Binder, variables: &[Declaration], body: &str) -> String {
        let word = match binder {
            Binder::Forall => "forall",
            Binder::Exists => "exists",
        };
        let variables = variables.iter().map(|Declaration { name, sort }| format!("({name} {sort})")).join(" ");
        format!("({word} ({variables}) {body})")
    }
}
