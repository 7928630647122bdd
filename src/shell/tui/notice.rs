//! News from work in the background.

use crate::meaning::syntax::Diagnostic;
use crate::shell::prover::install::Progress;
use crate::shell::tool::Tool;

pub enum Notice {
    Installing(Tool, Progress),
    Installed(Tool, Result<(), String>),
    /// What is wrong with this text in the editor, if anything.
    Checked(String, Option<Diagnostic>),
}
