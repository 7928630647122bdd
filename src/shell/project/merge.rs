//! Making a change to a text that someone else has changed in the meantime.

use std::ops::Range;

use itertools::Itertools;
use similar::{Algorithm, DiffTag, capture_diff_slices};

/// Lines of the base, and what takes their place.
struct Hunk<'a> {
    old: Range<usize>,
    new: &'a [&'a str],
}

fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive(if text.contains('\n') { '\n' } else { '\r' }).collect()
}

fn hunks<'a>(base: &[&str], changed: &'a [&'a str]) -> Vec<Hunk<'a>> {
    let operations = capture_diff_slices(Algorithm::Myers, base, changed);
    let differences = operations.iter().filter(|operation| operation.tag() != DiffTag::Equal);
    differences.map(|operation| Hunk { old: operation.old_range(), new: &changed[operation.new_range()] }).collect()
}

/// The base with both changes. None if they touch the same line; neighbouring lines are no obstacle.
pub fn merge(base: &str, ours: &str, theirs: &str) -> Option<String> {
    let (base, ours, theirs) = (lines(base), lines(ours), lines(theirs));
    let all = hunks(&base, &ours).into_iter().chain(hunks(&base, &theirs));
    let (mut merged, mut at) = (Vec::new(), 0);
    for Hunk { old, new } in all.sorted_by_key(|hunk| (hunk.old.start, hunk.old.end)) {
        // A hunk that starts before the last one has ended overlaps it.
        merged.extend_from_slice(base.get(at..old.start)?);
        merged.extend_from_slice(new);
        at = old.end;
    }
    merged.extend_from_slice(&base[at..]);
    let runs_on = merged.iter().rev().skip(1).any(|line| !line.ends_with(['\n', '\r']));
    (!runs_on).then(|| merged.concat())
}

#[cfg(test)]
mod tests {
    use super::merge;

    #[test]
    fn changes_to_different_lines_are_both_kept() {
        assert_eq!(merge("a\nb\nc\n", "a\nc\n", "a\nb\nC\n").as_deref(), Some("a\nC\n"));
        assert_eq!(merge("a\nb\n", "a\n", "a\nb\nc\n").as_deref(), Some("a\nc\n"));
        assert_eq!(merge("a\r", "a\rb\r", "A\r").as_deref(), Some("A\rb\r"));
        assert_eq!(merge("a\n", "a\nours\n", "a\ntheirs\n").as_deref(), Some("a\nours\ntheirs\n"));
    }

    #[test]
    fn a_line_that_both_touch_is_a_conflict() {
        assert_eq!(merge("a\nb\n", "a\n", "a\nB\n"), None);
        assert_eq!(merge("a\nb\n", "a\nnew\nb\n", "c\n"), None);
    }

    #[test]
    fn no_line_is_glued_to_one_that_lacks_its_end() {
        assert_eq!(merge("a\n", "a\nb\n", "% a"), None);
    }
}
