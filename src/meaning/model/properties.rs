//! The grounder and the bounds on integers, against brute force.

use std::rc::Rc;

use itertools::Itertools;

use super::ground::{Grounder, Mode, Vocabulary};
use super::interval::Bounds;
use super::node::{Shape, compile};
use crate::meaning::logic::arbitrary::{Arbitrary, OPERATORS, PREDICATES, RELATIONS, placeholders};
use crate::meaning::logic::print::Printer;
use crate::meaning::logic::reference::{Interpretation, Object, all_atoms};
use crate::meaning::logic::{Dialect, Formula, Predicate, Quantifier, Relation, Sort, Term, Value, Variable};

fn shown(formula: &Formula) -> String {
    Printer::ascii(Dialect::Anthem2).line(formula)
}

fn values(objects: &[Object]) -> Vec<Value> {
    objects.iter().map(|object| object.term().value().unwrap()).collect()
}

/// The gates for `Sure` and `Possible`, where the solver is made to choose the interpretation's atoms.
/// `defined` gives `-p/1` by a formula instead of a table.
fn gates(formula: &Formula, world: &Interpretation, defined: Option<(&Variable, &Formula)>) -> [bool; 2] {
    let mut vocabulary =
        Vocabulary { placeholders: placeholders(), definitions: Default::default(), cancelled: Default::default() };
    if let Some((argument, body)) = defined {
        let body = vocabulary.compile(body, std::slice::from_ref(argument)).unwrap();
        vocabulary.definitions.insert(Predicate::new("-p", 1), Rc::new(body));
    }
    let compiled = vocabulary.compile(formula, &[]).unwrap();
    let guesses = [Value::integer(1), Value::function("a", Vec::new())];
    let given = values(&[world.k.clone(), world.n.clone()]);
    let mut grounder = Grounder::new(Rc::new(vocabulary), given, guesses.into(), usize::MAX);
    let mut choice = Vec::new();
    for atom in all_atoms().into_iter().filter(|(name, _)| defined.is_none() || *name != "-p") {
        let (predicate, tuple) = (Predicate::new(atom.0, atom.1.len()), values(&atom.1));
        grounder.add_atoms(&predicate, [tuple.clone()]).unwrap();
        let lit = grounder.tables[&predicate][&tuple];
        choice.push(if world.there.contains(&atom) { lit } else { !lit });
    }
    let gates = [Mode::Sure, Mode::Possible].map(|mode| grounder.sentence(&compiled, mode).unwrap());
    assert!(grounder.circuit.solve(&choice).unwrap());
    gates.map(|gate| grounder.circuit.holds(gate))
}

#[test]
fn what_is_sure_is_true_and_what_is_true_is_possible() {
    const SEEDS: u64 = 3_000;
    let mut undecided = 0;
    for seed in 0..SEEDS {
        let mut arbitrary = Arbitrary::guarded(seed);
        let (formula, mut world) = (arbitrary.sentence(), Interpretation::random(&mut arbitrary.random));
        let ([sure, possible], truth) = (gates(&formula, &world, None), world.satisfies(&formula));
        assert!(sure <= truth && truth <= possible, "seed {seed}: {sure} {truth} {possible}: {}", shown(&formula));
        undecided += u64::from(sure != possible);
    }
    assert!((1..SEEDS / 5).contains(&undecided), "{undecided} formulas are undecided");
}

#[test]
fn a_defined_predicate_means_its_body() {
    let argument = Variable::new("Argument", Sort::General);
    let free = std::slice::from_ref(&argument);
    for seed in 0..2_000 {
        let mut arbitrary = Arbitrary::guarded(seed);
        let (formula, mut world) = (arbitrary.sentence(), Interpretation::random(&mut arbitrary.random));
        let within = Predicate::new(PREDICATES[0].0, 1);
        let rest = Arbitrary::guarded(!seed).with_free(free).formula(2);
        let rest = rest.map_predicates(&|own| if &*own.name == "-p" { within.clone() } else { own });
        let body = Formula::and([within.of(free), rest]);
        for atom in all_atoms().into_iter().filter(|(name, _)| *name == "-p") {
            world.assignment = vec![(argument.clone(), atom.1[0].clone())];
            if world.satisfies(&body) {
                world.there.insert(atom)
            } else {
                world.there.remove(&atom)
            };
        }
        world.here.clear();
        let ([sure, possible], truth) = (gates(&formula, &world, Some((&argument, &body))), world.satisfies(&formula));
        assert!(sure <= truth && truth <= possible, "seed {seed}: {} with {}", shown(&formula), shown(&body));
    }
}

