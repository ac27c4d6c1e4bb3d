//! The source that NOS/VE's DEFINE_TERMINAL compiles.

mod keys;
mod looks;
mod source;

use std::collections::HashSet;

use self::source::Statement;
use super::{Import, ImportError, NO_USE, at};
use crate::definition::{Action, Part, Sequence, Wrap};
use crate::{Definition, Size};

type Outcome<T = ()> = Result<T, ImportError>;

/// Where an action is listed twice, the first that the terminal has is taken.
const SEQUENCES: &[(&str, Action)] = &[
    ("bell_nak", Action::Bell),
    ("bell_ack", Action::Bell),
    ("return", Action::Return),
    ("cursor_up", Action::Up),
    ("cursor_down", Action::Down),
    ("cursor_left", Action::Left),
    ("cursor_right", Action::Right),
    ("erase_end_of_page", Action::EraseBelow),
    ("erase_end_of_line", Action::EraseRight),
];

struct Converter<'a> {
    statements: &'a [Statement],
    /// The statements that were carried over, or that are already listed as left out.
    settled: HashSet<&'a str>,
    import: Import,
}

pub fn import(text: &str) -> Outcome<Import> {
    let statements = source::statements(text)?;
    let import = Import::new(Definition::empty());
    let mut converter = Converter { statements: &statements, settled: HashSet::new(), import };
    converter.addressing()?;
    converter.screen()?;
    converter.looks()?;
    converter.lines()?;
    converter.keys()?;
    let model = converter.take("model_name").map(|it| it.bytes("value")).transpose()?;
    let model = String::from_utf8_lossy(&model.unwrap_or_default()).trim().to_ascii_lowercase();
    for statement in statements.iter().filter(|it| !it.is_empty()) {
        converter.leave_out(&statement.name, NO_USE);
    }
    let identity = &mut converter.import.definition.identity;
    (identity.name, identity.description) = (model, "From a NOS/VE terminal definition".into());
    Ok(converter.import)
}

