//! The prover: every proof and countermodel holds, and all points of a lattice agree.

#![no_main]

use gseq_fuzz::proving;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| proving::answers_hold_at_every_point(bytes));
