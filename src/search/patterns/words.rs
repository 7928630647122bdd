//! A pattern as a formula, in clingo's syntax where it has one, and in plain words.

use itertools::Itertools;

use super::columns::Column;
use super::pattern::Pattern;
use crate::meaning::logic::Predicate;

/// Both dialects read these as variables for any value.
fn variable(place: usize) -> String {
    ["X", "Y", "Z"].get(place).map_or_else(|| format!("X{}", place + 1), |name| (*name).to_owned())
}

fn atom(predicate: &Predicate, argument: impl Fn(usize) -> String) -> String {
    match predicate.arity {
        0 => predicate.name.to_string(),
        arity => format!("{}({})", predicate.name, (0..arity).map(argument).join(",")),
    }
}

fn general(predicate: &Predicate) -> String {
    atom(predicate, variable)
}

/// As in `edge(_,X)`.
fn marked(column: &Column) -> String {
    atom(&column.predicate, |place| if place == column.place { "X" } else { "_" }.to_owned())
}

fn with_loop(predicate: &Predicate) -> String {
    atom(predicate, |place| if place < 2 { "X" } else { "_" }.to_owned())
}

fn swapped(predicate: &Predicate) -> String {
    atom(predicate, |place| variable(if place < 2 { 1 - place } else { place }))
}

fn list(places: impl Iterator<Item = usize>, separator: &str) -> String {
    places.map(variable).join(separator)
}

fn quantified(word: &str, variables: &str, body: &str) -> String {
    if variables.is_empty() { body.to_owned() } else { format!("{word} {variables} ({body})") }
}

/// Two rows that agree at the places of the key and nowhere else by name.
struct Twins {
    atoms: [String; 2],
    /// The variables in which they may differ.
    pairs: Vec<(String, String)>,
}

impl Twins {
    fn new(predicate: &Predicate, key: &[usize]) -> Self {
        let twin = |place: usize| if key.contains(&place) { variable(place) } else { format!("{}'", variable(place)) };
        let others = (0..predicate.arity).filter(|place| !key.contains(place));
        Self {
            atoms: [general(predicate), atom(predicate, twin)],
            pairs: others.map(|place| (variable(place), twin(place))).collect(),
        }
    }

    fn denial(&self) -> String {
        let (own, twins): (Vec<_>, Vec<_>) = self.pairs.iter().cloned().unzip();
        let tuple =
            |names: Vec<String>| if names.len() == 1 { names.concat() } else { format!("({})", names.join(",")) };
        format!(":- {}, {} != {}", self.atoms.join(", "), tuple(own), tuple(twins))
    }

    /// Some row is there, and it is the only one.
    fn unique(&self) -> String {
        let (own, twins): (Vec<_>, Vec<_>) = self.pairs.iter().cloned().unzip();
        let same = self.pairs.iter().map(|(own, twin)| format!("{twin} = {own}")).join(" and ");
        let only = quantified("forall", &twins.join(" "), &format!("{} -> {same}", self.atoms[1]));
        quantified("exists", &own.join(" "), &format!("{} and {only}", self.atoms[0]))
    }
}

impl Pattern {
    /// Without a role or a full stop. Both dialects read it alike.
    pub fn formula(&self) -> String {
        let is_number = |column: &Column, bound: &str| {
            let (own, value) = (&column.predicate, variable(column.place));
            let body = format!("{} -> exists N$ ({value} = N${bound})", general(own));
            quantified("forall", &list(0..own.arity, " "), &body)
        };
        match self {
            Self::Within(part, whole) => format!(":- {}, not {}", marked(part), marked(whole)),
            Self::Integer(column) => is_number(column, ""),
            Self::Natural(column) => is_number(column, " and N$ >= 0"),
            Self::NaturalPlaceholder(name) => format!("{name} >= 0"),
            Self::PositivePlaceholder(name) => format!("{name} >= 1"),
            Self::NoLoops(own) => format!(":- {}", with_loop(own)),
            Self::Key(own, places) => Twins::new(own, places).denial(),
            Self::Symmetric(own) => format!(":- {}, not {}", general(own), swapped(own)),
            Self::Inhabited(own) => quantified("exists", &list(0..own.arity, " "), &general(own)),
            Self::Single(own) => Twins::new(own, &[]).unique(),
            Self::OnePer(things, Column { predicate, place }) => {
                let (thing, unique) = (variable(*place), Twins::new(predicate, &[*place]).unique());
                format!("forall {thing} ({}({thing}) -> {unique})", things.name)
            }
            Self::Subset(part, whole) => format!(":- {}, not {}", general(part), general(whole)),
            Self::Disjoint(one, other) => format!(":- {}, {}", general(one), general(other)),
        }
    }

    pub fn words(&self) -> String {
        match self {
            Self::Within(part, whole) if whole.predicate.arity == 1 => {
                format!("{} comes only with {}", marked(part), marked(whole))
            }
            Self::Within(part, whole) if part.predicate.arity == 1 => {
                format!("each {} X has some {}", part.predicate.name, marked(whole))
            }
            Self::Within(part, whole) => format!("each {} has some {}", marked(part), marked(whole)),
            Self::Integer(column) => format!("in {}, X is always an integer", marked(column)),
            Self::Natural(column) => format!("in {}, X is always an integer, and not negative", marked(column)),
            Self::NaturalPlaceholder(name) => format!("{name} is not negative"),
            Self::PositivePlaceholder(name) => format!("{name} is at least 1"),
            Self::NoLoops(own) => format!("{} has no loops: never {}", own.name, with_loop(own)),
            Self::Key(own, places) if places.is_empty() => format!("there is at most one {}", general(own)),
            Self::Key(own, places) => {
                let row = atom(own, |place| if places.contains(&place) { variable(place) } else { "_".to_owned() });
                format!("for each {} there is at most one {row}", list(places.iter().copied(), ","))
            }
            Self::Symmetric(own) => format!("{} is symmetric: {} comes with {}", own.name, general(own), swapped(own)),
            Self::Inhabited(own) if own.arity == 0 => format!("{} always holds", own.name),
            Self::Inhabited(own) => format!("there is at least one {}", general(own)),
            Self::Single(own) => format!("there is exactly one {}", general(own)),
            Self::OnePer(things, column) => format!("each {} X has exactly one {}", things.name, marked(column)),
            Self::Subset(part, whole) => format!("{} holds only where {} does", general(part), general(whole)),
            Self::Disjoint(one, other) => format!("{} and {} never hold together", general(one), general(other)),
        }
    }
}
