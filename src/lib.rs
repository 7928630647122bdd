#![allow(dead_code, unused_imports)]
mod claim;
mod limits;
mod logic;
mod syntax;
mod translate;
