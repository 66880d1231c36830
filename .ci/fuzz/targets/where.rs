#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    snobgrep::checks::test_is_handled(data);
    snobgrep::checks::arithmetic_is_exact(data);
    snobgrep::checks::quantities_are_read_back(data);
});
