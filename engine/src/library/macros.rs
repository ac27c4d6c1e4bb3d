//! Divides a MACRO source into its macros. Nothing is assembled.

use super::{SourceModule, placed_lines};
use crate::source::{Diagnostic, FileId, Reader, Severity, Span};

/// Their comment is the text that they print.
const PRINTING: [&str; 3] = [".ERROR", ".WARN", ".PRINT"];
/// Their operand is a string between any two like characters.
const STRINGS: [&str; 5] = [".ASCII", ".ASCIZ", ".ASCIC", ".ASCID", ".IDENT"];

/// One module for each outermost `.MACRO`. To `squeeze` is to drop comments and trailing blanks.
pub(super) fn modules(reader: &mut Reader, file: FileId, squeeze: bool) -> Vec<SourceModule> {
    let mut splitter = Splitter { squeeze, ..Splitter::default() };
    for (line, span) in placed_lines(reader.text(file), file) {
        splitter.take(line, span);
    }
    let Splitter { modules, mut faults, open, .. } = splitter;
    match modules.last() {
        None => faults = vec![error("NOMODULES", Span::new(file, 0, 0), "the file has no .MACRO")],
        Some(last) if !open.is_empty() => {
            faults.push(error(
                "NOMTCHENDM",
                last.span,
                format!("macro {} has no .ENDM", last.name),
            ));
        }
        Some(_) => {}
    }
    faults.into_iter().for_each(|fault| reader.report(fault));
    modules
}

#[derive(Default)]
struct Splitter {
    squeeze: bool,
    modules: Vec<SourceModule>,
    faults: Vec<Diagnostic>,
    /// The macros, by name, and the repeat blocks that the next line is inside.
    open: Vec<Option<String>>,
    /// Whether the lines since the last macro have had their warning.
    warned: bool,
}

impl Splitter {
    fn take(&mut self, line: &str, span: Span) {
        let code = without_comment(line).trim_end();
        let mut words = (code.split(|c: char| c.is_whitespace() || c == ',' || c == ';'))
            .filter(|word| !word.is_empty() && !word.ends_with(':'));
        let first = words.next().and_then(|word| word.rsplit(':').next());
        let directive = first.unwrap_or_default().to_uppercase();
        let operand = words.next().unwrap_or_default();

        if self.open.is_empty() {
            if directive != ".MACRO" {
                return self.outside(code, span);
            }
            if !operand.starts_with(is_symbolic) {
                self.faults.push(error(
                    "NOMACNAM",
                    span,
                    "the macro has no name on its first line",
                ));
            }
            self.modules.push(SourceModule::new(operand.into(), span));
            self.warned = false;
        }
        if let Some(module) = self.modules.last_mut().filter(|_| !(self.squeeze && code.is_empty()))
        {
            self.faults.extend(module.push(if self.squeeze { code } else { line }, span));
        }
        match directive.as_str() {
            ".MACRO" => self.open.push(Some(operand.into())),
            ".REPEAT" | ".REPT" | ".IRP" | ".IRPC" => self.open.push(None),
            ".ENDR" => _ = self.open.pop_if(|block| block.is_none()),
            // .ENDM may end a repeat block too.
            ".ENDM" => {
                let ended = self.open.pop().flatten().filter(|_| !operand.is_empty());
                if let Some(name) = ended.filter(|name| !name.eq_ignore_ascii_case(operand)) {
                    let text = format!(".ENDM {operand} ends macro {name}");
                    self.faults.push(error("ENDWRNGMAC", span, text).severity(Severity::Warning));
                }
            }
            _ => {}
        }
    }

    fn outside(&mut self, code: &str, span: Span) {
        if !code.is_empty() && !std::mem::replace(&mut self.warned, true) {
            let ignored = error("EXTRACHARS", span, "what is outside a macro is left out");
            self.faults.push(ignored.severity(Severity::Warning));
        }
    }
}

fn is_symbolic(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '$' | '.')
}

/// A semicolon starts a comment unless it is in a string or a bracketed argument. A line that
/// leaves a string open is kept whole.
fn without_comment(line: &str) -> &str {
    let is_one_of = |word: &str, all: &[&str]| all.iter().any(|one| one.eq_ignore_ascii_case(word));
    let (mut rest, mut depth, mut takes_strings) = (line, 0_usize, false);
    while let Some(c) = rest.chars().next() {
        let after = &rest[c.len_utf8()..];
        let next = match c {
            ';' if depth == 0 => return &line[..line.len() - rest.len()],
            '<' | '>' => {
                depth = if c == '<' { depth + 1 } else { depth.saturating_sub(1) };
                Some(after)
            }
            _ if c.is_whitespace() => Some(after),
            _ if c == '"' || (takes_strings && depth == 0) => past_string(rest),
            // ^A/text/ and ^/text/, but not ^X1F or ^M<R2>.
            '^' => match after.strip_prefix(['A', 'a']).unwrap_or(after) {
                string if string.starts_with(|c| !is_symbolic(c) && c != '<') => {
                    past_string(string)
                }
                _ => Some(after),
            },
            _ if is_symbolic(c) => {
                let (word, after) =
                    rest.split_at(rest.find(|c| !is_symbolic(c)).unwrap_or(rest.len()));
                takes_strings |= depth == 0 && is_one_of(word, &STRINGS);
                Some(after).filter(|_| !is_one_of(word, &PRINTING))
            }
            _ => Some(after),
        };
        rest = next.unwrap_or_default();
    }
    line
}

/// What follows a string whose first character is its delimiter.
fn past_string(text: &str) -> Option<&str> {
    let mut chars = text.chars();
    let delimiter = chars.next()?;
    Some(chars.as_str().split_once(delimiter)?.1)
}

fn error(id: &'static str, span: Span, text: impl Into<String>) -> Diagnostic {
    Diagnostic::error("LIBRAR", id, span, text)
}

#[cfg(test)]
mod tests {
    use super::without_comment;

    #[test]
    fn only_a_true_comment_is_dropped() {
        for (line, kept) in [
            ("MOVL R0,R1 ; copy; twice", "MOVL R0,R1 "),
            ("; all of it", ""),
            (".ASCII /a;b/<13>\"c;d\" ; two strings", ".ASCII /a;b/<13>\"c;d\" "),
            ("L: .asciz |<;| ; odd", "L: .asciz |<;| "),
            (".IIF NB X, .ASCID ?;? ;x", ".IIF NB X, .ASCID ?;? "),
            ("SAY <a;<b>;c> ; nested", "SAY <a;<b>;c> "),
            ("CMPB #^A/;/,R0 ; a semicolon?", "CMPB #^A/;/,R0 "),
            ("SAY ^%a;b% ;x", "SAY ^%a;b% "),
            ("PUSHR #^M<R2> ;x", "PUSHR #^M<R2> "),
            ("DIVL #^X10/2,R0 ; a/b", "DIVL #^X10/2,R0 "),
            (".ERROR ; too many arguments", ".ERROR ; too many arguments"),
            (".ASCII /open; string", ".ASCII /open; string"),
        ] {
            assert_eq!(without_comment(line), kept);
        }
    }
}
