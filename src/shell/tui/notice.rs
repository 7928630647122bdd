//! News from work in the background.

use crate::meaning::syntax::Diagnostic;
use crate::shell::prover::Kind;
use crate::shell::prover::install::Progress;

pub enum Notice {
    Installing(Kind, Progress),
    Installed(Kind, Result<(), String>),
    /// What is wrong with this text in the editor, if anything.
    Checked(String, Option<Diagnostic>),
}
