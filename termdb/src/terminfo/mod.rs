//! Makes a definition from the system's terminfo.

mod expand;

use std::sync::Arc;

pub(crate) use expand::expand;
use terminfo_lean::parse::Terminfo;

use crate::colour::Palette;
use crate::definition::{
    Action, LONGEST_FILL, Sequence, Utf8, Wrap, is_usable_key, seven_bit_form,
};
use crate::{Definition, Key, Size, text};

/// Where an action is listed twice, the later capability is preferred.
pub(crate) const CAPABILITIES: &[(&str, Action)] = &[
    ("bel", Action::Bell),
    ("cup", Action::Move),
    ("home", Action::Home),
    ("cr", Action::Return),
    ("cuu1", Action::Up),
    ("cud1", Action::Down),
    ("cub1", Action::Left),
    ("cuf1", Action::Right),
    ("cuu", Action::UpBy),
    ("cud", Action::DownBy),
    ("cub", Action::LeftBy),
    ("cuf", Action::RightBy),
    ("clear", Action::Clear),
    ("ed", Action::EraseBelow),
    ("el", Action::EraseRight),
    ("el1", Action::EraseLeft),
    ("ech", Action::EraseCharacters),
    ("csr", Action::Region),
    ("ind", Action::ScrollUp),
    ("ri", Action::ScrollDown),
    ("sgr0", Action::Plain),
    ("bold", Action::Bold),
    ("smul", Action::Underline),
    ("blink", Action::Blink),
    ("smso", Action::Reverse),
    ("rev", Action::Reverse),
    ("smacs", Action::GraphicsOn),
    ("rmacs", Action::GraphicsOff),
    ("smam", Action::WrapOn),
    ("rmam", Action::WrapOff),
    ("cnorm", Action::CursorOn),
    ("civis", Action::CursorOff),
];

const KEYS: &[(&str, Key, &str)] = &[
    ("kcuu1", Key::Up, "Up"),
    ("kcud1", Key::Down, "Down"),
    ("kcub1", Key::Left, "Left"),
    ("kcuf1", Key::Right, "Right"),
    ("khome", Key::Home, "Home"),
    ("kend", Key::End, "End"),
    ("kcbt", Key::BackTab, "Shift-Tab"),
    ("kent", Key::Enter, "keypad Enter"),
    ("kfnd", Key::Find, "Find"),
    ("kich1", Key::Insert, "Insert"),
    ("kdch1", Key::Remove, "Delete"),
    ("kslt", Key::Select, "Select"),
    ("kpp", Key::PrevScreen, "Page Up"),
    ("knp", Key::NextScreen, "Page Down"),
    ("khlp", Key::HELP, "Help"),
    ("krdo", Key::DO, "Do"),
];

pub(crate) fn load(name: &str, common: &Definition) -> Option<Definition> {
    convert(name, &terminfo_lean::parse::parse(&read(name)?).ok()?, common).ok()
}

/// A compiled entry. `name` must be a valid name, as it becomes part of a path.
pub(crate) fn read(name: &str) -> Option<Vec<u8>> {
    let locate = terminfo_lean::locate::locate;
    let path = locate(name.to_owned()).or_else(|_| locate(name.to_ascii_lowercase())).ok()?;
    std::fs::read(path).ok()
}

