//! Checking a student's answers.
