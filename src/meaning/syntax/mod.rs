//! Programs and specification files as trees with spans. Knows nothing of the file system.

mod diagnostic;
mod parse;
pub mod program;
pub mod scan;
mod source;
pub mod spec;
pub mod term;

pub use diagnostic::{Diagnostic, Doubt, Severity, printable};
pub use parse::{OFF_MARK, parse_program, parse_spec};
pub use source::{Saved, Source, Span};
