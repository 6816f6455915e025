#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rsregex_fuzz::survive(
    rsregex_engine::Dialect::Word,
    data
));
