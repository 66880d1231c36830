#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| snobgrep::checks::linker_is_sound(data));
