//! Runs a program on an exercise's samples.
