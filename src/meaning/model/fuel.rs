//! Work is counted in steps, so that no answer depends on a clock.

use crate::meaning::logic::Value;

/// The work allowed is used up, or the search was called off.
#[derive(Debug)]
pub struct Exhausted;

pub type Fueled<T> = Result<T, Exhausted>;

/// Nodes in a value that the grounder builds. A larger one counts as unknown.
pub const LARGEST_VALUE: usize = 1_000;

/// What one step pays for: a tuple of a few plain values.
const FREE_NODES: usize = 8;
/// A node takes about as much memory as this many steps leave behind.
const STEPS_PER_NODE: usize = 4;

/// The memory that a value takes, in nodes. A long numeral counts as several.
pub fn nodes(value: &Value) -> usize {
    match value {
        Value::Integer(number) => 1 + (number.bits() / 256) as usize,
        Value::Function { arguments, .. } => 1 + arguments.iter().map(nodes).sum::<usize>(),
        Value::Inf | Value::Text(_) | Value::Sup => 1,
    }
}

/// The fuel that a copy of these values costs beyond its step, so that fuel bounds memory too.
pub fn weight<'a>(values: impl IntoIterator<Item = &'a Value>) -> usize {
    STEPS_PER_NODE * values.into_iter().map(nodes).sum::<usize>().saturating_sub(FREE_NODES)
}
