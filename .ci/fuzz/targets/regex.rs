#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| snobgrep::checks::regex_agrees_with_crate(data));
