//! The values that a search tries, more at each level.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::sketch::Atom;
use crate::meaning::claim::Claim;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Name, Sort, Term, Value};
use crate::meaning::model::{LARGEST_VALUE, Tuple};

pub const LEVELS: usize = 8;

/// What the formulas of a claim mention.
#[derive(Default)]
pub struct Mentioned {
    values: BTreeSet<Value>,
    /// Names and arities of compound terms.
    shapes: BTreeSet<(Name, usize)>,
    names: BTreeSet<Name>,
    has_sign: bool,
    /// A sum takes its weights from atoms, and a negative one is the likeliest surprise.
    has_weights: bool,
    /// A value between two symbols may matter.
    has_symbol_order: bool,
    /// Placeholders with the values that they are compared with.
    compared: BTreeSet<(Name, Value)>,
}

impl Mentioned {
    pub fn of(claim: &Claim) -> Self {
        let mut mentioned = Self::default();
        mentioned.names.extend(claim.interface.names.taken());
        for (rule, _) in claim.sides.iter().flat_map(|side| side.translation.formulas()) {
            mentioned.add(&simplify(rule, Logic::Classical));
        }
        for cost in claim.costs.iter().flatten() {
            mentioned.add(&simplify(cost.is_equal(), Logic::Classical));
        }
        claim.sentences.iter().for_each(|sentence| mentioned.add(&sentence.formula));
        claim.user_definitions().for_each(|definition| mentioned.add(&definition.body));
        mentioned
    }

    fn add(&mut self, formula: &Formula) {
        formula.walk(&mut |part| {
            self.has_weights |= matches!(part, Formula::Aggregate(_, tuples, ..) if tuples.weight.has_variables());
            self.has_symbol_order |= matches!(part, Formula::Compare(relation, ..) if relation.is_order())
                && part.terms().any(|term| term.sort() == Sort::Symbol);
            if let Formula::Compare(_, Term::Placeholder(name, _), other)
            | Formula::Compare(_, other, Term::Placeholder(name, _)) = part
            {
                self.compared.extend(other.value().map(|value| (name.clone(), value)));
            }
        });
        formula.walk_terms(&mut |term| {
            if term.size() <= LARGEST_VALUE {
                self.values.extend(term.value());
            }
            match term {
                Term::Function(name, arguments) if term.has_variables() => {
                    self.shapes.insert((name.clone(), arguments.len()));
                }
                Term::Function(name, _) | Term::Placeholder(name, _) => {
                    self.names.insert(name.clone());
                }
                Term::Minus(operand) => self.has_sign |= !operand.is_integer(),
                _ => {}
            }
        });
    }

    pub fn unused_integers(&self) -> impl Iterator<Item = Value> {
        (1..).map(Value::integer).filter(|value| !self.values.contains(value))
    }

    pub fn unused_symbols(&self) -> impl Iterator<Item = Value> {
        let names = (0..).flat_map(|round| {
            ('a'..='z').map(move |letter| if round == 0 { letter.to_string() } else { format!("{letter}{round}") })
        });
        names.filter(|name| !self.names.contains(name.as_str())).map(|name| Value::function(name, Vec::new()))
    }

    /// The values mentioned, each with its neighbours, and a few of each compound shape.
    fn own(&self) -> Vec<Value> {
        let first = || self.unused_symbols().take(1).chain([Value::integer(1)]).collect_vec();
        let compound = self.shapes.iter().flat_map(|(name, arity)| {
            let uniform = first().into_iter().map(|value| vec![value; *arity]);
            uniform
                .chain([first().into_iter().cycle().take(*arity).collect()])
                .map(|arguments| Value::function(name.clone(), arguments))
        });
        let neighbours = self
            .values
            .iter()
            .filter_map(Value::as_integer)
            .flat_map(|number| [number + 1, number - 1])
            .map(Value::Integer);
        let successors = self
            .values
            .iter()
            .filter(|value| self.has_symbol_order && value.has_sort(Sort::Symbol))
            .map(|symbol| format!("{symbol}0"))
            .filter(|name| !self.names.contains(name.as_str()))
            .map(|name| Value::function(name, Vec::new()));
        let signed = self.unused_symbols().take(usize::from(self.has_sign)).map(Value::minus);
        self.values.iter().cloned().interleave(compound).chain(signed).chain(neighbours).chain(successors).collect()
    }
}

/// How many values of each kind a level puts in the tables.
struct Breadth {
    integers: usize,
    symbols: usize,
    /// Of those that the claim mentions.
    own: usize,
}

const BREADTHS: [Breadth; LEVELS] = [
    Breadth { integers: 1, symbols: 1, own: 0 },
    Breadth { integers: 3, symbols: 1, own: 0 },
    Breadth { integers: 2, symbols: 2, own: 4 },
    Breadth { integers: 5, symbols: 2, own: 4 },
    Breadth { integers: 3, symbols: 3, own: 12 },
    Breadth { integers: 8, symbols: 2, own: 8 },
    Breadth { integers: 6, symbols: 4, own: 24 },
    Breadth { integers: 14, symbols: 3, own: 40 },
];

