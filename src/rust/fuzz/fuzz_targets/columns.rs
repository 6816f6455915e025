#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rsregex_fuzz::columns::survive(data));
