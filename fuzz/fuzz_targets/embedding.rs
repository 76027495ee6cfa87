//! Sequences of calls on a workspace, misuse included, against a simple model.

#![no_main]

use gseq_fuzz::embedding;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| embedding::calls_agree_with_a_model(bytes));
