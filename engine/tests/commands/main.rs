//! Command definitions, DCL's parsing rules, the interpreter and the prompt.

mod interpreter;
mod support;
