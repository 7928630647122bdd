//! TPTP's typed first-order form. Values are a sort of their own, with an injective `num`.

use itertools::Itertools;

use super::Problem;
use super::signature::{Scope, Signature, construction, pattern, placeholder_name, predicate_name};
use crate::meaning::logic::{Formula, Operator, Quantifier, Relation, Sort, Term, Value, Variable};

/// Declarations, then axioms.
type Section = (&'static [&'static str], &'static [&'static str]);

const VALUES: Section = (&["value: $tType", "num: $int > value"], &["![M: $int, N: $int]: (num(M) = num(N) => M = N)"]);
const ORDER: Section = (
    &["less: (value * value) > $o"],
    &[
        "![M: $int, N: $int]: (less(num(M), num(N)) <=> $less(M, N))",
        "![X: value]: (X = inf | (?[N: $int]: X = num(N)) | (![N: $int]: less(num(N), X)))",
    ],
);
const SIGN: Section =
    (&["minus: value > value", "signed: value > $o"], &["![N: $int]: minus(num(N)) = num($uminus(N))"]);
const SYMBOLS: Section = (&["symbol: value > $o"], &[]);
const ABS: Section = (
    &["abs: $int > $int"],
    &["![N: $int]: ($less(N, 0) => abs(N) = $uminus(N))", "![N: $int]: ($less(N, 0) | abs(N) = N)"],
);
/// Rounding toward zero, which TPTP's own operators leave open for a zero divisor.
const DIVISION: Section = (
    &["quotient: ($int * $int) > $int", "remainder: ($int * $int) > $int"],
    &[
        "![A: $int, B: $int]: A = $sum($product(B, quotient(A, B)), remainder(A, B))",
        "![A: $int]: quotient(A, 0) = 0",
        "![A: $int, B: $int]: ($less(0, B) => ($less(remainder(A, B), B) & $less($uminus(B), remainder(A, B))))",
        "![A: $int, B: $int]: ($less(B, 0) => ($less(remainder(A, B), $uminus(B)) & $less(B, remainder(A, B))))",
        "![A: $int, B: $int]: ($lesseq(0, A) => $lesseq(0, remainder(A, B)))",
        "![A: $int, B: $int]: ($lesseq(A, 0) => $lesseq(remainder(A, B), 0))",
    ],
);

fn sort_name(sort: Sort) -> &'static str {
    if sort == Sort::Integer { "$int" } else { "value" }
}

fn typed(name: &str, arguments: impl Iterator<Item = Sort>, result: &str) -> String {
    match arguments.map(sort_name).collect_vec().as_slice() {
        [] => format!("{name}: {result}"),
        [only] => format!("{name}: {only} > {result}"),
        several => format!("{name}: ({}) > {result}", several.join(" * ")),
    }
}

fn apply(head: &str, arguments: impl IntoIterator<Item = String>) -> String {
    let arguments = arguments.into_iter().join(", ");
    if arguments.is_empty() { head.to_owned() } else { format!("{head}({arguments})") }
}

pub fn write(problem: &Problem) -> String {
    let mut signature = Signature::of(problem);
    let ordered = signature.has_order || signature.has_mixed_order;
    let mut has_ends = ordered || signature.has_sign || signature.has_symbols;
    for formula in problem.premises.iter().chain([&problem.goal]) {
        formula.walk_terms(&mut |term| has_ends |= matches!(term, Term::Inf | Term::Sup));
    }
    let write = |formula: &Formula| Writer { problem, scope: Scope::default() }.formula(formula);
    let sections = [
        (signature.has_values, VALUES),
        (ordered, ORDER),
        (signature.has_sign, SIGN),
        (signature.has_symbols, SYMBOLS),
        (signature.has_abs, ABS),
        (signature.has_division, DIVISION),
    ];
    let sections = || sections.iter().filter(|(needed, _)| *needed).map(|(_, section)| section);
    let mut types = sections().flat_map(|section| section.0).map(ToString::to_string).collect_vec();
    let mut axioms = sections()
        .flat_map(|section| section.1)
        .map(ToString::to_string)
        .chain(signature.axioms(ordered).iter().map(write))
        .collect_vec();
    signature.constructors.extend([Value::Inf, Value::Sup].into_iter().filter(|_| has_ends));
    let patterns = signature.constructors.iter().map(pattern).collect_vec();
    types.extend(
        patterns
            .iter()
            .filter_map(construction)
            .map(|(name, arguments)| typed(&name, arguments.iter().map(|_| Sort::General), "value")),
    );
    types.extend(
        signature.placeholders.iter().map(|(name, sort)| format!("{}: {}", placeholder_name(name), sort_name(*sort))),
    );
    types.extend(
        signature
            .predicates
            .iter()
            .map(|predicate| typed(&predicate_name(predicate), problem.sorts_of(predicate), "$o")),
    );
    let constants = patterns
        .iter()
        .filter(|term| !term.has_variables())
        .filter_map(construction)
        .map(|(name, _)| name)
        .collect_vec();
    axioms.extend((constants.len() > 1).then(|| apply("$distinct", constants)));
    axioms.extend(freeness(&signature).iter().map(write));
    for term in signature.functions().filter(|_| signature.has_sign).map(pattern) {
        let writer = Writer { problem, scope: Scope(term.variables()) };
        axioms.push(writer.bound('!', 0, format!("(signed(minus({0})) & ~signed({0}))", writer.value(&term))));
    }
    let types = types.iter().enumerate().map(|(place, text)| format!("tff(type{place}, type, {text}).\n"));
    let axioms = axioms.iter().enumerate().map(|(place, text)| format!("tff(theory{place}, axiom, {text}).\n"));
    let premises = problem
        .premises
        .iter()
        .enumerate()
        .map(|(place, premise)| format!("tff(a{place}, axiom, {}).\n", write(premise)));
    types.chain(axioms).chain(premises).chain([format!("tff(goal, conjecture, {}).\n", write(&problem.goal))]).collect()
}

