//! The tasks that are running inside the workbench, each on a thread of its own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use tokio::sync::mpsc::UnboundedSender;

use crate::meaning::limits;
use crate::shell::engine::event::Event;
use crate::shell::engine::task::{Lane, Task};

struct Running {
    lane: Lane,
    /// When to tell it to hurry, and how.
    deadline: Option<(Instant, Arc<AtomicBool>)>,
}

pub struct Tasks {
    all: Vec<Running>,
    events: UnboundedSender<Event>,
}

impl Tasks {
    pub fn new(events: UnboundedSender<Event>) -> Self {
        Self { all: Vec::new(), events }
    }

    pub fn lanes(&self) -> impl Iterator<Item = Lane> {
        self.all.iter().map(|running| running.lane)
    }

    pub fn is_free(&self, lane: Lane) -> bool {
        self.lanes().all(|taken| taken != lane)
    }

    /// The task gets a flag that is set once `patience` has run out.
    pub fn start(
        &mut self,
        lane: Lane,
        generation: u64,
        patience: Option<Duration>,
        task: impl FnOnce(Arc<AtomicBool>) -> Task,
    ) -> std::io::Result<()> {
        let (hurry, events) = (Arc::<AtomicBool>::default(), self.events.clone());
        let task = task(hurry.clone());
        let work = move || {
            // Only Linux gives a thread a priority of its own.
            #[cfg(target_os = "linux")]
            let _ = rustix::process::nice(task.niceness());
            let finding = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| task.run())).ok().map(Box::new);
            drop(events.send(Event::Found { lane, generation, finding }));
        };
        std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn(work)?;
        self.all.push(Running { lane, deadline: patience.map(|patience| (Instant::now() + patience, hurry)) });
        Ok(())
    }

    pub fn hurry_the_late(&self) {
        for (deadline, hurry) in self.all.iter().filter_map(|running| running.deadline.as_ref()) {
            hurry.fetch_or(*deadline <= Instant::now(), Ordering::Relaxed);
        }
    }

    pub fn end(&mut self, lane: Lane) {
        self.all.retain(|running| running.lane != lane);
    }
}
