//! Tells what a client knows of its terminal from the values it sends when it knows nothing.

const LONGEST_TERMINAL_NAME: usize = 64;

pub(crate) fn terminal(name: &str) -> Option<String> {
    let usable = (1..=LONGEST_TERMINAL_NAME).contains(&name.len())
        && !name.contains(char::is_control)
        && !name.eq_ignore_ascii_case("unknown");
    usable.then(|| name.to_owned())
}

pub(crate) fn window(rows: u32, columns: u32) -> Option<(u32, u32)> {
    (rows != 0 || columns != 0).then_some((rows, columns))
}

/// 0 and 255 each mean "no such character", on Linux and in RFC 4254 section 8.
pub(crate) fn erase(code: u32) -> Option<u8> {
    u8::try_from(code).ok().filter(|code| !matches!(code, 0 | 255))
}

/// 38400 is what a pseudo-terminal, which has no speed, reports.
pub(crate) fn baud(speed: u32) -> Option<u32> {
    (!matches!(speed, 0 | 38_400)).then_some(speed)
}

/// The evidence for and against UTF-8. A locale that names no character set, such as `C`, and a
/// clear IUTF8 flag are what an unconfigured system sends, so they count for nothing.
#[derive(Default)]
pub(crate) struct Encoding {
    /// For each of `VARIABLES` that is set, what it says.
    locales: [Option<Option<bool>>; 3],
    pub(crate) iutf8: bool,
}

impl Encoding {
    /// In order of precedence.
    pub(crate) const VARIABLES: [&str; 3] = ["LC_ALL", "LC_CTYPE", "LANG"];

    /// Whether the variable is one that matters.
    pub(crate) fn note(&mut self, variable: &str, locale: &str) -> bool {
        let Some(rank) = Self::VARIABLES.iter().position(|name| *name == variable) else {
            return false;
        };
        self.locales[rank] = (!locale.is_empty()).then(|| names_utf8(locale));
        true
    }

    pub(crate) fn utf8(&self) -> Option<bool> {
        let from_locale = self.locales.iter().find_map(|locale| *locale).flatten();
        from_locale.or(self.iutf8.then_some(true))
    }
}

/// Reads `language_TERRITORY.codeset@modifier`, or the bare `UTF-8` of macOS.
fn names_utf8(locale: &str) -> Option<bool> {
    let is_utf8 = |set: &str| set.eq_ignore_ascii_case("utf-8") || set.eq_ignore_ascii_case("utf8");
    let locale = locale.split_once('@').map_or(locale, |(locale, _)| locale);
    match locale.split_once('.') {
        Some((_, codeset)) => Some(is_utf8(codeset)),
        None => is_utf8(locale).then_some(true),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn utf8(iutf8: bool, variables: &[(&str, &str)]) -> Option<bool> {
        let mut encoding = Encoding { iutf8, ..Encoding::default() };
        for (variable, locale) in variables {
            encoding.note(variable, locale);
        }
        encoding.utf8()
    }

    #[test]
    fn values_that_say_nothing_are_not_passed_on() {
        for name in ["", "UNKNOWN", "vt100\x1b[2J", &"x".repeat(65)] {
            assert_eq!(terminal(name), None);
        }
        assert_eq!(
            (window(0, 0), erase(255), erase(0x17F), baud(38_400)),
            (None, None, None, None)
        );
    }

    #[test]
    fn only_positive_evidence_gives_a_hint() {
        assert_eq!(utf8(false, &[]), None);
        assert_eq!(utf8(false, &[("LANG", "C"), ("LC_TIME", "de_DE.UTF-8")]), None);
        assert_eq!(utf8(true, &[("LANG", "C")]), Some(true));
        assert_eq!(utf8(false, &[("LANG", "sr_RS.utf8@latin")]), Some(true));
        assert_eq!(utf8(false, &[("LC_CTYPE", "UTF-8")]), Some(true));
        assert_eq!(utf8(true, &[("LANG", "de_DE.ISO-8859-1")]), Some(false));
    }

    #[test]
    fn the_first_variable_that_is_set_decides() {
        assert_eq!(utf8(false, &[("LC_ALL", "C"), ("LANG", "C.UTF-8")]), None);
        assert_eq!(utf8(false, &[("LC_ALL", ""), ("LANG", "C.UTF-8")]), Some(true));
    }
}
