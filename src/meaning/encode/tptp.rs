//! TPTP's typed first-order form. Values are a sort of their own, with an injective `num`.

use std::collections::BTreeSet;

use itertools::Itertools;
use num_bigint::BigInt;

use super::problem::Problem;
use super::signature::{Signature, construction, pattern, placeholder_name, predicate_name, total_name};
use super::writer::{Binder, Connective, Declaration, Operand, Syntax, Writer};
use crate::meaning::logic::{Formula, Operator, Relation, Sort, Term, Value, Variable};

/// A part of the theory, which a problem gets only if it needs it.
struct Section {
    types: &'static [&'static str],
    axioms: &'static [&'static str],
}

const VALUES: Section = Section {
    types: &["value: $tType", "num: $int > value"],
    axioms: &["![M: $int, N: $int]: (num(M) = num(N) => M = N)"],
};

const ORDER: Section = Section {
    types: &["less: (value * value) > $o"],
    axioms: &[
        "![M: $int, N: $int]: (less(num(M), num(N)) <=> $less(M, N))",
        "![X: value]: (X = inf | (?[N: $int]: X = num(N)) | (![N: $int]: less(num(N), X)))",
    ],
};

const SIGN: Section = Section {
    types: &["minus: value > value", "signed: value > $o"],
    axioms: &["![N: $int]: minus(num(N)) = num($uminus(N))"],
};

const SYMBOLS: Section = Section { types: &["symbol: value > $o"], axioms: &[] };
const BITS: Section = Section {
    types: &["bitand: ($int * $int) > $int", "bitor: ($int * $int) > $int", "bitxor: ($int * $int) > $int"],
    axioms: &[],
};
const POWER: Section = Section { types: &["raised: ($int * $int) > $int"], axioms: &[] };

const ABS: Section = Section {
    types: &["abs: $int > $int"],
    axioms: &["![N: $int]: ($less(N, 0) => abs(N) = $uminus(N))", "![N: $int]: ($less(N, 0) | abs(N) = N)"],
};

/// Rounding toward zero, which TPTP's own operators leave open for a zero divisor.
const DIVISION: Section = Section {
    types: &["quotient: ($int * $int) > $int", "remainder: ($int * $int) > $int"],
    axioms: &[
        "![A: $int, B: $int]: A = $sum($product(B, quotient(A, B)), remainder(A, B))",
        "![A: $int]: quotient(A, 0) = 0",
        "![A: $int, B: $int]: ($less(0, B) => ($less(remainder(A, B), B) & $less($uminus(B), remainder(A, B))))",
        "![A: $int, B: $int]: ($less(B, 0) => ($less(remainder(A, B), $uminus(B)) & $less(B, remainder(A, B))))",
        "![A: $int, B: $int]: ($lesseq(0, A) => $lesseq(0, remainder(A, B)))",
        "![A: $int, B: $int]: ($lesseq(A, 0) => $lesseq(remainder(A, B), 0))",
    ],
};

pub fn write(problem: &Problem) -> String {
    let theory = Background::of(problem);
    let write = |formula: &Formula| Writer::<Tptp>::sentence(problem, formula);

    let types = numbered("type", "type", theory.types());
    let axioms = numbered("theory", "axiom", theory.axioms());
    let premises = numbered("a", "axiom", problem.premises.iter().map(|premise| write(premise)));
    format!("{types}{axioms}{premises}tff(goal, conjecture, {}).\n", write(&problem.goal))
}

fn numbered(prefix: &str, role: &str, texts: impl IntoIterator<Item = String>) -> String {
    texts.into_iter().enumerate().map(|(place, text)| format!("tff({prefix}{place}, {role}, {text}).\n")).join("")
}

/// What a problem needs to be told about values.
struct Background<'a> {
    problem: &'a Problem,
    signature: Signature,
    is_ordered: bool,
    /// Those of the signature, with `#inf` and `#sup` if anything speaks of them.
    constructors: BTreeSet<Value>,
}

impl<'a> Background<'a> {
    fn of(problem: &'a Problem) -> Self {
        let signature = Signature::of(problem);
        let is_ordered = signature.has_order || signature.has_mixed_order;

        let mut has_ends = is_ordered || signature.has_sign || signature.has_symbols;
        for formula in problem.premises.iter().chain([&problem.goal]) {
            formula.walk_terms(&mut |term| has_ends |= matches!(term, Term::Inf | Term::Sup));
        }
        let ends = [Value::Inf, Value::Sup].into_iter().filter(|_| has_ends);
        let constructors = signature.constructors.iter().cloned().chain(ends).collect();
        Self { problem, signature, is_ordered, constructors }
    }

    fn sections(&self) -> impl Iterator<Item = Section> {
        let sections = [
            (self.signature.has_values, VALUES),
            (self.is_ordered, ORDER),
            (self.signature.has_sign, SIGN),
            (self.signature.has_symbols, SYMBOLS),
            (self.signature.has_abs, ABS),
            (self.signature.has_bits, BITS),
            (self.signature.has_power, POWER),
            (self.signature.has_division, DIVISION),
        ];
        sections.into_iter().filter(|(needed, _)| *needed).map(|(_, section)| section)
    }

