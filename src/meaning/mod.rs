//! All that a verdict trusts. A fault here can give a wrong verdict, so it imports nothing from
//! `search` or `shell`, and knows nothing of files, time or processes.

pub mod answer;
pub mod claim;
pub mod encode;
pub mod limits;
pub mod logic;
pub mod model;
pub mod plan;
pub mod schema;
pub mod syntax;
pub mod translate;