/// An ANSI terminal also gets the keys of `common`, because terminfo lists only one of the two
/// forms that each can take.
pub(crate) fn convert(
    name: &str,
    entry: &Terminfo,
    common: &Definition,
) -> Result<Definition, &'static str> {
    let has = |flag| entry.booleans.contains(flag);
    let number = |name| entry.numbers.get(name).map(|number| number.unsigned_abs());
    // Overstriking, and Hazeltine's use of `~` as an escape, would make text unsafe to send.
    if ["gn", "hc", "os", "hz"].into_iter().any(has) {
        return Err("it is generic, prints, overstrikes or cannot show ~ (gn, hc, os or hz)");
    }
    let is_ansi = seven_bit_form(&string(entry, "cup")).starts_with(b"\x1b[");
    let is_emulator = is_ansi && number("colors").is_some();

    let mut definition = Definition::empty();
    definition.identity.name = name.to_ascii_lowercase();
    definition.identity.description = "From the system's terminfo".into();
    let properties = &mut definition.properties;
    properties.size = Size::reported(number("lines").unwrap_or(24), number("cols").unwrap_or(80))
        .ok_or("it has no lines or no columns")?;
    properties.wide_rows =
        (is_emulator || properties.size.columns >= 132).then_some(properties.size.rows);
    properties.follows_window = is_emulator;
    properties.utf8 = if is_emulator { Utf8::Hinted } else { Utf8::Never };
    properties.backspace_erases = is_emulator || string(entry, "kbs") == b"\x08";
    properties.moves_in_video = has("msgr");
    properties.wrap = match (has("am"), has("xenl")) {
        (false, _) => Wrap::Never,
        (true, false) => Wrap::Immediate,
        (true, true) => Wrap::Deferred,
    };

    add_sequences(&mut definition, entry);
    if string(entry, "setaf").starts_with(b"\x1b[") && definition.can(Action::Plain) {
        definition.properties.colours = match number("colors") {
            Some(256) => Palette::Indexed,
            Some(16) => Palette::Sixteen,
            Some(8..) => Palette::Eight,
            _ => Palette::None,
        };
    }
    if is_ansi {
        definition.keys.clone_from(&common.keys);
    }
    if is_ansi && definition.can(Action::Region) {
        // Unlike margins at the first and last rows, this is right in a window of unknown height.
        definition.sequences[Action::RegionOff as usize] =
            Some(Sequence::literal(b"\x1b[r".into()));
    }
    add_keys(&mut definition, entry);
    let labels = Arc::make_mut(&mut definition.labels);
    labels.extend([(Key::TAB, "Tab".into()), (Key::RETURN, "Return".into())]);
    labels.insert(Key::Delete, if is_emulator { "Backspace" } else { "DEL" }.into());
    (definition.can(Action::Move) && definition.can(Action::Clear))
        .then_some(definition)
        .ok_or("it must be able to address the cursor and clear the screen (cup and clear)")
}

fn add_sequences(definition: &mut Definition, entry: &Terminfo) {
    for (capability, action) in CAPABILITIES {
        let Some(padded) = entry.strings.get(capability) else { continue };
        let (bytes, milliseconds) = without_padding(padded, definition.properties.size.rows);
        definition.fill[*action as usize] = (milliseconds > 0).then_some(milliseconds);
        definition.sequences[*action as usize] = match action.parameters() {
            _ if bytes.is_empty() => None,
            [] => Some(Sequence::literal(bytes)),
            _ => Some(Sequence::Terminfo(bytes)),
        };
    }
    let start = [string(entry, "enacs"), string(entry, "smkx")].concat();
    for (action, bytes) in [(Action::Start, start), (Action::Finish, string(entry, "rmkx"))] {
        definition.sequences[action as usize] =
            (!bytes.is_empty()).then(|| Sequence::literal(bytes));
    }

    let mut unusable = Vec::new();
    if entry.numbers.contains_key("xmc") || entry.booleans.contains("xhp") {
        // Attributes that take up a cell, or that stay behind when it is overwritten.
        unusable.extend([Action::Bold, Action::Underline, Action::Blink, Action::Reverse]);
    }
    if entry.booleans.contains("da") || entry.booleans.contains("db") {
        // Scrolling would bring back old lines rather than blank ones.
        unusable.extend([Action::ScrollUp, Action::ScrollDown]);
    }
    let lacks_partner = |action: &&Action| action.needs().is_some_and(|a| !definition.can(a));
    unusable.extend(Action::ALL.iter().filter(lacks_partner));
    for action in unusable {
        definition.sequences[action as usize] = None;
    }

    for pair in string(entry, "acsc").chunks_exact(2) {
        let glyph = text::special_graphic(pair[0].into());
        // Terminfo gives `h` and `i` meanings of its own.
        if !glyph.is_ascii() && !b"hi".contains(&pair[0]) && !char::from(pair[1]).is_control() {
            definition.graphics.insert(glyph, pair[1]);
        }
    }
}

/// Each with its key and its label.
pub(crate) fn key_capabilities() -> impl Iterator<Item = (String, Key, String)> {
    let named = KEYS.iter().map(|(name, key, label)| (name.to_string(), *key, label.to_string()));
    let numbered = (1..=20)
        .map(|n| (format!("kf{n}"), if n <= 4 { Key::Pf(n) } else { Key::F(n) }, format!("F{n}")));
    named.chain(numbered)
}

