//! Lengths of text and of time.

use std::time::Duration;

use unicode_width::UnicodeWidthChar;

/// The text cut to a width in columns, with `…` where it was cut.
pub fn shortened(text: &str, width: usize) -> String {
    let fitting = |room: usize| {
        let mut used = 0;
        text.chars().take_while(move |letter| {
            used += letter.width().unwrap_or(1);
            used <= room
        })
    };
    let whole: String = fitting(width).collect();
    if whole.len() == text.len() {
        whole
    } else {
        fitting(width.saturating_sub(1)).chain((width > 0).then_some('…')).collect()
    }
}

pub fn seconds(time: Duration) -> String {
    format!("{:.*} s", if time.as_secs() < 10 { 2 } else { 0 }, time.as_secs_f64())
}
