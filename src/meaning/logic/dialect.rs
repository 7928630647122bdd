//! The languages in which formulas are read and printed.

use super::Sort;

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
