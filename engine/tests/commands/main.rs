//! Command definitions, DCL's parsing rules, the interpreter and the prompt.

mod definitions;
mod files;
mod interpreter;
mod parsing;
mod prompt;
mod properties;
mod routines;
mod set_command;
mod support;
mod syntaxes;
mod utilities;
mod values;
