//! Reads what a crashed program wrote, and says why it crashed.
