#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| snobgrep::checks::source_is_handled(data));
