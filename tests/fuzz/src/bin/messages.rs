#![no_main]

#[path = "../mutate.rs"]
mod mutate;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    goldkey_fuzz::messages::run(input);
});
