//! Compiled modules, such as command tables and messages, and the files that carry them.

use jiff::Timestamp;

use super::container::is_padding;
use super::wire::{Input, Output};
use super::{FormatError, Kind, Library, MAX_LIBRARY_BYTES, Module};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ObjectModule {
    pub name: String,
    pub ident: String,
    /// What `bytes` hold, such as `commands` or `messages`.
    pub language: String,
    /// The version of that language's stored form.
    pub version: u16,
    /// The global symbols that it defines.
    pub symbols: Vec<Symbol>,
    /// The symbols that it needs from elsewhere, such as a command table's routines.
    pub references: Vec<String>,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub name: String,
    pub value: u32,
}

impl ObjectModule {
    /// The contents of an `.OBJ` or `.EXE` file. The same module always gives the same bytes, and
    /// files joined end to end are one file of several modules.
    pub fn to_file(&self) -> Result<Vec<u8>, FormatError> {
        let mut file = Library::new(Kind::ObjectFile, Timestamp::UNIX_EPOCH);
        let module = Module::new(&self.name, self.encode(), Timestamp::UNIX_EPOCH);
        file.insert(module).map_err(|_| FormatError::BadName)?;
        file.to_bytes()
    }

    /// Every module of an object file or an object library.
    pub fn from_file(mut bytes: &[u8]) -> Result<Vec<ObjectModule>, FormatError> {
        let mut modules = Vec::new();
        let mut total = 0;
        loop {
            let file = Library::take(&mut bytes)?;
            if !matches!(file.kind, Kind::ObjectFile | Kind::Object) {
                return Err(FormatError::WrongKind { found: file.kind, wanted: Kind::ObjectFile });
            }
            for module in file.modules() {
                total += module.data.len();
                modules.push(ObjectModule::decode(&module.data)?);
            }
            if total > MAX_LIBRARY_BYTES {
                return Err(FormatError::TooLarge);
            }
            if is_padding(bytes) {
                return Ok(modules);
            }
        }
    }

    /// As a [`Module`]'s data.
    pub fn encode(&self) -> Vec<u8> {
        let mut out = Output::default();
        out.text(&self.name);
        out.text(&self.ident);
        out.text(&self.language);
        out.word(self.version);
        out.list(self.symbols.iter(), |out, symbol| {
            out.text(&symbol.name);
            out.long(symbol.value);
        });
        out.list(self.references.iter(), |out, name| out.text(name));
        out.bytes(&self.bytes);
        out.0
    }

    pub fn decode(data: &[u8]) -> Result<ObjectModule, FormatError> {
        let mut data = Input(data);
        let module = ObjectModule {
            name: data.text()?,
            ident: data.text()?,
            language: data.text()?,
            version: data.word()?,
            symbols: data.list(|data| Ok(Symbol { name: data.text()?, value: data.long()? }))?,
            references: data.list(Input::text)?,
            bytes: data.bytes()?.to_vec(),
        };
        data.end().map(|()| module)
    }
}
