//! What the driver can be asked. `driver/serve.py` is the other end.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::runner::{Runner, Silence};
use crate::meaning::logic::Value;
use crate::meaning::model::Price;

/// How hard to look.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// For each direction.
    pub conflicts: usize,
    /// Processor time after grounding. The driver keeps to it by itself, and says how far it got.
    pub solving: Duration,
    /// The process is killed after this.
    pub limit: Duration,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Symbol {
    Inf,
    Integer(i32),
    Text(String),
    Function { negative: bool, name: String, arguments: Vec<Symbol> },
    Sup,
}

impl From<Symbol> for Value {
    fn from(symbol: Symbol) -> Self {
        match symbol {
            Symbol::Inf => Self::Inf,
            Symbol::Integer(number) => Self::integer(number),
            Symbol::Text(text) => Self::Text(text.into()),
            Symbol::Function { negative, name, arguments } => Self::Function {
                negative,
                name: name.into(),
                arguments: arguments.into_iter().map(Self::from).collect(),
            },
            Symbol::Sup => Self::Sup,
        }
    }
}

/// What one answer set shows.
#[derive(Deserialize)]
#[serde(from = "Vec<Symbol>")]
pub struct Output(pub Vec<Value>);

impl From<Vec<Symbol>> for Output {
    fn from(symbols: Vec<Symbol>) -> Self {
        Self(symbols.into_iter().map(Value::from).collect())
    }
}

#[derive(Deserialize)]
pub struct Difference {
    /// The place of the program that has the output.
    pub holder: usize,
    pub output: Output,
    /// If the other has the output too: each priority, with the costs of the holder and of the other.
    pub costs: Vec<[i32; 3]>,
    pub telling: Option<Vec<String>>,
}

#[derive(Deserialize)]
pub struct Comparison {
    pub difference: Option<Difference>,
    /// The search ran to its end.
    pub is_complete: bool,
    /// Outputs of one program that were looked up in the other, and found.
    pub matched: usize,
}

/// A program is a `Listing`, and `added` is text that is run with it.
impl Runner {
    pub fn version(&self) -> Result<String, Silence> {
        self.ask(&json!({ "kind": "version" }), Duration::from_secs(10))
    }

    /// Whether some answer set has exactly this output, and these costs.
    pub fn has(
        &self,
        program: &impl Serialize,
        added: &str,
        output: &[String],
        costs: &[Price],
        limit: Duration,
    ) -> Result<bool, Silence> {
        self.ask(&json!({ "kind": "has", "program": program, "added": added, "output": output, "costs": costs }), limit)
    }

    /// Looks for an output that one of the `holders` has, and the other of the two programs lacks.
    pub fn compare(
        &self,
        programs: &[impl Serialize],
        added: &str,
        holders: &[usize],
        with_costs: bool,
        effort: Effort,
    ) -> Result<Comparison, Silence> {
        let question = json!({
            "kind": "compare", "programs": programs, "added": added, "holders": holders, "costs": with_costs,
            "effort": effort.conflicts, "seconds": effort.solving.as_secs_f64(),
        });
        self.ask(&question, effort.limit)
    }

    /// At most `count` different outputs.
    pub fn sample(
        &self,
        program: &impl Serialize,
        added: &str,
        count: usize,
        effort: Effort,
    ) -> Result<Vec<Output>, Silence> {
        let seconds = effort.solving.as_secs_f64();
        let question =
            json!({ "kind": "sample", "program": program, "added": added, "count": count, "seconds": seconds });
        self.ask(&question, effort.limit)
    }
}
