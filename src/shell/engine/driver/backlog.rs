//! First attempts that start between turns. On a large plan a turn takes longer than an easy proof.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::search::Cost;
use crate::shell::engine::schedule::{Next, Pick};

/// A turn this short may as well follow every answer.
const QUICK_TURN: Duration = Duration::from_micros(500);
/// The provers get this many times a turn's length before the next one, up to the longest pause.
const PAUSE: u32 = 12;
const LONGEST_PAUSE: Duration = Duration::from_millis(200);

/// Its picks are places in the plan of the last turn, so anything but an answer must be followed by a turn.
pub struct Backlog {
    picks: VecDeque<Pick>,
    until: Instant,
}

impl Backlog {
    pub fn empty() -> Self {
        Self { picks: VecDeque::new(), until: Instant::now() }
    }

    /// What a turn of this length has left for want of jobs.
    pub fn after(turn: Duration, nexts: Vec<Next>) -> Self {
        let picks = nexts.into_iter().filter_map(|next| next.pick).filter(|pick| pick.price == Cost::FIRST);
        let picks = if turn > QUICK_TURN { picks.collect() } else { VecDeque::new() };
        Self { picks, until: Instant::now() + (turn * PAUSE).min(LONGEST_PAUSE) }
    }

    /// None once a turn is due.
    pub fn peek(&self) -> Option<&Pick> {
        self.picks.front().filter(|_| Instant::now() < self.until)
    }

    pub fn pop(&mut self) -> Option<Pick> {
        self.picks.pop_front()
    }
}
