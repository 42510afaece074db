//! Turns the IR into points-to sets, the call graph and each call's effects.

/// What library functions do: the built-in table and the user's additions.
pub(crate) struct Models {}

impl Models {
    /// The error names the entry and what is wrong with it.
    pub(crate) fn with(additions: &std::collections::BTreeMap<String, Vec<String>>) -> Result<Self, String> {
        Ok(Self {})
    }
}
