//! The system dependence graph.
