//! The words and glyphs for results, shared by the commands and the screen.

pub mod cause;
mod completion;
mod notes;
mod partial;
mod proposals;
mod results;
mod text;

pub use completion::{completion, tightness};
pub use notes::{gist, notes, renaming};
pub use partial::{STATEMENTS_HOLD, holds_one_way, is_partial, is_unimplied};
pub use proposals::{JUDGED_ALONE, assumptions, holds_if, inspection};
pub use results::{
    FINITE, UNIMPLIED, direction, explanation, remark, second_opinion, status, step_name, unchanged, verdict,
};
pub use text::{seconds, shortened};
