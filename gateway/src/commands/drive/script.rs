//! Reads a script's steps. All of it is checked before the host is called.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use goldkey_client::drive::{Condition, Region};
use goldkey_termdb::Key;

use super::arguments::seconds;
use super::conditions::{self, Area};
use super::words::Words;
use super::{Failure, Password};
use crate::error::Error;

const VERSION: u32 = 1;
const MOST_REPEATS: usize = 10_000;
const MOST_ERRORS_SHOWN: usize = 50;
const STEPS: &[&str] = &[
    "wait", "expect", "type", "key", "password", "screen", "print", "save", "timeout", "resize",
    "break", "barriers", "version",
];

#[derive(Clone, Copy)]
pub enum Verb {
    Wait,
    Expect,
}

#[derive(Clone, Copy)]
pub enum Format {
    Text,
    Json,
    Svg,
}

pub enum Step {
    Ready,
    End,
    Exit(i32),
    Check(Verb, Condition),
    Snapshot(Verb, PathBuf, Area),
    Type(String),
    Password(Password),
    /// Each name, and how often it is pressed.
    Keys(Vec<(String, usize)>),
    Screen(Format),
    PrintFields,
    PrintField(String),
    PrintMessage,
    PrintRegion(Region),
    Save(Format, PathBuf),
    Timeout(Duration),
    Resize(u16, u16),
    Break,
    BarriersOff,
}

pub struct Line<'a> {
    pub number: usize,
    text: &'a str,
}

impl Line<'_> {
    /// Nothing, if it may hold a password.
    pub fn shown(&self) -> Option<String> {
        let text = self.text.trim();
        let first = text.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        let first = first.to_lowercase();
        let is_password =
            first == "password" || goldkey_engine::source::closest(&first, ["password"]).is_some();
        (!is_password).then(|| format!("{text:.200}").replace(char::is_control, " "))
    }
}

/// Shows every error. Files that the script names are in `folder`.
pub fn parse<'a>(name: &str, text: &'a str, folder: &Path) -> Result<Vec<(Line<'a>, Step)>, Error> {
    let (mut steps, mut errors) = (Vec::new(), 0);
    for (number, text) in (1..).zip(text.lines()) {
        let line = Line { number, text };
        match read_line(text, folder) {
            Ok(step) => steps.extend(step.map(|step| (line, step))),
            Err(_) if errors >= MOST_ERRORS_SHOWN => errors += 1,
            Err(why) => {
                errors += 1;
                let why = match line.shown() {
                    Some(_) => why.replace(char::is_control, "?"),
                    None => {
                        r#"write password env NAME, password file "FILE" or password "TEXT""#.into()
                    }
                };
                let _ = writeln!(std::io::stderr(), "{}", Failure::new(why).at(name, &line));
            }
        }
    }
    match errors {
        0 if steps.is_empty() => Err(Box::new(Failure::new(format!("{name} has no steps"))).into()),
        0 => Ok(steps),
        _ => Err(Error::Faulty { what: name.into(), errors }),
    }
}

