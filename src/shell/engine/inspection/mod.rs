//! What can be proved of one program with no spec. Each finding is a guess whose claim was verified.

mod findings;
mod inspector;
mod judge;

pub use self::findings::{Finding, FindingKind, Inspection};
pub use self::inspector::Inspector;