/// Constructors are injective, and build neither integers nor each other's values.
fn freeness(signature: &Signature) -> Vec<Formula> {
    let mut axioms = Vec::new();
    for constructor in &signature.constructors {
        let term = pattern(constructor);
        axioms.push(Relation::NotEqual.of(term.clone(), Variable::fresh(Sort::Integer).term()));
        if term.has_variables() {
            let twin = pattern(constructor);
            let same =
                term.variables().into_iter().zip(twin.variables()).map(|(x, y)| Formula::equal(x.term(), y.term()));
            axioms.push(Formula::equal(term.clone(), twin.clone()).implies(Formula::and(same)));
            let others = signature.constructors.iter().filter(|other| other.depth() == 0 || *other < constructor);
            axioms.extend(others.map(|other| Relation::NotEqual.of(term.clone(), pattern(other))));
        }
    }
    axioms.into_iter().map(Formula::closed).collect()
}

struct Writer<'a> {
    problem: &'a Problem,
    scope: Scope<'a>,
}

impl<'a> Writer<'a> {
    /// Quantifies the variables of the scope from a level on.
    fn bound(&self, sign: char, from: usize, body: String) -> String {
        let binders = self
            .scope
            .0
            .iter()
            .enumerate()
            .skip(from)
            .map(|(level, variable)| format!("X{level}: {}", sort_name(variable.sort)))
            .join(", ");
        if binders.is_empty() { body } else { format!("({sign}[{binders}]: {body})") }
    }

    fn formula(&mut self, formula: &'a Formula) -> String {
        let connective = match formula {
            Formula::Truth(value) => return format!("${value}"),
            Formula::Atom(predicate, terms) => {
                let arguments = terms
                    .iter()
                    .zip(self.problem.sorts_of(predicate))
                    .map(|(term, sort)| if sort == Sort::Integer { self.term(term) } else { self.value(term) });
                return apply(&predicate_name(predicate), arguments);
            }
            Formula::Compare(relation, left, right) => return self.comparison(*relation, left, right),
            Formula::Not(body) => return format!("(~{})", self.formula(body)),
            Formula::Quantified(quantifier, variables, body) => {
                let depth = self.scope.0.len();
                self.scope.0.extend(variables);
                let (sign, joint) = match quantifier {
                    Quantifier::Forall => ('!', "=>"),
                    Quantifier::Exists => ('?', "&"),
                    Quantifier::Count(..) => unreachable!("counts are expanded before a problem is written"),
                };
                let guards = variables
                    .iter()
                    .filter(|variable| variable.sort == Sort::Symbol)
                    .map(|variable| self.scope.name(variable))
                    .collect_vec();
                let body =
                    guards.iter().fold(self.formula(body), |body, name| format!("(symbol({name}) {joint} {body})"));
                let text = self.bound(sign, depth, body);
                self.scope.0.truncate(depth);
                return text;
            }
            Formula::And(_) => " & ",
            Formula::Or(_) => " | ",
            Formula::Implies(..) => " => ",
            Formula::Iff(..) => " <=> ",
        };
        format!("({})", formula.children().map(|child| self.formula(child)).join(connective))
    }

    fn comparison(&self, relation: Relation, left: &Term, right: &Term) -> String {
        let integers = left.is_integer() && right.is_integer();
        let [x, y] = [left, right].map(|term| if integers { self.term(term) } else { self.value(term) });
        let less = if integers { "$less" } else { "less" };
        match relation {
            Relation::Equal => format!("({x} = {y})"),
            Relation::NotEqual => format!("({x} != {y})"),
            Relation::Less => format!("{less}({x}, {y})"),
            Relation::Greater => format!("{less}({y}, {x})"),
            Relation::LessEqual => format!("(~{less}({y}, {x}))"),
            Relation::GreaterEqual => format!("(~{less}({x}, {y}))"),
        }
    }

    fn value(&self, term: &Term) -> String {
        if term.is_integer() { format!("num({})", self.term(term)) } else { self.term(term) }
    }

    /// Of the term's own sort.
    fn term(&self, term: &Term) -> String {
        match term {
            Term::Numeral(number) => number.to_string(),
            Term::Variable(variable) => self.scope.name(variable),
            Term::Placeholder(name, _) => placeholder_name(name),
            Term::Minus(operand) => apply(if operand.is_integer() { "$uminus" } else { "minus" }, [self.term(operand)]),
            Term::Abs(operand) => apply("abs", [self.term(operand)]),
            Term::Binary(operator, left, right) => {
                let head = match operator {
                    Operator::Add => "$sum",
                    Operator::Subtract => "$difference",
                    Operator::Multiply => "$product",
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
