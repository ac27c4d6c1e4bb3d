//! Which bytes of a record belong to hidden fields, and a saved form that leaves them out.

use std::ops::Range;

use super::{Record, RecordData};
use crate::library::FormatError;
use crate::library::wire::{Input, MALFORMED, Output};

/// Anything shorter turns up by chance.
const SHORTEST_SOUGHT: usize = 3;

impl RecordData {
    pub(crate) fn set_secret(&mut self, span: Range<usize>, is_secret: bool) {
        let span = span.start..span.end.min(self.bytes().len());
        if span.is_empty() || (self.secrets.is_empty() && !is_secret) {
            return;
        }
        let outside =
            |it: &Range<usize>| [it.start..it.end.min(span.start), it.start.max(span.end)..it.end];
        self.secrets = self.secrets.iter().flat_map(outside).filter(|it| !it.is_empty()).collect();
        self.secrets.extend(is_secret.then_some(span));
    }

    /// Those that lie in `span`, counted from its start.
    pub(crate) fn secrets_in(&self, span: Range<usize>) -> Vec<Range<usize>> {
        let inside = |it: &Range<usize>| {
            let (start, end) = (it.start.max(span.start), it.end.min(span.end));
            (start < end).then(|| start - span.start..end - span.start)
        };
        self.secrets.iter().filter_map(inside).collect()
    }

    /// Without their padding.
    pub(crate) fn secret_values(&self) -> impl Iterator<Item = &[u8]> {
        self.secrets.iter().filter_map(|span| {
            let bytes = &self.bytes()[span.clone()];
            let is_text = |byte: &u8| *byte > b' ';
            Some(&bytes[bytes.iter().position(is_text)?..=bytes.iter().rposition(is_text)?])
        })
    }

    /// Marks each field that differs from what it was `before`, and now quotes one of `values`.
    pub(crate) fn find_secrets(&mut self, record: &Record, before: &RecordData, values: &[&[u8]]) {
        record.each_element(&mut |_, slot| {
            let span = slot.span();
            let Some(now) = self.bytes().get(span.clone()) else { return };
            let quotes = |value: &&[u8]| {
                value.len() >= SHORTEST_SOUGHT
                    && now.windows(value.len()).any(|part| part.eq_ignore_ascii_case(value))
            };
            if before.bytes().get(span.clone()) != Some(now) && values.iter().any(quotes) {
                self.set_secret(span, true);
            }
        });
    }

    /// Whether [`RecordData::save`] leaves out anything but padding.
    pub(crate) fn holds_secret(&self) -> bool {
        let mut bytes = self.secrets.iter().flat_map(|span| &self.bytes()[span.clone()]);
        bytes.any(|byte| !matches!(byte, 0 | b' ' | b'0'))
    }

    pub(crate) fn save(&self, out: &mut Output) {
        let mut open = self.clone();
        self.secrets.iter().for_each(|span| open.overlay(span.start, &vec![0; span.len()]));
        out.bytes(open.bytes());
        out.list(open.foreign.iter(), |out, (at, c)| {
            out.count(*at);
            out.long((*c).into());
        });
        out.list(self.secrets.iter(), |out, span| {
            out.count(span.start);
            out.count(span.end);
        });
    }

    /// Its secrets are zeros until [`RecordData::fit_saved`].
    pub(crate) fn read_saved(input: &mut Input) -> Result<RecordData, FormatError> {
        let bytes = input.bytes()?;
        let mut data = RecordData::zeros(bytes.len());
        data.overlay(0, bytes);
        data.foreign = input.list(|input| {
            let at = input.below(bytes.len())?;
            Ok((at, char::from_u32(input.long()?).ok_or(MALFORMED)?))
        })?;
        data.secrets = input.list(|input| {
            let span = input.count()?..input.below(bytes.len() + 1)?;
            Some(span).filter(|span| !span.is_empty()).ok_or(MALFORMED)
        })?;
        Ok(data)
    }

    /// Gives what was left out its initial value. `None` if it is not of this record.
    pub(crate) fn fit_saved(mut self, record: &Record) -> Option<RecordData> {
        if self.bytes().len() != record.size {
            return None;
        }
        let initial = RecordData::initial(record);
        for span in self.secrets.clone() {
            self.splice(span.start, &initial.piece(span));
        }
        Some(self)
    }
}

impl Record {
    /// Differs if any field has another name, place or type.
    pub(crate) fn digest(&self) -> u32 {
        crc32fast::hash(self.describe().to_string().as_bytes())
    }
}
