//! A stack whose items can be found by a key.

use super::heap_bytes;

/// A chained hash table in which only the newest item is ever removed, so that removal is one write.
///
/// Keys are 64 bits, and several items may share one. Nothing follows the order of the buckets.
#[derive(Clone, Debug)]
pub(crate) struct StackTable<T> {
    items: Vec<Item<T>>,
    /// For each bucket, the position after its newest item, or 0. Its length is a power of two.
    heads: Vec<u32>,
}

#[derive(Clone, Debug)]
struct Item<T> {
    key: u64,
    /// What its bucket's head was before it.
    earlier: u32,
    value: T,
}

impl<T> Default for StackTable<T> {
    fn default() -> Self {
        StackTable {
            items: Vec::new(),
            heads: vec![0; 64],
        }
    }
}

/// Two ids as one key.
#[inline]
pub(crate) fn pair_key(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

impl<T> StackTable<T> {
    #[inline]
    fn bucket(&self, key: u64) -> usize {
        let spread = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (spread >> (self.heads.len().leading_zeros() + 1 + u64::BITS - usize::BITS)) as usize
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn push(&mut self, key: u64, value: T) {
        if self.items.len() == self.heads.len() {
            self.grow();
        }
        let bucket = self.bucket(key);
        let earlier = std::mem::replace(&mut self.heads[bucket], self.items.len() as u32 + 1);
        self.items.push(Item {
            key,
            earlier,
            value,
        });
    }

    #[cold]
    fn grow(&mut self) {
        self.heads = vec![0; 4 * self.heads.len()];
        for position in 0..self.items.len() {
            let bucket = self.bucket(self.items[position].key);
            self.items[position].earlier = self.heads[bucket];
            self.heads[bucket] = position as u32 + 1;
        }
    }

    /// Removes the newest item for as long as it passes a test.
    #[inline]
    pub fn pop_while(&mut self, test: impl Fn(usize, &T) -> bool) {
        while let Some(last) = self.items.last() {
            if !test(self.items.len() - 1, &last.value) {
                break;
            }
            let bucket = self.bucket(last.key);
            self.heads[bucket] = last.earlier;
            self.items.pop();
        }
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.pop_while(|position, _| position >= len);
    }

    /// The items with a key, newest first, each with its position.
    #[inline]
    pub fn find(&self, key: u64) -> impl Iterator<Item = (usize, &T)> {
        let mut next = self.heads[self.bucket(key)];
        std::iter::from_fn(move || {
            loop {
                let position = (next as usize).checked_sub(1)?;
                let item = &self.items[position];
                next = item.earlier;
                if item.key == key {
                    return Some((position, &item.value));
                }
            }
        })
    }

    #[inline]
    pub fn get_mut(&mut self, position: usize) -> &mut T {
        &mut self.items[position].value
    }

    /// The keys, oldest first.
    pub fn keys(&self) -> impl Iterator<Item = u64> + '_ {
        self.items.iter().map(|item| item.key)
    }

    heap_bytes!(items, heads);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_are_found_newest_first_after_growing_and_shrinking() {
        let mut table = StackTable::default();
        (0..1000).for_each(|value| table.push(value % 300, value));
        table.truncate(700);
        let found: Vec<u64> = table.find(50).map(|(_, &value)| value).collect();
        assert_eq!(found, [650, 350, 50]);
        assert_eq!(table.find(300).count(), 0);
    }
}
