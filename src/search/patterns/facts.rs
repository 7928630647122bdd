//! Ground atoms as tables.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::meaning::logic::{Name, Predicate, Value};

pub type Row = Vec<Value>;

/// An input, or an answer set with its input.
#[derive(Clone, Default)]
pub struct Facts {
    pub tables: BTreeMap<Predicate, FxHashSet<Row>>,
    pub constants: BTreeMap<Name, Value>,
}

impl Facts {
    /// A value that is no atom is left out.
    pub fn add(&mut self, atom: Value) {
        let Value::Function { negative, name, arguments } = atom else { return };
        let name = if negative { format!("-{name}").into() } else { name };
        self.tables.entry(Predicate::new(name, arguments.len())).or_default().insert(arguments);
    }

    pub fn rows(&self, predicate: &Predicate) -> impl Iterator<Item = &Row> {
        self.tables.get(predicate).into_iter().flatten()
    }

    pub fn count(&self, predicate: &Predicate) -> usize {
        self.tables.get(predicate).map_or(0, FxHashSet::len)
    }

    pub fn has(&self, predicate: &Predicate, row: &[Value]) -> bool {
        self.tables.get(predicate).is_some_and(|table| table.contains(row))
    }

    pub fn atoms_of<'a>(&'a self, predicate: &'a Predicate) -> impl Iterator<Item = Value> {
        let twin = predicate.positive_twin();
        self.rows(predicate).map(move |row| match &twin {
            Some(twin) => Value::function(twin.name.clone(), row.clone()).minus(),
            None => Value::function(predicate.name.clone(), row.clone()),
        })
    }
}
