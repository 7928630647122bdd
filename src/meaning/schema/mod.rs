//! The principles that proofs may use beyond first-order logic, one to a file. Whatever a tactic
//! chooses as their arguments, what they give is true.

pub mod determination;
pub mod finiteness;
pub mod laws;
pub mod minimality;
pub mod pairing;
pub mod ranking;
pub mod well_order;
