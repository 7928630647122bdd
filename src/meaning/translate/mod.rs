//! From programs to formulas: val, τB, τ*, completion and γ. Knows nothing of provers.

mod aggregate;
mod body;
mod chain;
mod completion;
mod dependency;
mod derivation;
mod gamma;
mod grounder;
mod names;
mod rule;
mod val;

pub use aggregate::Comparison;
pub use completion::{Completion, Definition};
pub use dependency::Dependencies;
pub use derivation::{Constraint, Derivation, Need, Translation};
pub use gamma::{gamma, here_implies_there, in_world, reduct};
pub use grounder::{Grounder, Remarks};
pub use names::Names;
pub use rule::{translate, translate_with};

type Translated<T> = Result<T, crate::meaning::syntax::Diagnostic>;