#[test]
fn a_witness_beyond_every_guess_is_still_possible() {
    let world = Interpretation::random(&mut fastrand::Rng::with_seed(0));
    let (x, n) = (Variable::new("X", Sort::General), Variable::new("N", Sort::Integer));
    let between = [Relation::Less.of(Term::symbol("a"), x.term()), Relation::Less.of(x.term(), Term::symbol("b"))];
    let large = Relation::Greater.of(n.term().power(3), Term::numeral(1i128 << 70));
    for (variable, body) in [(x, Formula::and(between)), (n, large)] {
        for quantifier in [Quantifier::Exists, Quantifier::Count(Relation::Greater, 30)] {
            let formula = Formula::quantified(quantifier, vec![variable.clone()], body.clone());
            assert!(gates(&formula, &world, None)[1], "{}", shown(&formula));
            assert!(!gates(&formula.negate(), &world, None)[0]);
        }
    }
}

/// Numbers near zero, and near the sizes at which a bound is given up.
fn number(arbitrary: &mut Arbitrary) -> i128 {
    let base: i128 = arbitrary.pick(&[0, 0, 0, 0, 0, 0, 7, 1 << 20, 1 << 40, 1 << 41, 1 << 61]);
    (base + arbitrary.random.i128(-3..=3)) * arbitrary.pick(&[1, -1])
}

fn arithmetic(arbitrary: &mut Arbitrary, variables: &[Variable], depth: usize) -> Term {
    let kind = arbitrary.random.usize(if depth == 0 { 0..3 } else { 0..10 });
    let mut operand = || arithmetic(arbitrary, variables, depth - 1);
    match kind {
        0 => Term::numeral(number(arbitrary)),
        1 | 2 => arbitrary.pick(variables).term(),
        3 => operand().minus(),
        4 => Term::Abs(Box::new(operand())),
        5 => operand().power(2),
        _ => {
            let (left, right) = (operand(), operand());
            Term::binary(arbitrary.pick(&OPERATORS), left, right)
        }
    }
}

/// The solution is chosen first, and then comparisons that are true of it.
#[test]
fn bounds_never_lose_a_solution() {
    const SEEDS: u64 = 60_000;
    let variables = ["M", "N"].map(|name| Variable::new(name, Sort::Integer));
    let mut bounded = 0;
    for seed in 0..SEEDS {
        let mut arbitrary = Arbitrary::new(seed);
        let solution = [(); 2].map(|()| number(&mut arbitrary));
        let lookup = |term: &Term| Some(Value::integer(solution[usize::from(*term == variables[1].term())]));
        let comparison = |_| {
            let left = arithmetic(&mut arbitrary, &variables, 2);
            let value = left.evaluate(&lookup).unwrap();
            let near = Term::numeral(value.as_integer().unwrap() + arbitrary.random.i32(-1..=1));
            let right = if arbitrary.random.bool() { near } else { arithmetic(&mut arbitrary, &variables, 1) };
            let order = value.cmp(&right.evaluate(&lookup).unwrap());
            arbitrary
                .pick(&RELATIONS.into_iter().filter(|relation| relation.holds(order)).collect_vec())
                .of(left, right)
        };
        let formula = Formula::and((0..4).map(comparison));
        let compiled = compile(&formula, &variables, &[]).unwrap();
        let Shape::And(parts) = &compiled.root.shape else { unreachable!() };
        let comparisons = parts.iter().map(|part| match &part.shape {
            Shape::Compare(relation, left, right) => (*relation, left, right),
            _ => unreachable!(),
        });
        let slots = [None, (seed % 3 == 0).then(|| Value::integer(solution[1]))];
        let range = Bounds::of(&comparisons.collect_vec(), &slots, &compiled.sorts).ranges[0];
        if range.count().is_some() {
            bounded += 1;
            let inside = (range.low..=range.high).contains(&solution[0]);
            assert!(inside, "seed {seed}: {solution:?} is outside {range:?}: {}", shown(&formula));
        }
    }
    assert!(bounded > SEEDS / 20, "only {bounded} ranges are bounded");
}

/// Each `X` is twice as large as the one before, so the last would have 2⁶⁴ nodes.
#[test]
fn a_value_too_large_to_build_is_possible_and_not_sure() {
    let variables = (0..64).map(|_| Variable::fresh(Sort::General)).collect_vec();
    let doubled = |variable: &Variable| Term::Function("f".into(), vec![variable.term(); 2]);
    let steps = variables.iter().tuple_windows().map(|(small, large)| Formula::equal(large.term(), doubled(small)));
    let body = Formula::and([Formula::equal(variables[0].term(), Term::numeral(0))].into_iter().chain(steps));

    let vocabulary =
        Vocabulary { placeholders: Vec::new(), definitions: Default::default(), cancelled: Default::default() };
    let compiled = vocabulary.compile(&Formula::exists(variables, body), &[]).unwrap();
    let mut grounder = Grounder::new(Rc::new(vocabulary), Vec::new(), [Value::integer(1)].into(), usize::MAX);
    let possible = grounder.sentence(&compiled, Mode::Possible).unwrap();
    assert!(grounder.circuit.is(possible, true));
    assert!(!grounder.is_sure(&compiled).unwrap_or(false));
}
