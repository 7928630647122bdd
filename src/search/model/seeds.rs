//! Atoms to start the tables with: the canonical databases of a claim's rules and sentences.
//!
//! A table of all tuples over a few values never holds `p(a,b,c,d)`. But if one conjunctive query is
//! not contained in another, the first one's body shows it, with a new value for each variable.

use itertools::Itertools;

use super::domain::Mentioned;
use super::sketch::{Atom, Clause, Clauses, Sketcher};
use crate::meaning::claim::{Claim, Kind};
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Sort, Term, Value, Variable};

/// No one rule or sentence gets more than this part of the fuel.
const SHARES: usize = 8;

/// How the variables of a sketch get their values.
#[derive(Clone, Copy)]
enum Filling {
    DistinctIntegers,
    OneValue,
    /// For inputs that are assumed not to be integers.
    DistinctSymbols,
}

/// A rule or a sentence.
struct Source {
    head: Option<Atom>,
    body: Formula,
}

/// Whether a model may have atoms of the predicate that no rule derives.
pub fn is_free(claim: &Claim, predicate: &Predicate) -> bool {
    match claim.kind {
        Kind::StrongEquivalence => true,
        Kind::Specification => claim.interface.is_public(predicate),
        Kind::ExternalEquivalence | Kind::Nothing => claim.interface.inputs.contains_key(predicate),
    }
}

/// Atoms without variables, the most promising first. They may hold placeholders.
pub fn seeds(claim: &Claim, mentioned: &Mentioned, level: usize) -> Vec<Atom> {
    if claim.kind == Kind::ExternalEquivalence && claim.interface.inputs.is_empty() {
        return Vec::new();
    }

    let (sources, clauses) = sources(claim);
    let mut sketcher = Sketcher::new(&clauses, 6 * level);
    let mut fuel = 40_000 * level;
    let share = fuel / SHARES;
    let mut ranked = Vec::new();
    for Source { head, body } in sources {
        let given = share.min(fuel);
        sketcher.fuel = given;
        ranked.extend(sketcher.sketches(head, &body).into_iter().enumerate());
        fuel -= given - sketcher.fuel;
    }

    // Every source's first sketch comes before any second one.
    let fillings = [Filling::DistinctIntegers, Filling::OneValue, Filling::DistinctSymbols];
    let choices = ranked.iter().cartesian_product(fillings.into_iter().enumerate());
    let in_order = choices.sorted_by_key(|((rank, _), (filling_rank, _))| rank + 2 * filling_rank);
    let atoms = in_order.flat_map(|((_, sketch), (_, filling))| filled(sketch, filling, mentioned));
    atoms.filter(|atom| is_free(claim, &atom.predicate)).unique().take(16 << level).collect()
}

fn sources(claim: &Claim) -> (Vec<Source>, Clauses) {
    let (mut sources, mut clauses) = (Vec::new(), Clauses::default());
    let rules = claim.sides.iter().flat_map(|side| &side.translation.derivations).map(|rule| {
        let body = Formula::exists(rule.variables.clone(), rule.body.clone());
        (&rule.predicate, &rule.arguments, simplify(body, Logic::HereAndThere))
    });
    let definitions = claim.definitions.iter().map(|(_, own)| (&own.predicate, &own.arguments, own.body.clone()));
    for (predicate, arguments, body) in rules.chain(definitions) {
        let head = Atom { predicate: predicate.clone(), terms: arguments.iter().map(Variable::term).collect() };
        sources.push(Source { head: Some(head), body: body.clone() });
        clauses.entry(predicate.clone()).or_default().push(Clause { arguments: arguments.clone(), body });
    }

    let constraints = claim.sides.iter().flat_map(|side| &side.translation.constraints);
    let constraints = constraints.map(|constraint| simplify(constraint.formula.clone(), Logic::HereAndThere));
    let sentences = claim.sentences.iter().filter(|sentence| !sentence.off).map(|sentence| sentence.formula.clone());
    sources.extend(constraints.chain(sentences).map(|body| Source { head: None, body }));
    (sources, clauses)
}

/// Values go by first occurrence, so that the databases of similar rules overlap.
fn filled(sketch: &[Atom], filling: Filling, mentioned: &Mentioned) -> Vec<Atom> {
    let variables = sketch.iter().flat_map(|atom| &atom.terms).flat_map(Term::variables).unique();
    let (mut integers, mut symbols) = (mentioned.unused_integers(), mentioned.unused_symbols());
    let mut value = |sort: Sort| -> Option<Value> {
        match (filling, sort) {
            (Filling::OneValue, Sort::Symbol) => mentioned.unused_symbols().next(),
            (Filling::OneValue, _) => mentioned.unused_integers().next(),
            (_, Sort::Symbol) | (Filling::DistinctSymbols, Sort::General) => symbols.next(),
            _ => integers.next(),
        }
    };
    let pairs = variables.filter_map(|variable| Some((variable.clone(), value(variable.sort)?.term()))).collect_vec();

    let fill = |atom: &Atom| Atom {
        predicate: atom.predicate.clone(),
        terms: atom.terms.iter().map(|term| term.clone().substitute(&pairs)).collect(),
    };
    sketch.iter().map(fill).collect()
}
