//! `goldkey keys`: what each key sends, and what Goldkey makes of it.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::path::Path;
use std::task::Poll;

use goldkey_engine::channel::Terminal;
use goldkey_lines::local;
use goldkey_termdb::{Key, Position, Screen, Size, Video};
use tokio::runtime::Builder;

use super::block_on;
use crate::error::Error;
use crate::own_terminal;
use crate::session::{Attached, describe};
use crate::signals::told_to_stop;
use crate::site::Site;

const CTRL_C: Key = Key::Control(3);
const FIRST_ROW: u16 = 4;
const ROWS: usize = 18;
const COLUMNS: [u16; 4] = [1, 27, 42, 58];

pub fn keys(state: &Path) -> Result<(), Error> {
    let site = Site::here(state)?;
    block_on(Builder::new_current_thread(), async {
        let (stop, arrival) = (told_to_stop()?, local::open()?);
        let mut attached = own_terminal::attach(arrival, &site).await;
        let terminal = describe(&attached.link, &site);
        tokio::select! {
            () = show_keys(&mut attached, &terminal) => {}
            () = stop => {}
        }
        attached.close(false, true).await;
        Ok(())
    })
}

async fn show_keys(Attached { wire, link, .. }: &mut Attached, terminal: &Terminal) {
    let title = format!("Keys of this terminal, as a {}", link.definition().name());
    let mut rows = VecDeque::new();
    wire.seen = Some(Vec::new());
    link.show(draw(&title, &rows));
    poll_fn(|cx| {
        wire.exchange(cx, link);
        wire.resized.take().into_iter().for_each(|window| link.resize(window));
        let keys: Vec<_> = std::iter::from_fn(|| link.next_key()).collect();
        if keys.contains(&CTRL_C) || wire.is_hung_up() {
            return Poll::Ready(());
        }
        // While the link has a deadline, the rest of a sequence may be on its way.
        let is_settled = !keys.is_empty() || link.deadline().is_none();
        let Some(bytes) = wire.seen.as_mut().filter(|seen| is_settled && !seen.is_empty()) else {
            return Poll::Pending;
        };
        let mut sent = spell(&std::mem::take(bytes));
        if keys.is_empty() {
            rows.push_back([
                std::mem::take(&mut sent),
                "(no key)".into(),
                String::new(),
                "Nothing".into(),
            ]);
        }
        for key in keys {
            let label = terminal.labels.get(&key).cloned().unwrap_or_default();
            let types = matches!(key, Key::Char(_) | Key::Keypad(_));
            let meaning = terminal.meaning(key).map(|words| words.definition().text.as_str());
            let meaning = meaning.unwrap_or(if types { "Types" } else { "Nothing" });
            rows.push_back([std::mem::take(&mut sent), key.to_string(), label, meaning.into()]);
        }
        rows.drain(..rows.len().saturating_sub(ROWS));
        link.show(draw(&title, &rows));
        cx.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

fn spell(bytes: &[u8]) -> String {
    let spell = |byte: &u8| match byte {
        0x1B => "ESC".into(),
        b'!'..=b'~' => char::from(*byte).to_string(),
        _ => format!("<{byte:02X}>"),
    };
    bytes.iter().take(16).map(spell).collect::<Vec<_>>().join(" ")
}

fn draw(title: &str, rows: &VecDeque<[String; 4]>) -> Screen {
    let mut screen = Screen::new(Size::STANDARD);
    screen.application_keypad = true;
    screen.write(Position::new(0, 1), title, Video::BOLD);
    let mut put = |row, cells: [&str; 4], video| {
        for (column, cell) in COLUMNS.into_iter().zip(cells) {
            screen.write(Position::new(row, column - 1), &format!(" {cell:78}"), video);
        }
    };
    put(FIRST_ROW - 2, ["Sent", "Name", "Label", "In a form"], Video::REVERSE);
    for (row, cells) in (FIRST_ROW..).zip(rows) {
        put(row, cells.each_ref().map(String::as_str), Video::PLAIN);
    }
    screen.write(Position::new(22, 1), "Press any key. Ctrl-C ends.", Video::PLAIN);
    screen.cursor = Position::new(23, 0);
    screen
}
