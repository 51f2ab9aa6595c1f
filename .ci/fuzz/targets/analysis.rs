#![no_main]

#[path = "../../../server/tests/it/support/naive.rs"]
mod naive;

libfuzzer_sys::fuzz_target!(|input: &[u8]| drop(naive::on_a_large_stack(|| naive::compare_with_interpreter(input))));
