//! The verbs that Goldkey brings.

use super::Routine;

/// Compiled together, so one may name a syntax in another.
pub const DEFINITIONS: &[(&str, &str)] = &[("set.cld", include_str!("../../system/set.cld"))];

/// By the names in their ROUTINE clauses.
pub const ROUTINES: &[(&str, Routine)] = &[];