    fn types(&self) -> Vec<String> {
        let mut types = self.sections().flat_map(|section| section.types).map(ToString::to_string).collect_vec();
        for term in self.constructors.iter().map(pattern) {
            let declare = |(name, arguments): (String, &[Term])| {
                typed(&name, arguments.iter().map(|_| Sort::General), Tptp::VALUE_SORT)
            };
            types.extend(construction(&term).map(declare));
        }
        for (name, sort) in &self.signature.placeholders {
            types.push(typed(&placeholder_name(name), [], Tptp::sort(*sort)));
        }
        for (name, declared) in &self.signature.totals {
            types.push(typed(&total_name(name), vec![Sort::General; declared.arity], Tptp::sort(declared.result)));
        }
        for predicate in &self.signature.predicates {
            types.push(typed(&predicate_name(predicate), self.problem.sorts_of(predicate), "$o"));
        }
        types
    }

    fn axioms(&self) -> Vec<String> {
        let write = |formula: &Formula| Writer::<Tptp>::sentence(self.problem, formula);
        let mut axioms = self.sections().flat_map(|section| section.axioms).map(ToString::to_string).collect_vec();
        axioms.extend(self.signature.axioms(self.is_ordered).iter().map(write));

        let constants = self.constructors.iter().map(pattern).filter(|term| !term.has_variables());
        let names = constants.filter_map(|term| Some(construction(&term)?.0)).collect_vec();
        axioms.extend((names.len() > 1).then(|| Tptp::apply("$distinct", names)));
        axioms.extend(freeness(&self.constructors).iter().map(write));

        for term in self.signature.functions().filter(|_| self.signature.has_sign).map(pattern) {
            let only_negative_is_signed = |term: &str| format!("(signed(minus({term})) & ~signed({term}))");
            axioms.push(Writer::<Tptp>::for_every(self.problem, &term, only_negative_is_signed));
        }
        axioms
    }
}

fn typed(name: &str, arguments: impl IntoIterator<Item = Sort>, result: &str) -> String {
    match arguments.into_iter().map(Tptp::sort).collect_vec().as_slice() {
        [] => format!("{name}: {result}"),
        [only] => format!("{name}: {only} > {result}"),
        several => format!("{name}: ({}) > {result}", several.join(" * ")),
    }
}

/// Constructors are injective, and build neither integers nor each other's values.
fn freeness(constructors: &BTreeSet<Value>) -> Vec<Formula> {
    let mut axioms = Vec::new();
    for constructor in constructors {
        let term = pattern(constructor);
        axioms.push(Relation::NotEqual.of(term.clone(), Variable::fresh(Sort::Integer).term()));
        if term.has_variables() {
            let twin = pattern(constructor);
            let same =
                term.variables().into_iter().zip(twin.variables()).map(|(x, y)| Formula::equal(x.term(), y.term()));
            axioms.push(Formula::equal(term.clone(), twin.clone()).implies(Formula::and(same)));
            let others = constructors.iter().filter(|other| other.depth() == 0 || *other < constructor);
            axioms.extend(others.map(|other| Relation::NotEqual.of(term.clone(), pattern(other))));
        }
    }
    axioms.into_iter().map(Formula::closed).collect()
}

struct Tptp;

impl Syntax for Tptp {
    const INTEGER_SORT: &str = "$int";
    const VALUE_SORT: &str = "value";
    const NEGATIVE: &str = "$uminus";

    fn truth(value: bool) -> String {
        format!("${value}")
    }

    fn numeral(number: &BigInt) -> String {
        number.to_string()
    }

    fn operator(operator: Operator) -> &'static str {
        match operator {
            Operator::Add => "$sum",
            Operator::Subtract => "$difference",
            Operator::Multiply => "$product",
            Operator::Divide => "quotient",
            Operator::Remainder => "remainder",
            Operator::Power => "raised",
            Operator::And => "bitand",
            Operator::Or => "bitor",
            Operator::Xor => "bitxor",
        }
    }

    fn apply(head: &str, arguments: impl IntoIterator<Item = String>) -> String {
        let arguments = arguments.into_iter().join(", ");
        if arguments.is_empty() { head.to_owned() } else { format!("{head}({arguments})") }
    }

    fn compare(relation: Relation, left: &Operand, right: &Operand) -> String {
        let (less, [x, y]) = if left.is_integer && right.is_integer {
            ("$less", [left.text.clone(), right.text.clone()])
        } else {
            ("less", [left, right].map(Self::value))
        };
        match relation {
            Relation::Equal => format!("({x} = {y})"),
            Relation::NotEqual => format!("({x} != {y})"),
            Relation::Less => format!("{less}({x}, {y})"),
            Relation::Greater => format!("{less}({y}, {x})"),
            Relation::LessEqual => format!("(~{less}({y}, {x}))"),
            Relation::GreaterEqual => format!("(~{less}({x}, {y}))"),
        }
    }

    fn connect(connective: Connective, parts: impl IntoIterator<Item = String>) -> String {
        let (prefix, infix) = match connective {
            Connective::Not => ("~", ""),
            Connective::And => ("", " & "),
            Connective::Or => ("", " | "),
            Connective::Implies => ("", " => "),
            Connective::Iff => ("", " <=> "),
        };
        format!("({prefix}{})", parts.into_iter().join(infix))
    }

    fn bind(binder: Binder, variables: &[Declaration], body: &str) -> String {
        let sign = match binder {
            Binder::Forall => '!',
            Binder::Exists => '?',
        };
        let variables = variables.iter().map(|Declaration { name, sort }| format!("{name}: {sort}")).join(", ");
        format!("({sign}[{variables}]: {body})")
    }
}
