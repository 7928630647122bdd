#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| anthem_tui::fuzzing::answer(bytes));
