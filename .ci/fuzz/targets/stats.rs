#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| snobgrep::checks::figure_is_handled(data));
