//! Permutations and moves through the lattice: the result checks and has the same goal.

#![no_main]

use gseq_fuzz::{lattices, moving, one_of};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| one_of(
    &[
        moving::moves_carry_derivations,
        moving::permutations_are_safe,
        moving::stepwise_equals_one_pass,
        moving::fractured_rules_simulate,
        lattices::equal_brute_force
    ],
    bytes
));
