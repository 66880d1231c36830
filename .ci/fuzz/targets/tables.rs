#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| snobgrep::checks::tables_are_read_back(data));
