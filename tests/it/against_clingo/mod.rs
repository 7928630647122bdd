//! The whole pipeline against the answer sets that clingo lists.
