#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| snobgrep::checks::template_is_handled(data));
