//! The screen that says why a session has ended.

use std::future::poll_fn;
use std::task::Poll;

use goldkey_engine::message::system::{operator, session};
use goldkey_engine::message::{Catalog, Message};
use goldkey_termdb::{Position, Screen, Size, Video, text};
use tokio::sync::mpsc;

use super::attach::Attached;
use crate::registry::Mail;

/// Clear of the bottom line, which is for the prompt, or for what the client prints at the end.
const LAST_ROW: u16 = 21;

/// Any but the operator's own messages keep their identifiers, for whoever is told of them.
pub fn words(catalog: &Catalog, why: &Message) -> String {
    let own = [operator::FAILED, session::MOVED].map(|it| it.condition().facility());
    let is_own = own.contains(&why.condition().facility());
    if is_own { catalog.text(why) } else { catalog.render(why) }
}

/// With a `prompt`, waits for a key.
pub async fn say(
    mut terminal: Attached,
    mut mailbox: mpsc::UnboundedReceiver<Mail>,
    text: &str,
    prompt: Option<String>,
) {
    let mut screen = Screen::new(Size::STANDARD);
    let lines = wrap(text, usize::from(Size::STANDARD.columns) - 1);
    for (row, line) in (0..=LAST_ROW).rev().zip(lines.iter().rev()) {
        screen.write(Position::new(row, 0), line, Video::PLAIN);
    }
    screen.cursor = Position::new(Size::STANDARD.rows - 1, 0);
    if let Some(prompt) = &prompt {
        screen.cursor.column = screen.write(
            screen.cursor,
            text::cut(prompt, usize::from(Size::STANDARD.columns) - 1),
            Video::PLAIN,
        );
    }
    terminal.link.show(screen);
    if prompt.is_some() {
        let Attached { wire, link, .. } = &mut terminal;
        while link.next_key().is_some() {}
        let key = poll_fn(|cx| {
            wire.exchange(cx, link);
            if link.next_key().is_some() || wire.is_hung_up() {
                Poll::Ready(())
            } else {
                Poll::Pending
            }
        });
        let stop = async {
            while !matches!(mailbox.recv().await, Some(Mail::Stop | Mail::Disconnect) | None) {}
        };
        tokio::select! {
            () = key => {}
            () = stop => {}
        }
    }
    terminal.close(false, false).await;
}

pub fn wrap(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text::width(line) + 1 + text::width(word) <= columns => {
                line.extend([" ", word])
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}
