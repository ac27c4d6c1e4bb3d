//! The container's fields: little-endian numbers, and bytes and lists that follow their count.

use jiff::Timestamp;

use super::FormatError;

pub(crate) const MALFORMED: FormatError = FormatError::Damaged("its contents are not in order");

#[derive(Default)]
pub(crate) struct Output(pub Vec<u8>);

impl Output {
    pub fn byte(&mut self, value: u8) {
        self.0.push(value);
    }

    pub fn word(&mut self, value: u16) {
        self.0.extend(value.to_le_bytes());
    }

    pub fn long(&mut self, value: u32) {
        self.0.extend(value.to_le_bytes());
    }

    pub fn time(&mut self, time: Timestamp) {
        self.0.extend(time.as_second().to_le_bytes());
    }

    /// A count too large for its field is in a library that is refused for its size.
    pub fn count(&mut self, count: usize) {
        self.long(u32::try_from(count).unwrap_or(u32::MAX));
    }

    pub fn flag(&mut self, value: bool) {
        self.byte(value.into());
    }

    pub fn option<T>(&mut self, value: Option<T>, put: fn(&mut Output, T)) {
        self.flag(value.is_some());
        value.into_iter().for_each(|value| put(self, value));
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    pub fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    pub fn list<T>(&mut self, items: impl ExactSizeIterator<Item = T>, put: fn(&mut Output, T)) {
        self.count(items.len());
        items.for_each(|item| put(self, item));
    }
}

pub(crate) struct Input<'a>(pub &'a [u8]);

impl<'a> Input<'a> {
    fn array<const N: usize>(&mut self) -> Result<[u8; N], FormatError> {
        let (array, rest) = self.0.split_first_chunk().ok_or(MALFORMED)?;
        self.0 = rest;
        Ok(*array)
    }

    pub fn byte(&mut self) -> Result<u8, FormatError> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn word(&mut self) -> Result<u16, FormatError> {
        self.array().map(u16::from_le_bytes)
    }

    pub fn long(&mut self) -> Result<u32, FormatError> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn time(&mut self) -> Result<Timestamp, FormatError> {
        Timestamp::from_second(i64::from_le_bytes(self.array()?)).map_err(|_| MALFORMED)
    }

    pub fn count(&mut self) -> Result<usize, FormatError> {
        self.long().map(|count| count as usize)
    }

    pub fn below(&mut self, limit: usize) -> Result<usize, FormatError> {
        Some(self.count()?).filter(|count| *count < limit).ok_or(MALFORMED)
    }

    pub fn flag(&mut self) -> Result<bool, FormatError> {
        self.byte().map(|byte| byte != 0)
    }

    pub fn option<T>(
        &mut self,
        take: impl FnOnce(&mut Input<'a>) -> Result<T, FormatError>,
    ) -> Result<Option<T>, FormatError> {
        self.flag()?.then(|| take(self)).transpose()
    }

    pub fn bytes(&mut self) -> Result<&'a [u8], FormatError> {
        let length = self.long()? as usize;
        self.0.split_off(..length).ok_or(MALFORMED)
    }

    pub fn text(&mut self) -> Result<String, FormatError> {
        str::from_utf8(self.bytes()?).map(String::from).map_err(|_| MALFORMED)
    }

    /// Nothing is reserved on the word of the count, which may be false.
    pub fn list<T, C: FromIterator<T>>(
        &mut self,
        mut take: impl FnMut(&mut Input<'a>) -> Result<T, FormatError>,
    ) -> Result<C, FormatError> {
        (0..self.long()?).map(|_| take(self)).collect()
    }

    pub fn end(self) -> Result<(), FormatError> {
        if self.0.is_empty() { Ok(()) } else { Err(MALFORMED) }
    }
}
