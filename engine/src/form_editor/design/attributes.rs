//! A field's attributes, written as the fewest words that differ from the defaults in force.

use crate::form::{Attributes, CharacterSet};
use crate::form_editor::source::{Statement, spell};

pub struct Flag {
    pub on: &'static str,
    off: &'static str,
    pub of: fn(&mut Attributes) -> &mut bool,
}

pub const FLAGS: [Flag; 10] = [
    Flag { on: "AUTOTAB", off: "NOAUTOTAB", of: |it| &mut it.autotab },
    Flag { on: "DISPLAY_ONLY", off: "NODISPLAY_ONLY", of: |it| &mut it.display_only },
    Flag { on: "FIXED_DECIMAL", off: "NOFIXED_DECIMAL", of: |it| &mut it.fixed_decimal },
    Flag { on: "MUST_FILL", off: "NOMUST_FILL", of: |it| &mut it.must_fill },
    Flag { on: "NOECHO", off: "ECHO", of: |it| &mut it.hidden },
    Flag { on: "RESPONSE_REQUIRED", off: "NORESPONSE_REQUIRED", of: |it| &mut it.required },
    Flag { on: "RIGHT_JUSTIFIED", off: "LEFT_JUSTIFIED", of: |it| &mut it.right_justified },
    Flag { on: "SUPPRESS", off: "NOSUPPRESS", of: |it| &mut it.suppress_zeros },
    Flag { on: "UPPERCASE", off: "NOUPPERCASE", of: |it| &mut it.uppercase },
    Flag { on: "ZERO_FILL", off: "BLANK_FILL", of: |it| &mut it.zero_fill },
];

impl Flag {
    pub fn is_set(&self, mut attributes: Attributes) -> bool {
        *(self.of)(&mut attributes)
    }
}

/// Rewrites those attributes of `field` in which `wanted` differs from `had`.
pub fn write(field: &mut Statement, wanted: Attributes, had: Attributes, usual: Attributes) {
    for flag in FLAGS.iter().filter(|flag| flag.is_set(wanted) != flag.is_set(had)) {
        field.remove(&[flag.on, flag.off]);
        if flag.is_set(wanted) != flag.is_set(usual) {
            field.push(if flag.is_set(wanted) { flag.on } else { flag.off }.into());
        }
    }
    for (video, word) in spell::VIDEO {
        let on = wanted.video.contains(video);
        if on != had.video.contains(video) {
            let short = word.trim_end_matches("ING");
            field.remove(&[word, short, &format!("NO{word}"), &format!("NO{short}")]);
            spell::video(usual.video.with(video, on), usual.video).for_each(|it| field.push(it));
        }
    }
    if wanted.clear_character != had.clear_character {
        let clear = spell::quoted(&wanted.clear_character.unwrap_or(' ').to_string());
        let differs = wanted.clear_character != usual.clear_character;
        field.set("CLEAR_CHARACTER", differs.then_some(&clear));
    }
    if wanted.character_set != had.character_set {
        let set = match wanted.character_set.unwrap_or_default() {
            CharacterSet::Us => "US",
            CharacterSet::Uk => "UK",
            CharacterSet::Rule => "RULE",
        };
        field.set("CHARACTER_SET", Some(set));
    }
}
