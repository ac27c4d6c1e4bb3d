//! Who is at a host, and which one of them may type.

use goldkey_termdb::Size;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Floor {
    /// Each session that is there, with its user's name, in order of arrival.
    pub present: Vec<(u64, String)>,
    pub writer: Option<u64>,
    /// The writer's window, which a host that can be resized is given.
    pub window: Option<Size>,
    /// Whether the writer has sent XOFF, to read what the host would scroll away.
    pub held: bool,
    /// Counted here, not queued with the keys, so that one reaches a host that takes no input.
    pub breaks: u64,
}

impl Floor {
    pub fn writer_name(&self) -> Option<&str> {
        self.present
            .iter()
            .find(|(session, _)| Some(*session) == self.writer)
            .map(|(_, name)| &**name)
    }

    pub fn release(&mut self, session: u64) {
        if self.writer == Some(session) {
            (self.writer, self.held) = (None, false);
        }
    }

    /// What the log says of the change from `before`.
    pub fn news_since(&self, before: &Floor) -> Vec<String> {
        let only_in = |one: &Floor, other: &Floor, did: &str| {
            let absent = one.present.iter().filter(|visitor| !other.present.contains(visitor));
            absent
                .map(|(session, name)| format!("{name} (session {session}) {did}"))
                .collect::<Vec<_>>()
        };
        let mut news = only_in(self, before, "arrived");
        let writer = self.writer_name().unwrap_or_default();
        news.extend(
            (self.writer.is_some() && self.writer != before.writer)
                .then(|| format!("{writer} has the keyboard")),
        );
        news.extend((self.breaks != before.breaks).then(|| format!("{writer} sent a break")));
        news.extend(only_in(before, self, "left"));
        news
    }
}
