#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| snobgrep::checks::suggestions_are_true(data));
