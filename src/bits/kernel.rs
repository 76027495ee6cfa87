//! Word kernels: the loops over long dense rows.
//!
//! Each is written once, in [`portable`]. The function of the same name here compiles that loop again
//! for the processor's vector instructions, which are detected at run time.

use pulp::Arch;

/// Below this many words, dispatch costs more than it saves.
const SHORT: usize = 8;

/// The twins that run anywhere. Those on two rows stop at the end of the shorter.
pub(crate) mod portable {
    /// `target |= source`
    #[inline(always)]
    pub fn union(target: &mut [u64], source: &[u64]) {
        for (word, &bits) in target.iter_mut().zip(source) {
            *word |= bits;
        }
    }

    /// The number of bits that are set.
    #[inline(always)]
    pub fn count(words: &[u64]) -> u64 {
        words.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    /// The number of maximal runs of set bits.
    #[inline(always)]
    pub fn count_runs(words: &[u64]) -> u64 {
        let starts = |before: u64, word: u64| (word & !(word << 1 | before >> 63)).count_ones();
        let Some((&first, rest)) = words.split_first() else {
            return 0;
        };
        let later = words.iter().zip(rest);
        let later = later.map(|(&before, &word)| u64::from(starts(before, word)));
        u64::from(starts(0, first)) + later.sum::<u64>()
    }
}

macro_rules! dispatched {
    ($name:ident($first:ident: $kind:ty $(, $rest:ident: $kinds:ty)*) -> $result:ty) => {
        #[inline]
        pub(crate) fn $name($first: $kind $(, $rest: $kinds)*) -> $result {
            if $first.len() < SHORT {
                return portable::$name($first $(, $rest)*);
            }
            Arch::new().dispatch(#[inline(always)] || portable::$name($first $(, $rest)*))
        }
    };
}

dispatched!(union(target: &mut [u64], source: &[u64]) -> ());
dispatched!(count(words: &[u64]) -> u64);
dispatched!(count_runs(words: &[u64]) -> u64);
