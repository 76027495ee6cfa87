//! Which premise to try first.

use super::super::ground::Fact;

#[derive(Debug)]
pub struct Preferences {
    blame: Vec<u32>,
}

impl Preferences {
    pub fn new(facts: usize) -> Self {
        Preferences {
            blame: vec![0; facts],
        }
    }

    pub fn note_blame(&mut self, fact: Fact) {
        self.blame[fact as usize] += 1;
    }

    pub fn favourite(&self, mut heads: impl Iterator<Item = Fact>) -> Option<Fact> {
        heads.next()
    }
}
