//! What a definition tells Screen Formatting: which key stands for each trigger, and how each
//! logical attribute looks.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::Definition;
use crate::{Key, Video};

/// NOS/VE's names. Each of these, and `f1` to `f16`, has a shifted twin that ends in `_s`.
pub(crate) const STANDARD_TRIGGERS: [&str; 10] =
    ["next", "help", "stop", "back", "up", "down", "fwd", "bkw", "edit", "data"];
pub(crate) const COLOURS: [&str; 8] =
    ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
const USUAL_LOOKS: [(&str, Video); 6] = [
    ("low_intensity", Video::PLAIN),
    ("italic", Video::UNDERLINE),
    ("title", Video::BOLD),
    ("input", Video::UNDERLINE),
    ("error", Video::REVERSE),
    ("message", Video::BOLD),
];

/// Video, and perhaps some of ECMA-48's eight colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Look {
    pub video: Video,
    pub foreground: Option<u8>,
    pub background: Option<u8>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Conventions {
    pub(crate) triggers: Arc<BTreeMap<String, Key>>,
    pub(crate) looks: Arc<BTreeMap<String, Look>>,
    /// The attributes that the terminal can show.
    pub video: Video,
    pub colour: bool,
}

impl Conventions {
    /// A definition that names no keys has each function key under its own number.
    pub fn key(&self, trigger: &str) -> Option<Key> {
        match trigger {
            _ if !self.triggers.is_empty() => self.triggers.get(trigger).copied(),
            "next" => Some(Key::RETURN),
            "help" => Some(Key::Pf(2)),
            "fwd" => Some(Key::NextScreen),
            "bkw" => Some(Key::PrevScreen),
            _ => trigger.parse().ok().filter(|key| matches!(key, Key::F(_))),
        }
    }

    pub fn look(&self, attribute: &str) -> Look {
        let usual = USUAL_LOOKS.iter().find(|(name, _)| *name == attribute);
        let usual = Look { video: usual.map_or(Video::PLAIN, |it| it.1), ..Look::default() };
        self.looks.get(attribute).copied().unwrap_or(usual)
    }
}

impl Definition {
    pub fn conventions(&self) -> Conventions {
        let all = Video::NAMES.iter().fold(Video::PLAIN, |all, (_, one)| all | *one);
        Conventions {
            triggers: self.triggers.clone(),
            looks: self.looks.clone(),
            video: all.without(crate::device::missing_video(self)),
            colour: self.has_colour(),
        }
    }
}

pub(super) fn trigger(name: &str) -> Result<String, String> {
    let unshifted = name.strip_suffix("_s").unwrap_or(name);
    let is_function = (1..=16).any(|number| unshifted == format!("f{number}"));
    if is_function || STANDARD_TRIGGERS.contains(&unshifted) || ["undo", "redo"].contains(&name) {
        return Ok(name.into());
    }
    let known = STANDARD_TRIGGERS.join(", ");
    Err(format!("unknown trigger; use {known} or f1 to f16, each perhaps with _s; undo; or redo"))
}

pub(super) fn attribute(name: &str) -> Result<String, String> {
    let is_users = (1..=10).any(|number| name == format!("user_attribute_{number}"));
    if is_users || USUAL_LOOKS.iter().any(|(known, _)| *known == name) {
        return Ok(name.into());
    }
    let known = USUAL_LOOKS.map(|(known, _)| known).join(", ");
    Err(format!("unknown attribute; use {known}, or user_attribute_1 to user_attribute_10"))
}

impl FromStr for Look {
    type Err = String;

    fn from_str(text: &str) -> Result<Look, String> {
        let colour = |name: &str| (0..).zip(COLOURS).find(|it| it.1 == name).map(|it| it.0);
        let mut look = Look::default();
        for word in text.to_ascii_lowercase().split_whitespace() {
            if let Some((_, video)) = Video::NAMES.iter().find(|(name, _)| *name == word) {
                look.video = look.video | *video;
            } else if let Some(background) = word.strip_prefix("on-").and_then(colour) {
                look.background = Some(background);
            } else {
                look.foreground = Some(colour(word).ok_or(format!(
                    "{word:?} is not bold, underline, blink, reverse, or a colour such as red or on-blue"
                ))?);
            }
        }
        Ok(look)
    }
}

impl fmt::Display for Look {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let video =
            Video::NAMES.iter().filter(|(_, one)| self.video.contains(*one)).map(|it| it.0.into());
        let colours = [("", self.foreground), ("on-", self.background)].into_iter();
        let colours =
            colours.filter_map(|(on, it)| Some(format!("{on}{}", COLOURS.get(usize::from(it?))?)));
        f.write_str(&video.chain(colours).collect::<Vec<String>>().join(" "))
    }
}
