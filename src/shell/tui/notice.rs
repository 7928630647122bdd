//! News from work in the background.

use std::sync::Arc;

use crate::meaning::syntax::Diagnostic;
use crate::search::explain::{Explanation, Story};
use crate::search::model::Counterexample;
use crate::shell::prover::install::Progress;
use crate::shell::tool::Tool;

pub enum Notice {
    Installing(Tool, Progress),
    Installed(Tool, Result<(), String>),
    /// What is wrong with this text in the editor, if anything.
    Checked(String, Option<Diagnostic>),
    /// There are new findings or assumptions.
    Proposed,
    Explained(Arc<Counterexample>, Box<Explanation>),
    Told(Arc<Counterexample>, Vec<Story>),
}
