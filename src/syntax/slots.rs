//! A number for each symbol, in an array: a unit asks for some of them once for each of its tokens.

use std::cell::RefCell;

use super::symbol::Spelling;

/// Each is 0 until it is set.
pub(super) struct Slots {
    values: Vec<u32>,
    written: Vec<u32>,
}

thread_local! {
    /// All zeros. An array is as long as the whole tree has symbols, so clearing one for each unit would be quadratic.
    static SPARE: RefCell<Vec<Vec<u32>>> = RefCell::default();
}

impl Slots {
    #[inline]
    pub(super) fn get(&self, symbol: Spelling) -> u32 {
        self.at(symbol.index())
    }

    /// By [`Spelling::index`].
    #[inline]
    pub(super) fn at(&self, index: usize) -> u32 {
        self.values.get(index).copied().unwrap_or(0)
    }

    /// Returns the number that it had.
    #[inline]
    pub(super) fn set(&mut self, index: usize, value: u32) -> u32 {
        if self.values.len() <= index {
            self.values.resize(index + 1024, 0);
        }
        self.written.push(index as u32);
        std::mem::replace(&mut self.values[index], value)
    }
}

impl Default for Slots {
    fn default() -> Self {
        Self { values: SPARE.with_borrow_mut(Vec::pop).unwrap_or_default(), written: Vec::new() }
    }
}

impl Drop for Slots {
    fn drop(&mut self) {
        self.written.iter().for_each(|&index| self.values[index as usize] = 0);
        SPARE.with_borrow_mut(|spare| spare.push(std::mem::take(&mut self.values)));
    }
}
