#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| lambda_descent::fuzzing::random_program(input));
