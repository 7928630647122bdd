//! Any sequence of edits keeps the file readable, and its undos restore the file exactly.

use proptest::prelude::*;

use super::text::Encoding;
use super::{Edit, History, LemmaRef, Project, Target};
use crate::meaning::logic::Key;

const PIECES: [&str; 11] = [
    "lemma: p(1).\n",
    "lemma: p(1). ",
    "lemma(backward)[named]:\n\tp(2) # inside\n  or p(3).\n",
    "# a comment: é\n",
    "  lemma(both): p(4). # beside\n",
    "\n",
    "#off lemma: p(5)\n#off   and p(6).\n",
    "definition: d <-> p(7).\n",
    "axiom: p(8).\n",
    "lemma: p(9).",
    "lemma: p(1) or\n  lemma(1) or\n lemmas.\n",
];
const TYPED: [&str; 4] = ["p(0)", "lemma(forward): p(0) or\n  p(1).", "p(2) # why", "# first\np(3)"];
const ENCODINGS: [Encoding; 4] = [
    Encoding::Utf8 { mark: false },
    Encoding::Utf8 { mark: true },
    Encoding::Utf16 { mark: true, big_endian: false },
    Encoding::Windows1252,
];

/// Each statement's formula, and whether it is switched off.
fn statements(project: &Project) -> Vec<(Key, bool)> {
    project
        .claim
        .as_ref()
        .unwrap()
        .sentences
        .iter()
        .skip(1)
        .map(|sentence| (Key::of(&sentence.formula), sentence.off))
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn edits_do_what_they_say_and_undo_exactly(
        pieces in prop::collection::vec(0..PIECES.len(), 0..8),
        line_end in prop::sample::select(&["\n", "\r\n", "\r"][..]),
        encoding in prop::sample::select(&ENCODINGS[..]),
        actions in prop::collection::vec((0..11, 0..8usize, 0..TYPED.len()), 1..12),
    ) {
        let directory = tempfile::tempdir().unwrap();
        let path = directory.path().join("a.lemmas");
        let text: String = pieces.iter().enumerate().map(|(place, piece)| PIECES[*piece].replace("d <->", &format!("d{place} <->"))).collect();
        std::fs::write(directory.path().join("a.lp"), "p(1). lemma(1). lemmas.").unwrap();
        std::fs::write(directory.path().join("a.spec"), "spec: p(1).").unwrap();
        std::fs::write(&path, encoding.encode(&text.replace('\n', line_end)).unwrap()).unwrap();
        let (load, read) = (|| Project::load(&Target::directory(directory.path())), || std::fs::read(&path).unwrap());
        let (mut history, mut versions, mut undone) = (History::default(), vec![read()], Vec::new());
        for (action, choice, typed) in actions {
            let project = load();
            let (claim, mut expected, typed) = (project.claim.as_ref().unwrap(), statements(&project), TYPED[typed].to_owned());
            let place = choice % expected.len().max(1);
            let lemma = claim.sentences.get(place + 1).filter(|sentence| sentence.role.is_lemma()).map(|sentence| LemmaRef::of(claim, &sentence.span));
            let edit = match (action, lemma) {
                (0, _) => {
                    prop_assert_eq!(history.undo().is_ok(), versions.len() > 1);
                    undone.extend((versions.len() > 1).then(|| versions.pop()).flatten());
                    prop_assert_eq!(Some(&read()), versions.last());
                    continue;
                }
                (1, _) => {
                    prop_assert_eq!(history.redo().is_ok(), !undone.is_empty());
                    versions.extend(undone.pop());
                    prop_assert_eq!(Some(&read()), versions.last());
                    continue;
                }
                (2, Some(lemma)) => Edit::Replace(lemma, typed),
                (3, Some(lemma)) => Edit::Delete(vec![lemma]),
                (4, Some(lemma)) => Edit::Toggle(lemma),
                (5, Some(lemma)) => Edit::Turn(lemma),
                (6, Some(lemma)) => Edit::MoveUp(lemma),
                (7, Some(lemma)) => Edit::MoveDown(lemma),
                (9, Some(lemma)) => Edit::Prune(vec![lemma]),
                (8, lemma) => Edit::Add(typed, lemma),
                _ => Edit::Add(typed, None),
            };
            let Ok((change, _)) = edit.prepare(&project) else {
                prop_assert!(matches!(edit, Edit::MoveUp(_) | Edit::MoveDown(_)), "{:?} was refused", edit);
                continue;
            };
            history.commit(change).unwrap();
            versions.push(read());
            undone.clear();
            let now = statements(&load());
            match edit {
                Edit::Add(_, None) | Edit::State(_) => expected.extend(now.last()),
                Edit::Add(..) => expected.insert(place, (now[place].0, false)),
                Edit::Replace(..) => expected[place].0 = now[place].0,
                Edit::Delete(_) | Edit::Prune(_) => expected = [&expected[..place], &expected[place + 1..]].concat(),
                Edit::Toggle(_) => expected[place].1 ^= true,
                Edit::MoveUp(_) => expected.swap(place - 1, place),
                Edit::MoveDown(_) => expected.swap(place, place + 1),
                Edit::Turn(_) => {}
            }
            prop_assert_eq!(now, expected);
        }
        while history.undo().is_ok() {}
        prop_assert_eq!(&read(), &versions[0]);
    }
}
