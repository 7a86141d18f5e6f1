//! Records a run step by step.
