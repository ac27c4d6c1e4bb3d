//! A table's symbols as source text. With no linker, this is how a program gets their values.

use std::collections::HashMap;
use std::fmt::Write;

use super::system::message as say;
use super::{Condition, Message, MessageTable};

/// The first line of each file has these words. Only a file that has them is written over.
const BANNER: &str = "Made by Goldkey's MESSAGE command. Do not edit.";
/// Fixed-format COBOL ends at column 72, counted in bytes.
const COBOL_COMMENT_BYTES: usize = 72 - "      *> ".len();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    C,
    Cobol,
    Python,
}

impl Language {
    pub const ALL: [Language; 3] = [Language::C, Language::Cobol, Language::Python];

    pub fn qualifier(self) -> &'static str {
        match self {
            Language::C => "C",
            Language::Cobol => "COBOL",
            Language::Python => "PYTHON",
        }
    }

    pub fn file_type(self) -> &'static str {
        match self {
            Language::C => "H",
            Language::Cobol => "CPY",
            Language::Python => "PY",
        }
    }

    pub fn write(self, table: &MessageTable) -> Result<String, Message> {
        let mut out = self.comment(BANNER);
        out += &self.comment(format!("{} {}", table.module, table.ident).trim_end());
        let guard = table.module.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        if self == Language::C {
            let _ = writeln!(out, "\n#ifndef GOLDKEY_{guard}_H\n#define GOLDKEY_{guard}_H");
        }
        let mut taken = HashMap::new();
        for (symbol, value) in table.symbols() {
            let name = self.name(symbol);
            if let Some(first) = taken.insert(name.clone(), symbol) {
                return Err(say::SAMENAME
                    .with(first)
                    .with(symbol)
                    .with(name)
                    .with(self.qualifier()));
            }
            out.push('\n');
            let message = table.find(Condition::new(value.cast_unsigned()));
            if let Some(message) = message.filter(|message| symbol.ends_with(&message.name)) {
                let (facility, letter) = (&message.facility, message.condition.letter());
                out += &self
                    .comment(&format!("%{facility}-{letter}-{}, {}", message.ident, message.text));
            }
            let _ = match self {
                // C reads -2147483648 as the negation of something wider than an int.
                Language::C if *value == i32::MIN => {
                    writeln!(out, "#define {name} (-2147483647 - 1)")
                }
                Language::C if *value < 0 => writeln!(out, "#define {name} ({value})"),
                Language::C => writeln!(out, "#define {name} {value}"),
                Language::Cobol => writeln!(out, "       78 {name:35} VALUE {value}."),
                Language::Python => writeln!(out, "{name} = {value}"),
            };
        }
        Ok(if self == Language::C { out + "\n#endif\n" } else { out })
    }

    fn name(self, symbol: &str) -> String {
        match self {
            Language::C => symbol.into(),
            Language::Python => symbol.replace("$_", "_").replace('$', "_"),
            Language::Cobol => {
                let mut words: Vec<_> =
                    symbol.split(['$', '_']).filter(|w| !w.is_empty()).collect();
                // Most single words, such as COUNT or TRUE, are reserved.
                if words.len() < 2 || words.concat().bytes().all(|byte| byte.is_ascii_digit()) {
                    words.push("LIT");
                }
                words.join("-")
            }
        }
    }

    fn comment(self, text: &str) -> String {
        let text = text.replace(char::is_control, " ");
        match self {
            // Nothing in the text may open a comment, close one or be a trigraph.
            Language::C => {
                let text = text.replace('*', "* ").replace("/*", "/ *").replace("??", "? ? ");
                format!("/* {} */\n", text.trim_end())
            }
            Language::Python => format!("# {}\n", text.trim_end()),
            Language::Cobol => {
                let (mut out, mut rest) = (String::new(), text.trim());
                while !rest.is_empty() {
                    let most = rest.floor_char_boundary(COBOL_COMMENT_BYTES);
                    let blank = rest[..most].rfind(' ').filter(|_| most < rest.len());
                    let (line, after) = rest.split_at(blank.unwrap_or(most));
                    let _ = writeln!(out, "      *> {}", line.trim_end());
                    rest = after.trim_start();
                }
                out
            }
        }
    }
}

pub fn is_ours(file: &[u8]) -> bool {
    let first_line = file.split(|byte| *byte == b'\n').next().unwrap_or_default();
    file.is_empty() || String::from_utf8_lossy(first_line).contains(BANNER)
}
