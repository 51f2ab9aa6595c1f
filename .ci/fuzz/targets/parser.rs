#![no_main]

libfuzzer_sys::fuzz_target!(|input: &str| lambda_descent::fuzzing::edit(input));
