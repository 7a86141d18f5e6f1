//! The languages built into darn.
