//! Budgets and thresholds that choose between methods, and so must never change a result.
//!
//! Ordinary input lies on one side of most of them, which leaves the other side untested. So the
//! environment variable `CADLIFT_TUNING` can move them: `least` gives each its least value, a list
//! of names with commas gives it to those, and a number gives it to a pseudo-random half.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

/// A budget or a threshold.
pub(crate) struct Knob {
    name: &'static str,
    usual: u64,
    least: u64,
}

/// Which knobs are at their least.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tuning(Option<Arc<str>>);

thread_local! {
    static CURRENT: RefCell<Tuning> = const { RefCell::new(Tuning(None)) };
}

impl Tuning {
    pub(crate) fn new(text: &str) -> Self {
        Self((!text.is_empty()).then(|| text.into()))
    }

    pub(crate) fn from_environment() -> Self {
        Self::new(&std::env::var("CADLIFT_TUNING").unwrap_or_default())
    }

    pub(crate) fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    /// Whether the calling thread's tuning is this word, which is no knob's name.
    pub(crate) fn is(word: &str) -> bool {
        CURRENT.with_borrow(|tuning| tuning.0.as_deref() == Some(word))
    }

    /// Makes this the tuning of the calling thread.
    pub(crate) fn attach(&self) {
        CURRENT.set(self.clone());
    }
}

impl Knob {
    /// `least` is the value that sends the most input the unusual way.
    pub(crate) const fn new(name: &'static str, usual: u64, least: u64) -> Self {
        Self { name, usual, least }
    }

    #[inline]
    pub(crate) fn get(&self) -> u64 {
        let is_shrunk = |tuning: &Tuning| tuning.0.as_ref().is_some_and(|t| self.is_chosen(t));
        if !CURRENT.with_borrow(is_shrunk) {
            return self.usual;
        }
        log::trace!("`{}` is at its least", self.name);
        self.least
    }

    /// The value as a number of things in memory.
    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.get().try_into().unwrap_or(usize::MAX)
    }

    #[cold]
    fn is_chosen(&self, text: &str) -> bool {
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            let mut hasher = DefaultHasher::new();
            (text, self.name).hash(&mut hasher);
            return hasher.finish() & 1 == 1;
        }
        text.split(',').any(|name| name == "least" || name == self.name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tuning_moves_the_knobs_that_it_names() {
        let knob = Knob::new("rounds", 6, 1);
        let under = |text: &str| {
            Tuning::new(text).attach();
            knob.get()
        };
        assert_eq!(["", "least", "other", "other,rounds"].map(under), [6, 1, 6, 1]);
        let shrunk = (0..200).filter(|seed| under(&seed.to_string()) == 1).count();
        assert!((60..140).contains(&shrunk));
    }
}
