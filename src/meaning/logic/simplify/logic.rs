//! The logics in which a simplification can hold.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    Classical,
    HereAndThere,
}
