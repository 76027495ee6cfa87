//! Path queries, witnesses and constraint maps against naive saturation.

#![no_main]

use gseq_fuzz::{one_of, paths};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| one_of(
    &[
        paths::queries_agree_with_saturation,
        paths::maps_agree_with_brute_force
    ],
    bytes
));
