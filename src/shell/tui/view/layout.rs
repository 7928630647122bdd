//! Where the panes go in the room that there is.

use ratatui::layout::{Constraint, Layout, Rect};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pane {
    Program,
    Spec,
    Completion,
    #[default]
    Steps,
}

pub const ALL: [Pane; 4] = [Pane::Program, Pane::Spec, Pane::Completion, Pane::Steps];

/// A frame with fewer rows shows too little to be worth its border.
const FEWEST_ROWS: u16 = 5;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Arrangement {
    /// One pane, with the others as tabs.
    #[default]
    Tabs,
    /// The files above, and the steps across the whole width.
    Stacked,
    Quarters,
}

/// A frame, and the panes that take turns in it.
pub struct Slot {
    pub area: Rect,
    pub tabs: &'static [Pane],
}

impl Slot {
    pub fn shown(&self, focus: Pane) -> Pane {
        if self.tabs.contains(&focus) { focus } else { self.tabs[0] }
    }
}

impl Arrangement {
    pub fn of_screen(screen: Rect) -> Self {
        match (screen.width, screen.height) {
            (110.., 30..) => Self::Quarters,
            (80.., 24..) => Self::Stacked,
            _ => Self::Tabs,
        }
    }

    pub fn steps_width(self, area: Rect) -> u16 {
        self.slots(area, 0).last().map_or(area.width, |slot| slot.area.width)
    }

    /// `steps` is the least height that the Steps pane should have. It is in the last slot.
    pub fn slots(self, area: Rect, steps: u16) -> Vec<Slot> {
        let lower = (area.height * 11 / 20).max(steps);
        if self == Self::Tabs || area.height < lower + FEWEST_ROWS {
            return vec![Slot { area, tabs: &ALL }];
        }
        let [upper, lower] = Layout::vertical([Constraint::Fill(1), Constraint::Length(lower)]).areas(area);
        let split = |area, shares: [u16; 2]| Layout::horizontal(shares.map(Constraint::Fill)).areas::<2>(area);
        let ([program, spec], [completion, steps]) = (split(upper, [1, 1]), split(lower, [2, 3]));
        let slot = |area, tabs: &'static [Pane]| Slot { area, tabs };
        match self {
            Self::Quarters => vec![
                slot(program, &[Pane::Program]),
                slot(spec, &[Pane::Spec]),
                slot(completion, &[Pane::Completion]),
                slot(steps, &[Pane::Steps]),
            ],
            _ => vec![
                slot(program, &[Pane::Program]),
                slot(spec, &[Pane::Spec, Pane::Completion]),
                slot(lower, &[Pane::Steps]),
            ],
        }
    }
}
