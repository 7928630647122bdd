//! Terms and formulas of the paper's two-sorted language. Knows nothing of programs or provers.

#[cfg(test)]
pub mod arbitrary;
pub mod arithmetic;
mod count;
mod formula;
pub mod induction;
mod key;
pub mod print;
#[cfg(test)]
mod properties;
#[cfg(test)]
pub mod reference;
pub mod simplify;
mod sorts;
mod split;
mod substitute;
mod term;
mod value;

pub use count::expand_counts;
pub use formula::{Formula, Predicate, Quantifier, Relation, World};
pub use key::Key;
pub use sorts::{IntegerArguments, forces_integer};
pub use split::split;
pub use term::{Name, Operator, Sort, Term, Variable};
pub use value::Value;

/// The two languages of specification files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// The paper's: a variable's first letter gives its sort.
    Paper,
    /// anthem 2's: a `$` suffix gives the sort.
    Anthem2,
}

impl Dialect {
    /// The sort of a variable that has no `$` suffix.
    pub fn sort_of(self, name: &str) -> Option<Sort> {
        match (self, name.chars().find(char::is_ascii_uppercase)?) {
            (Self::Anthem2, _) | (Self::Paper, 'U'..='Z') => Some(Sort::General),
            (Self::Paper, 'I'..='N') => Some(Sort::Integer),
            (Self::Paper, _) => None,
        }
    }

    pub fn comment(self) -> char {
        match self {
            Self::Paper => '#',
            Self::Anthem2 => '%',
        }
    }
}