fn read_line(line: &str, folder: &Path) -> Result<Option<Step>, String> {
    let words = &mut Words::split(line)?;
    if words.is_empty() {
        return Ok(None);
    }
    if words.take("sleep") {
        return Err("there is no sleep; wait for what the host will show, or `wait ready`".into());
    }
    let file = |words: &mut Words| words.name("a file's name").map(|name| folder.join(name));
    let step = match words.keyword("a step", STEPS)? {
        verb @ ("wait" | "expect") => {
            let verb = if verb == "wait" { Verb::Wait } else { Verb::Expect };
            match () {
                () if words.take("ready") => Step::Ready,
                () if words.take("end") => Step::End,
                () if words.take("exit") => Step::Exit(words.number("an exit status")?),
                () if words.take("snapshot") => {
                    Step::Snapshot(verb, file(words)?, Area::read(words)?)
                }
                () => Step::Check(
                    verb,
                    conditions::read(words, &["ready", "end", "exit", "snapshot"])?,
                ),
            }
        }
        "type" => Step::Type(words.text()?),
        "key" => Step::Keys(read_keys(words)?),
        "password" if words.take("env") => {
            Step::Password(Password::Variable(words.name("a name")?))
        }
        "password" if words.take("file") => Step::Password(Password::File(file(words)?)),
        "password" => Step::Password(Password::Written(words.text()?)),
        "screen" => Step::Screen(if words.take("json") { Format::Json } else { Format::Text }),
        "print" => match words.keyword("what to print", &["field", "fields", "message", "text"])? {
            "field" => Step::PrintField(words.name("a field's name")?),
            "fields" => Step::PrintFields,
            "message" => Step::PrintMessage,
            _ => Step::PrintRegion(if words.take("in") { words.region()? } else { Region::ALL }),
        },
        "save" => {
            let path = file(words)?;
            Step::Save(format_of(&path)?, path)
        }
        "timeout" => Step::Timeout(seconds(&words.name("a number of seconds")?)?),
        "resize" => {
            words.pair("rows and columns, as in 24,132").map(|(r, c)| Step::Resize(r, c))?
        }
        "break" => Step::Break,
        "barriers" => words.keyword("a setting", &["off"]).map(|_| Step::BarriersOff)?,
        _ => {
            return match words.number("a version's number")? {
                VERSION => words.finish().map(|()| None),
                other => {
                    Err(format!("this Goldkey reads scripts of version {VERSION}, not {other}"))
                }
            };
        }
    };
    words.finish().map(|()| Some(step))
}

fn format_of(path: &Path) -> Result<Format, String> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("txt") => Ok(Format::Text),
        Some("json") => Ok(Format::Json),
        Some("svg") => Ok(Format::Svg),
        _ => Err("the file's name must end in .svg, .txt or .json".into()),
    }
}

fn read_keys(words: &mut Words) -> Result<Vec<(String, usize)>, String> {
    let mut keys = Vec::new();
    while keys.is_empty() || !words.is_empty() {
        let word = words.name("a key")?;
        let repeated = word.split_once('*').and_then(|(n, name)| Some((name, n.parse().ok()?)));
        let (name, times) = repeated.unwrap_or((&word, 1));
        if !(1..=MOST_REPEATS).contains(&times) {
            return Err(format!("a key can be repeated 1 to {MOST_REPEATS} times"));
        }
        let key = if name.eq_ignore_ascii_case("GOLD") { Ok(Key::Pf(1)) } else { name.parse() };
        keys.push((key.map_err(|error| error.to_string())?.to_string(), times));
    }
    Ok(keys)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const PIECES: &[&str] = &[
        "wait ", "expect ", "key ", "type ", "text ", "pattern ", "no ", "or ", "in ", "at ", "\"",
        "'", "\\", "\\x", "\\u{", "}", "é", "端", "“", "#", "5", "65535", ",", "-", "*", " ", "(",
    ];

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn any_line_is_read_or_explained(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..10)) {
            for start in ["", "type \"", "expect text \"", "key "] {
                let read = read_line(&format!("{start}{}", pieces.concat()), Path::new(""));
                prop_assert!(read.err().is_none_or(|why| !why.is_empty()));
            }
        }

        #[test]
        fn any_text_can_be_written_in_quotes(text in prop::collection::vec(any::<char>(), 0..8)) {
            let escape = |c: &char| match c {
                '"' | '\\' => format!("\\{c}"),
                _ if c.is_control() => c.escape_unicode().to_string(),
                _ => c.to_string(),
            };
            let line = format!("type \"{}\" # note", String::from_iter(text.iter().map(escape)));
            let Ok(Some(Step::Type(read))) = read_line(&line, Path::new("")) else { panic!("{line}") };
            prop_assert_eq!(read, String::from_iter(text));
        }
    }
}