pub struct Domain {
    /// For the arguments of atoms, the most promising first.
    values: Vec<Value>,
    /// For placeholders and for variables that nothing bounds.
    pub guesses: Vec<Value>,
    compared: BTreeSet<(Name, Value)>,
    /// Placeholders with the values to try before all others.
    preferred: BTreeSet<(Name, Value)>,
    /// Atoms that the tables start with, beside the tuples of `values`.
    pub seeds: Vec<Atom>,
    /// A predicate that only rules make true starts with no atoms, as in clingo's grounding.
    pub is_lean: bool,
    level: usize,
}

impl Domain {
    pub fn new(mentioned: &Mentioned, level: usize) -> Self {
        let first = if mentioned.has_weights { [1, -1, 2, 0, 3] } else { [1, 2, 0, 3, -1] };
        let integers =
            first.into_iter().chain([4, 5, -2, 6, 7, -3, 8, 9, 10, -4, 11, 12]).map(Value::integer).collect_vec();
        let breadth = &BREADTHS[level];

        let plain = integers
            .iter()
            .take(breadth.integers)
            .cloned()
            .interleave(mentioned.unused_symbols().take(breadth.symbols));
        let own = mentioned.own();
        let rare = [Value::Inf, Value::Sup].into_iter().filter(|_| level >= 4);
        let values = plain.interleave(own.iter().take(breadth.own).cloned()).chain(rare).unique().collect_vec();

        let more = integers.into_iter().take(5 + 2 * level).chain(own.into_iter().take(4 + 8 * level));
        let guesses = values.iter().cloned().chain(more).unique().collect();
        Self {
            guesses,
            values,
            compared: mentioned.compared.clone(),
            preferred: BTreeSet::new(),
            seeds: Vec::new(),
            is_lean: false,
            level,
        }
    }

    pub fn led_by(mut self, lead: &[(Option<Name>, Value)]) -> Self {
        for values in [&mut self.values, &mut self.guesses] {
            *values = lead.iter().map(|(_, value)| value).chain(&*values).unique().cloned().collect();
        }
        self.preferred = lead.iter().filter_map(|(name, value)| Some((name.clone()?, value.clone()))).collect();
        self
    }

    /// The seeds take the place of most values, which keeps the tables small.
    pub fn lean(mut self, seeds: Vec<Atom>) -> Self {
        let constants = seeds.iter().flat_map(|atom| &atom.terms).filter_map(Term::value);
        self.guesses = self.guesses.iter().cloned().chain(constants.unique().take(4 * self.level)).unique().collect();
        self.values.truncate(1 + self.level / 2);
        Self { seeds, is_lean: true, ..self }
    }

    /// Whether the tables hold the atom even without seeds.
    pub fn covers(&self, atom: &Atom) -> bool {
        let values = self.values_for(atom.terms.len());
        atom.terms.iter().all(|term| term.value().is_some_and(|value| values.contains(&value)))
    }

    /// The atoms that each table starts with.
    pub fn tuples(&self, arity: usize) -> Vec<Tuple> {
        (0..arity).map(|_| self.values_for(arity).iter().cloned()).multi_cartesian_product().collect()
    }

    /// A wide predicate gets fewer values.
    fn values_for(&self, arity: usize) -> &[Value] {
        let most_atoms = 32 << self.level.min(5);
        let atoms = |count: usize| count.checked_pow(u32::try_from(arity).ok()?);
        let count = (1..=self.values.len()).rev().find(|count| atoms(*count).is_some_and(|atoms| atoms <= most_atoms));
        &self.values[..count.unwrap_or(1)]
    }

    /// Values for the placeholders, the plainest first. `allowed` is asked about the first few of them too.
    pub fn assignments(&self, placeholders: &[(Name, Sort)], mut allowed: impl FnMut(&Tuple) -> bool) -> Vec<Tuple> {
        let plainness = |value: &Value| {
            value.as_integer().map_or(2u8.into(), |number| number.magnitude() + u8::from(*number < 0.into()))
        };
        let options = |(name, sort): &(Name, Sort)| {
            let compared = self.compared.iter().filter(|(own, _)| own == name).map(|(_, value)| value);
            self.guesses
                .iter()
                .chain(compared)
                .unique()
                .filter(|value| value.has_sort(*sort))
                .sorted_by_key(|value| (!self.preferred.contains(&(name.clone(), (*value).clone())), plainness(value)))
                .collect_vec()
        };
        let options = placeholders.iter().map(options).collect_vec();
        let most = 12 * (self.level + 1) * (self.level + 1);
        let mut chosen = vec![(0, Tuple::new())];
        for values in &options {
            let longer = chosen
                .iter()
                .cartesian_product(values.iter().enumerate())
                .map(|((cost, start), (rank, value))| (cost + rank, [start.clone(), vec![(*value).clone()]].concat()));
            chosen = longer.sorted_by_key(|(cost, _)| *cost).filter(|(_, values)| allowed(values)).take(most).collect();
        }
        // With many placeholders the cheapest choices vary only a few, so all of them also move together.
        let together = (0..self.guesses.len())
            .filter_map(|rank| options.iter().map(|values| values.get(rank).copied().cloned()).collect());
        chosen.into_iter().map(|(_, values)| values).chain(together.filter(allowed)).unique().collect()
    }

    /// How often rules may add to the tables.
    pub fn rounds(&self) -> usize {
        4 + 4 * self.level
    }

    /// Steps of grounding for one choice of the placeholders.
    pub fn fuel(&self) -> usize {
        60_000 << self.level.min(6)
    }
}
