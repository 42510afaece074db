//! Turns parse trees into linked functions.

/// One translation unit, lowered. It borrows nothing, so it can be kept from build to build.
pub(crate) struct Unit {
    pub(crate) findings: std::sync::Arc<crate::syntax::Findings>,
}

/// Needs a large stack.
pub(crate) fn lower(unit: &crate::syntax::Unit) -> Unit {
    Unit { findings: unit.findings.clone() }
}
