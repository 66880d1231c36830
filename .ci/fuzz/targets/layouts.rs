#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| snobgrep::checks::layouts_agree_with_scanner(data));
