//! A channel on a terminal: bytes are typed at it, and its screens are painted.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use goldkey_engine::channel::{Channel, Event, Keymap, Terminal, Wait};
use goldkey_engine::record::RecordData;
use goldkey_engine::request::Request;
use goldkey_termdb::{Catalog, Definition, Link, LinkSettings, Screen};
use jiff::civil::{DateTime, date};

pub const NOW: DateTime = date(2026, 3, 9).at(14, 5, 6, 0);

/// For an input that types nothing of its own.
const USUAL_KEYS: &[u8] = b"12\tab\t1.5\x1b[B\x1b[D\x7f\x1bOQ\r\t\x1b[6~\x08y\r";
const MOST_TYPED: usize = 256;

static BUILT_IN: LazyLock<Catalog> = LazyLock::new(Catalog::built_in);
static KEYMAP: LazyLock<Arc<Keymap>> =
    LazyLock::new(|| Arc::new(Keymap::new(&BTreeMap::new()).unwrap()));

pub fn built_in(choice: u8) -> Arc<Definition> {
    let all = Vec::from_iter(BUILT_IN.definitions());
    all[usize::from(choice) % all.len()].clone()
}

pub fn catalog() -> &'static Catalog {
    &BUILT_IN
}

/// All that `link` has to send, with the time moved on as far as its pacing needs.
pub fn drain(link: &mut Link, now: &mut Instant) -> Vec<u8> {
    let mut sent = Vec::new();
    while !link.is_drained() {
        let pending = link.pending(*now);
        let count = pending.len();
        sent.extend_from_slice(pending);
        link.advance(*now, count);
        *now += Duration::from_secs(60);
    }
    sent
}

#[track_caller]
pub fn assert_cursor_is_on(screen: &Screen) {
    let (cursor, size) = (screen.cursor, screen.size());
    assert!(cursor.row < size.rows && cursor.column < size.columns, "{cursor:?} is off {size:?}");
}

pub struct Desk {
    pub channel: Channel,
    link: Link,
    now: Instant,
}

impl Desk {
    /// A VT220, on which `typed` waits to be read.
    pub fn new(typed: Option<&[u8]>) -> Desk {
        let definition = BUILT_IN.find("vt220").unwrap();
        let channel = Channel::new(Terminal {
            wide_rows: definition.wide_rows(),
            scrolls: definition.scrolls(),
            backspace_erases: false,
            labels: definition.key_labels(),
            keymap: KEYMAP.clone(),
            conventions: definition.conventions(),
        });
        let (mut link, now) = (Link::new(definition, LinkSettings::default()), Instant::now());
        let typed = typed.unwrap_or(USUAL_KEYS);
        link.receive(now, &typed[..typed.len().min(MOST_TYPED)]);
        const XON: u8 = 0x11;
        link.receive(now, &[XON]);
        Desk { channel, link, now }
    }

    /// Types until the call ends, and gives its end. If the keys run out, it is cancelled.
    pub fn fill_in(&mut self) -> Option<Event> {
        let end = loop {
            assert_cursor_is_on(&self.channel.screen());
            match self.channel.poll_event() {
                Some(end @ (Event::Completed(_) | Event::FormsRead(_))) => break Some(end),
                Some(_) => {}
                None => match self.link.next_key() {
                    Some(key) => self.channel.key(key),
                    None => break None,
                },
            }
        };
        self.channel.survey();
        self.channel.cancel();
        while self.channel.poll_event().is_some() {}
        end
    }

    pub fn paint(&mut self) {
        self.link.show(self.channel.screen());
        drain(&mut self.link, &mut self.now);
    }

    /// The records that it returns, if it is completed.
    pub fn request(
        &mut self,
        request: &Request,
        records: Vec<RecordData>,
    ) -> Option<Vec<RecordData>> {
        request.trace(&records);
        self.channel.request(request, records, Wait::AsWritten, NOW).ok()?;
        let Event::Completed(Ok(completion)) = self.fill_in()? else { return None };
        for ((_, record), data) in request.records().iter().zip(&completion.records) {
            assert_eq!(data.bytes().len(), record.size);
            _ = data.to_json(record);
        }
        Some(completion.records)
    }
}
