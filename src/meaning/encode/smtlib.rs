//! SMT-LIB. Values are a datatype; its `other` constructor stands for all that the problem does not name.

use itertools::Itertools;
use num_traits::Signed;

use super::Problem;
use super::signature::{Scope, Signature, construction, pattern, placeholder_name, predicate_name};
use crate::meaning::logic::{Formula, Operator, Quantifier, Relation, Sort, Term};

/// SMT-LIB's `div` and `mod` round down for a negative dividend, and leave a zero divisor open.
const DIVISION: &str =
    "(define-fun quotient ((a Int) (b Int)) Int (ite (= b 0) 0 (ite (>= a 0) (div a b) (- (div (- a) b)))))
(define-fun remainder ((a Int) (b Int)) Int (ite (= b 0) a (ite (>= a 0) (mod a b) (- (mod (- a) b)))))";

const ORDER: &str = "(declare-fun before (Value Value) Bool)
(define-fun less ((x Value) (y Value)) Bool (ite ((_ is num) x) (ite ((_ is num) y) (< (unnum x) (unnum y)) (distinct y inf)) (ite ((_ is num) y) (= x inf) (before x y))))";

const SIGN: &str = "(declare-fun flip (Value) Value)
(define-fun minus ((x Value)) Value (ite ((_ is num) x) (num (- (unnum x))) (flip x)))";

fn sort_name(sort: Sort) -> &'static str {
    if sort == Sort::Integer { "Int" } else { "Value" }
}

fn apply(head: &str, arguments: impl IntoIterator<Item = String>) -> String {
    let arguments = arguments.into_iter().join(" ");
    if arguments.is_empty() { head.to_owned() } else { format!("({head} {arguments})") }
}

pub fn write(problem: &Problem, named: bool) -> String {
    let signature = Signature::of(problem);
    let mut lines = Vec::new();
    if signature.has_values {
        let patterns = signature.constructors.iter().map(pattern).collect_vec();
        let declare = |(name, arguments): (String, &[Term])| {
            format!(" ({name}{})", (0..arguments.len()).map(|place| format!(" (arg{place}{name} Value)")).join(""))
        };
        let constructors = patterns.iter().filter_map(construction).map(declare).join("");
        lines.push(format!("(declare-sort Other 0)\n(declare-datatypes ((Value 0)) (((inf) (num (unnum Int)) (other (which Other)) (sup){constructors})))"));
    }
    let optional = [
        (signature.has_division, DIVISION),
        (signature.has_order, ORDER),
        (signature.has_sign, SIGN),
        (signature.has_symbols, "(declare-fun symbol (Value) Bool)"),
    ];
    lines.extend(optional.into_iter().filter(|(needed, _)| *needed).map(|(_, text)| text.to_owned()));
    lines.extend(
        signature
            .placeholders
            .iter()
            .map(|(name, sort)| format!("(declare-const {} {})", placeholder_name(name), sort_name(*sort))),
    );
    for predicate in &signature.predicates {
        lines.push(format!(
            "(declare-fun {} ({}) Bool)",
            predicate_name(predicate),
            problem.sorts_of(predicate).map(sort_name).join(" ")
        ));
    }
    let write = |formula: &Formula| Writer { problem, scope: Scope::default() }.formula(formula);
    lines.extend(signature.axioms(signature.has_order).iter().map(|axiom| format!("(assert {})", write(axiom))));
    for term in signature.functions().filter(|_| signature.has_sign).map(pattern) {
        let writer = Writer { problem, scope: Scope(term.variables()) };
        let (claim, binders) = (format!("((_ is other) (flip {}))", writer.value(&term)), writer.binders(0));
        lines.push(if binders.is_empty() {
            format!("(assert {claim})")
        } else {
            format!("(assert (forall ({binders}) {claim}))")
        });
    }
    let assert = |text: String, name: &str| {
        if named { format!("(assert (! {text} :named {name}))") } else { format!("(assert {text})") }
    };
    lines.extend(
        problem.premises.iter().enumerate().map(|(place, premise)| assert(write(premise), &format!("a{place}"))),
    );
    lines.push(assert(format!("(not {})", write(&problem.goal)), "goal"));
    lines.push("(check-sat)\n".to_owned());
    lines.join("\n")
}

