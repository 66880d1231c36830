#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    snobgrep::checks::time_is_handled(data);
    snobgrep::checks::time_is_read_back(data);
});
