//! The checker against a naive one, on spoiled proofs.

#![no_main]

use gseq_fuzz::checking;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| checking::verdicts_agree(bytes));
