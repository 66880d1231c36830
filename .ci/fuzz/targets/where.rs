#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| snobgrep::checks::test_is_handled(data));
