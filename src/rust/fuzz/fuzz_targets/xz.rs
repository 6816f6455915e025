#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| rsregex_fuzz::files::xz(data));