impl<'a> Converter<'a> {
    /// A later statement replaces an earlier one.
    fn find(&self, name: &str) -> Option<&'a Statement> {
        self.statements.iter().rfind(|statement| statement.name == name)
    }

    fn take(&mut self, name: &str) -> Option<&'a Statement> {
        self.find(name).inspect(|statement| _ = self.settled.insert(&statement.name))
    }

    /// What the statement sends to the terminal, which may be nothing.
    fn output(&self, name: &str) -> Outcome<Vec<u8>> {
        self.find(name).map_or(Ok(Vec::new()), |statement| statement.bytes("out"))
    }

    fn take_output(&mut self, name: &str) -> Outcome<Vec<u8>> {
        self.take(name);
        self.output(name)
    }

    fn take_flag(&mut self, name: &str, usual: bool) -> Outcome<bool> {
        let Some(statement) = self.take(name) else { return Ok(usual) };
        match statement.word("value") {
            Some("true" | "yes" | "on") => Ok(true),
            Some("false" | "no" | "off") => Ok(false),
            _ => Err(at(statement.line, "its value must be TRUE or FALSE")),
        }
    }

    fn leave_out(&mut self, name: &'a str, reason: &'static str) {
        if self.settled.insert(name) {
            self.import.leave_out(name, reason);
        }
    }

    fn set(&mut self, action: Action, bytes: Vec<u8>) {
        self.import.definition.sequences[action as usize] =
            (!bytes.is_empty()).then(|| Sequence::literal(bytes));
    }

    fn addressing(&mut self) -> Outcome {
        let missing = "it is not terminfo, and has no cursor_pos_encoding, as a NOS/VE terminal \
            definition must";
        let encoding = self.take("cursor_pos_encoding");
        let encoding = encoding.ok_or_else(|| ImportError::Unusable(missing.into()))?;
        let wrong = |problem: &str| at(encoding.line, problem);
        let as_byte = match encoding.word("type") {
            Some("ansi_cursor") => false,
            Some("binary_cursor" | "cdc721_cursor") => true,
            _ => {
                return Err(wrong("only ansi_cursor, binary_cursor and cdc721_cursor can be used"));
            }
        };
        let bias = u8::try_from(encoding.number("bias")?.unwrap_or(0));
        // Decimal positions count from 1, though a source may give their bias as 0.
        let offset = bias.map_err(|_| wrong("bias must be from 0 to 255"))?.max(u8::from(!as_byte));
        let order = if self.take_flag("cursor_pos_column_first", false)? { [1, 0] } else { [0, 1] };
        let first = self.take_output("cursor_pos_begin")?;
        if first.is_empty() {
            return Err(wrong("cursor_pos_begin is missing, so the cursor cannot be addressed"));
        }
        let (mut parts, mut is_padded) = (vec![Part::Bytes(first)], false);
        let mut digits = [0; 2];
        for (index, after) in order.into_iter().zip(["cursor_pos_second", "cursor_pos_third"]) {
            let length = self.take(["cursor_pos_row_length", "cursor_pos_column_length"][index]);
            let length = length.map(|it| it.number("value")).transpose()?.flatten();
            digits[index] = length.unwrap_or(0).clamp(0, 9);
            is_padded |= digits[index] > 0 && !as_byte;
            parts.push(Part::Parameter { index, offset, as_byte });
            parts.push(Part::Bytes(self.take_output(after)?));
        }
        let in_terminfo = |part: &Part| match part {
            Part::Bytes(bytes) => {
                bytes.iter().flat_map(|it| vec![*it; 1 + usize::from(*it == b'%')]).collect()
            }
            Part::Parameter { index, .. } => {
                let width = Some(digits[*index]).filter(|it| *it > 0).map(|it| format!("0{it}"));
                format!("%p{}%{{{offset}}}%+%{}d", index + 1, width.unwrap_or_default())
                    .into_bytes()
            }
        };
        self.import.definition.sequences[Action::Move as usize] = Some(match is_padded {
            true => Sequence::Terminfo(parts.iter().flat_map(in_terminfo).collect()),
            false => Sequence::Parts(parts),
        });
        Ok(())
    }

    fn screen(&mut self) -> Outcome {
        for (name, action) in SEQUENCES {
            if !self.import.definition.can(*action) {
                let bytes = self.take_output(name)?;
                self.set(*action, bytes);
            }
        }
        let is_home_at_top = self.take_flag("home_at_top", true)?;
        if is_home_at_top {
            let home = self.take_output("cursor_home")?;
            self.set(Action::Home, home);
        }
        self.clearing(is_home_at_top)?;
        let stops = ["char_past_right", "char_past_last_position"]
            .map(|name| self.take(name).and_then(|it| it.word("type")) == Some("stop_next"));
        self.import.definition.properties.wrap =
            if stops == [true; 2] { Wrap::Never } else { Wrap::Immediate };

        let (mut start, mut finish) = (Vec::new(), Vec::new());
        for name in ["initialize_terminal", "screen_init", "set_screen_mode", "output_begin"] {
            start.extend(self.take_output(name)?);
        }
        start.extend(self.sizes()?);
        for name in ["set_line_mode", "line_init"] {
            finish.extend(self.take_output(name)?);
        }
        self.set(Action::Start, start);
        self.set(Action::Finish, finish);
        Ok(())
    }

    /// Goldkey's `clear` leaves the cursor at the top left.
    fn clearing(&mut self, is_home_at_top: bool) -> Outcome {
        let (mut home, definition) = (Vec::new(), &self.import.definition);
        let to_corner = definition.sequence(Action::Home).or(definition.sequence(Action::Move));
        to_corner.inspect(|it| it.expand([0, 0], &mut |byte| home.push(byte)));
        for name in ["erase_page_home", "erase_page_stay", "erase_end_of_page"] {
            let erase = self.take_output(name)?;
            let steps = match name {
                _ if erase.is_empty() => continue,
                "erase_page_home" if is_home_at_top => [erase, Vec::new()],
                "erase_page_home" => [erase, home],
                _ => [home, erase],
            };
            self.set(Action::Clear, steps.concat());
            return Ok(());
        }
        let missing = "it has none of erase_page_home, erase_page_stay and erase_end_of_page";
        Err(ImportError::Unusable(missing.into()))
    }

    /// Takes the narrowest size, and one of 132 columns. Gives what must be sent to start with.
    fn sizes(&mut self) -> Outcome<Vec<u8>> {
        let mut sizes = Vec::new();
        for statement in self.statements.iter().filter(|it| it.name == "set_size") {
            let count = |name, most: u16| {
                let count = statement.number(name)?.and_then(|it| u16::try_from(it).ok());
                let wrong = || at(statement.line, format!("{name} must be from 1 to {most}"));
                count.filter(|it| (1..=most).contains(it)).ok_or_else(wrong)
            };
            let rows = count("rows", Size::LARGEST.rows)?;
            let columns = count("columns", Size::LARGEST.columns)?;
            sizes.push((Size { rows, columns }, statement.bytes("out")?));
        }
        self.take("set_size");
        self.take("multiple_sizes");
        sizes.sort_by_key(|(size, _)| (size.columns < 80, size.columns));
        let mut sizes = sizes.into_iter();
        let Some((usual, mut narrow)) = sizes.next() else { return Ok(Vec::new()) };
        // A 721 has an encoding of its own for the columns past 80.
        let is_721 = self.find("cursor_pos_encoding").and_then(|it| it.word("type"));
        let can_widen = !narrow.is_empty() && is_721 != Some("cdc721_cursor");
        let mut wide_rows = (usual.columns >= 132).then_some(usual.rows);
        for (size, wide) in sizes {
            if size.columns == 132 && wide_rows.is_none() && can_widen && !wide.is_empty() {
                wide_rows = Some(size.rows);
                self.set(Action::Wide, wide);
                self.set(Action::Narrow, std::mem::take(&mut narrow));
            } else {
                let name = format!("set_size {}x{}", size.rows, size.columns);
                self.import.leave_out(&name, "only one size, and one of 132 columns, can be used");
            }
        }
        let properties = &mut self.import.definition.properties;
        (properties.size, properties.wide_rows) = (usual, wide_rows);
        Ok(narrow)
    }
}
