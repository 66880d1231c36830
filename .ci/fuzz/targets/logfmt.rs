#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| snobgrep::checks::logfmt_agrees_with_grammar(data));
