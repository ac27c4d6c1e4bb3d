//! Compiled messages as an object module. docs/messages.md gives the layout.

use super::{Condition, Definition, MessageTable};
use crate::library::wire::{Input, MALFORMED, Output};
use crate::library::{FormatError, ObjectModule, Symbol};

pub const LANGUAGE: &str = "messages";
pub const VERSION: u16 = 1;

/// What an object module is to hold.
#[derive(Clone, Debug)]
pub struct Contents {
    pub symbols: bool,
    pub text: bool,
    /// The file that has the text.
    pub pointer: Option<String>,
}

pub fn encode(table: &MessageTable, contents: &Contents) -> ObjectModule {
    let mut out = Output::default();
    out.text(&table.title);
    out.text(contents.pointer.as_deref().unwrap_or_default());
    let with_text = contents.text && contents.pointer.is_none();
    out.list(if with_text { table.definitions() } else { &[] }.iter(), |out, message| {
        out.long(message.condition.value());
        for text in [&message.facility, &message.name, &message.ident, &message.text] {
            out.text(text);
        }
        out.byte(message.fao_count);
        out.byte(message.user_value);
    });
    let symbols = if contents.symbols { table.symbols() } else { &[] }.iter();
    ObjectModule {
        name: table.module.clone(),
        ident: table.ident.clone(),
        language: LANGUAGE.into(),
        version: VERSION,
        symbols: symbols
            .map(|(name, value)| Symbol { name: name.clone(), value: value.cast_unsigned() })
            .collect(),
        references: Vec::new(),
        bytes: out.0,
    }
}

/// The table, and the file that it points to if it is a pointer.
pub fn decode(module: &ObjectModule) -> Result<(MessageTable, Option<String>), FormatError> {
    let mut input = Input(&module.bytes);
    let mut table = MessageTable::default();
    (table.module, table.ident) = (module.name.clone(), module.ident.clone());
    table.title = input.text()?;
    let pointer = Some(input.text()?).filter(|file| !file.is_empty());
    let definitions: Vec<_> = input.list(|input| {
        Ok(Definition {
            condition: Condition::new(input.long()?),
            facility: printable(input)?,
            name: printable(input)?,
            ident: printable(input)?,
            text: printable(input)?,
            fao_count: input.byte()?,
            user_value: input.byte()?,
        })
    })?;
    input.end()?;
    definitions.into_iter().for_each(|definition| table.add(definition));
    for Symbol { name, value } in &module.symbols {
        table.add_symbol(name.clone(), value.cast_signed());
    }
    Ok((table, pointer))
}

impl MessageTable {
    /// The messages and symbols of an object file. A pointer is not followed.
    pub(crate) fn from_object_file(bytes: &[u8]) -> Result<MessageTable, FormatError> {
        let mut whole = MessageTable::default();
        for module in ObjectModule::from_file(bytes)?.iter().filter(|it| it.language == LANGUAGE) {
            if module.version != VERSION {
                return Err(FormatError::Version(module.version));
            }
            whole.merge(decode(module)?.0);
        }
        Ok(whole)
    }
}

/// Holds a file to what the compiler could have written.
fn printable(input: &mut Input) -> Result<String, FormatError> {
    let text = input.text()?;
    let sound = text.chars().count() <= Definition::LONGEST_TEXT
        && !text.contains(|c: char| c.is_control() && c != '\t');
    if sound { Ok(text) } else { Err(MALFORMED) }
}