fn add_keys(definition: &mut Definition, entry: &Terminfo) {
    for (capability, key, label) in key_capabilities() {
        let sent = seven_bit_form(&string(entry, &capability));
        if is_usable_key(&sent) && *definition.keys.entry(sent).or_insert(key) == key {
            Arc::make_mut(&mut definition.labels).entry(key).or_insert(label);
        }
    }
}

/// A capability without its padding; empty if there is none.
pub(crate) fn string(entry: &Terminfo, capability: &str) -> Vec<u8> {
    entry.strings.get(capability).map_or(Vec::new(), |padded| without_padding(padded, 1).0)
}

/// Takes out each `$<5>`, and adds up the milliseconds. `$<5*>` is for each of `rows`.
fn without_padding(mut padded: &[u8], rows: u16) -> (Vec<u8>, u16) {
    let (mut bytes, mut total) = (Vec::new(), 0.0);
    while let [first, rest @ ..] = padded {
        let delay = padded.strip_prefix(b"$<").and_then(|inside| {
            let end = inside.iter().position(|byte| *byte == b'>')?;
            let text = str::from_utf8(&inside[..end]).ok()?;
            let each: f32 = text.trim_end_matches(['*', '/']).parse().ok()?;
            Some((
                if text.contains('*') { each * f32::from(rows) } else { each },
                &inside[end + 1..],
            ))
        });
        match delay {
            Some((milliseconds, after)) => (total, padded) = (total + milliseconds, after),
            None => {
                bytes.push(*first);
                padded = rest;
            }
        }
    }
    (bytes, (total.ceil() as u16).min(LONGEST_FILL))
}

#[cfg(test)]
mod tests {
    use std::time::Instant;

    use super::*;
    use crate::{Catalog, Link, LinkSettings, Position, Screen, Video};

    fn converted(
        flags: &[&'static str],
        strings: &[(&'static str, &'static str)],
    ) -> Option<Definition> {
        // The header of a compiled entry with nothing in it.
        let mut entry = terminfo_lean::parse::parse(b"\x1a\x01\0\0\0\0\0\0\0\0\0\0").unwrap();
        entry.booleans.extend(flags);
        entry.strings.extend(strings.iter().map(|(name, text)| (*name, text.as_bytes())));
        convert("test", &entry, &Catalog::built_in().fallback()).ok()
    }

    const PADDED: &[(&str, &str)] = &[
        ("cup", "\x1b=%p1%' '%+%c%p2%' '%+%c$<5>"),
        ("clear", "\x1a$<0.5*/>"),
        ("kf1", "\x01@\r"),
    ];

    #[test]
    fn padding_becomes_fill_or_nothing_but_never_text() {
        let sent = |baud| {
            let settings = LinkSettings { baud, ..Default::default() };
            let mut link = Link::new(Arc::new(converted(&[], PADDED).unwrap()), settings);
            let mut screen = Screen::new(Size::STANDARD);
            screen.cursor.column = screen.put(Position::new(0, 33), 'x', Video::BOLD);
            link.show(screen);
            link.pending(Instant::now()).to_vec()
        };
        assert_eq!(sent(None), b"\x1a\x1b= Ax");
        assert_eq!(sent(Some(4800))[..8], *b"\x1a\0\0\0\0\0\0\x1b");
    }

    #[test]
    fn an_entry_reads_back_from_its_own_source() {
        let definition = converted(&["am"], PADDED).unwrap();
        let catalog = Catalog::with_site(&[("copy".into(), definition.to_source())]).unwrap();
        assert_eq!(*catalog.find("test").unwrap(), definition);
    }

    #[test]
    fn a_printer_or_a_terminal_without_addressing_is_refused() {
        assert_eq!(converted(&["hc"], PADDED), None);
        assert_eq!(converted(&[], &PADDED[1..]), None);
    }

    #[test]
    fn a_keypad_key_is_not_taken_for_a_function_key() {
        let strings = [("cup", "\x1b[%i%p1%d;%p2%dH"), ("clear", "\x0c"), ("kf5", "\x1bOt")];
        let definition = converted(&[], &strings).unwrap();
        assert_eq!(definition.keys[&b"\x1bOt"[..]], Key::Keypad('4'));
        assert_eq!(definition.labels.get(&Key::F(5)), None);
    }
}
