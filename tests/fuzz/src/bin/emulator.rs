#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    goldkey_fuzz::emulator::run(input);
});
