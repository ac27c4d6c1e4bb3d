#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    goldkey_lines::telnet::fuzz::run(input);
});