struct Writer<'a> {
    problem: &'a Problem,
    scope: Scope<'a>,
}

impl<'a> Writer<'a> {
    fn binders(&self, from: usize) -> String {
        self.scope
            .0
            .iter()
            .enumerate()
            .skip(from)
            .map(|(level, variable)| format!("(X{level} {})", sort_name(variable.sort)))
            .join(" ")
    }

    fn formula(&mut self, formula: &'a Formula) -> String {
        let head = match formula {
            Formula::Truth(value) => return value.to_string(),
            Formula::Atom(predicate, terms) => {
                let arguments = terms
                    .iter()
                    .zip(self.problem.sorts_of(predicate))
                    .map(|(term, sort)| if sort == Sort::Integer { self.term(term) } else { self.value(term) });
                return apply(&predicate_name(predicate), arguments);
            }
            Formula::Compare(relation, left, right) => return self.comparison(*relation, left, right),
            Formula::Quantified(quantifier, variables, body) => {
                let depth = self.scope.0.len();
                self.scope.0.extend(variables);
                let (word, joint) = match quantifier {
                    Quantifier::Forall => ("forall", "=>"),
                    Quantifier::Exists => ("exists", "and"),
                    Quantifier::Count(..) => unreachable!("counts are expanded before a problem is written"),
                };
                let guards = variables
                    .iter()
                    .filter(|variable| variable.sort == Sort::Symbol)
                    .map(|variable| self.scope.name(variable))
                    .collect_vec();
                let body =
                    guards.iter().fold(self.formula(body), |body, name| format!("({joint} (symbol {name}) {body})"));
                let text = format!("({word} ({}) {body})", self.binders(depth));
                self.scope.0.truncate(depth);
                return text;
            }
            Formula::Not(_) => "not",
            Formula::And(_) => "and",
            Formula::Or(_) => "or",
            Formula::Implies(..) => "=>",
            Formula::Iff(..) => "=",
        };
        apply(head, formula.children().map(|child| self.formula(child)))
    }

    fn comparison(&self, relation: Relation, left: &Term, right: &Term) -> String {
        let head = match relation {
            Relation::Equal => "=",
            Relation::NotEqual => "distinct",
            Relation::Less => "<",
            Relation::LessEqual => "<=",
            Relation::Greater => ">",
            Relation::GreaterEqual => ">=",
        };
        let (x, y) = (self.term(left), self.term(right));
        match (left.is_integer(), right.is_integer(), relation) {
            (true, true, _) => format!("({head} {x} {y})"),
            (_, _, Relation::Equal | Relation::NotEqual) => {
                format!("({head} {} {})", self.value(left), self.value(right))
            }
            (true, false, _) => self.comparison(relation.mirrored(), right, left),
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

    fn value(&self, term: &Term) -> String {
        if term.is_integer() { format!("(num {})", self.term(term)) } else { self.term(term) }
    }

    /// Of the term's own sort.
    fn term(&self, term: &Term) -> String {
        match term {
            Term::Numeral(number) if number.is_negative() => format!("(- {})", number.magnitude()),
            Term::Numeral(number) => number.to_string(),
            Term::Variable(variable) => self.scope.name(variable),
            Term::Placeholder(name, _) => placeholder_name(name),
            Term::Minus(operand) => apply(if operand.is_integer() { "-" } else { "minus" }, [self.term(operand)]),
            Term::Abs(operand) => apply("abs", [self.term(operand)]),
            Term::Binary(operator, left, right) => {
                let head = match operator {
                    Operator::Add => "+",
                    Operator::Subtract => "-",
                    Operator::Multiply => "*",
                    Operator::Divide => "quotient",
                    Operator::Remainder => "remainder",
                };
                apply(head, [self.term(left), self.term(right)])
            }
            _ => construction(term)
                .map(|(name, arguments)| apply(&name, arguments.iter().map(|argument| self.value(argument))))
                .unwrap_or_default(),
        }
    }
}
