mod limits;
mod logic;
mod syntax;
