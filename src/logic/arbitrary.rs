//! Random terms and formulas for property tests.
