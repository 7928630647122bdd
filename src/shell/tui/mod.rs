//! The workbench: draws snapshots and turns keys into actions. Knows nothing of how proofs are found.

mod actions;
mod advice;
mod app;
mod changes;
mod editor;
mod inquest;
mod installer;
mod keys;
mod lemmas;
mod notice;
mod offers;
mod proposals;
mod replay;
mod session;
mod terminal;
mod theme;
mod trouble;
mod view;

use std::io;
use std::time::Duration;

use crossterm::event::EventStream;
use futures_util::StreamExt;
use tokio::sync::mpsc;

pub use self::app::Start;
use self::app::{App, Request};
use self::notice::Notice;
use self::terminal::Screen;
pub use self::terminal::is_suspended;
use crate::meaning::syntax::Diagnostic;

const SPINNER_FRAME: Duration = Duration::from_millis(100);

pub async fn run(start: Start) -> Result<(), Diagnostic> {
    if let Some(missing) =
        start.targets.iter().flat_map(|target| target.files.iter().chain([&target.root])).find(|path| !path.exists())
    {
        return Err(Diagnostic::unplaced(format!("{} does not exist", missing.display()))
            .help("`anthem-tui new DIR` starts a project"));
    }
    let (notices, inbox) = mpsc::unbounded_channel();
    let mut app = App::new(start, notices)?;
    interact(&mut app, inbox).await.map_err(|error| Diagnostic::unplaced(format!("the workbench stopped: {error}")))
}

async fn interact(app: &mut App, mut inbox: mpsc::UnboundedReceiver<Notice>) -> io::Result<()> {
    let mut screen = Screen::open()?;
    let mut input = EventStream::new();
    loop {
        app.investigate();
        screen.draw(|frame| view::draw(frame, app))?;
        // Keys that follow an edit wait for its result, so that they act on what the user will see.
        let (catching_up, moving) = (app.session.is_catching_up(), app.session.snapshot.busy);
        let request = tokio::select! {
            biased;
            event = input.next(), if !catching_up => app.on_event(event.ok_or(io::ErrorKind::UnexpectedEof)??),
            alive = app.follow() => alive.then_some(None).ok_or_else(|| io::Error::other("INTERNAL ERROR: the engine failed"))?,
            Some(notice) = inbox.recv() => app.on_notice(notice),
            () = tokio::time::sleep(SPINNER_FRAME), if moving || catching_up => None,
        };
        match request {
            None => {}
            Some(Request::Quit) => return Ok(()),
            Some(Request::Suspend) => screen.suspend()?,
            Some(Request::Open(path, line)) => {
                // The stream's reader would take the editor's keys.
                drop(input);
                let outcome = screen.edit(&path, line).await?;
                outcome.unwrap_or_else(|message| app.warn(message));
                input = EventStream::new();
            }
        }
    }
}
