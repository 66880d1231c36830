#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| snobgrep::checks::json_agrees_with_serde(data));
