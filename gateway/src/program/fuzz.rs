//! The body of the fuzz target `protocol`: a program's calls are carried out on a console, and none
//! is answered twice.

use std::path::Path;
use std::sync::LazyLock;

use futures_util::FutureExt;
use goldkey_engine::application::Application;
use goldkey_engine::message;
use goldkey_engine::source::Files;
use goldkey_lines::Declared;
use goldkey_termdb::Catalog;
use serde_json::Value;
use tokio::runtime::{Builder, Runtime};
use tokio::sync::mpsc;

use super::calls::{Calls, Errand};
use crate::config::{Config, LineSetup};
use crate::json_lines::{self, Line, Lines};
use crate::session::{Attached, Console, Nowhere};
use crate::site::Site;

macro_rules! fixtures {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../../fixtures/", $name)))),*]
    };
}

const SOURCES: &[(&str, &str)] = fixtures!(
    "calls/depot.cld" "calls/depot.msg" "libraries/orchard.hlp" "formatting/everything.flg"
    "dispatch/add_parcel.rdf" "dispatch/dispatch.ldf" "dispatch/parcel_form.flg"
    "dispatch/records.ddl"
);

static APPLICATION: LazyLock<Application> =
    LazyLock::new(|| Application::load(Files::Memory(SOURCES), Path::new("")).0.unwrap());
static SITE: LazyLock<Site> = LazyLock::new(|| Site::new(Catalog::built_in(), &Config::default()));
static MESSAGES: LazyLock<message::Catalog> =
    LazyLock::new(|| message::Catalog::default().with(APPLICATION.messages().own().to_vec()));
static RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| Builder::new_current_thread().enable_time().build().unwrap());

/// A line that starts with `>` is typed at the terminal, and any other is from the program. Says
/// whether every call succeeded.
pub fn run(input: &[u8]) -> bool {
    let (replies, asked) = RUNTIME.block_on(tokio::task::unconstrained(converse(input)));
    assert!(replies.len() <= asked, "{asked} calls have these replies: {replies:?}");
    for reply in &replies {
        assert!(reply["status"].is_string(), "{reply}");
        assert!(!json_lines::encode(reply).trim_ascii_end().contains(&b'\n'));
    }
    #[cfg(test)]
    replies.iter().for_each(|reply| println!("{reply}"));
    replies.iter().all(|reply| reply["error"].is_null())
}

/// The replies, and how many calls there were.
async fn converse(input: &[u8]) -> (Vec<Value>, usize) {
    let (_mail, mailbox) = mpsc::unbounded_channel();
    let declared = Declared { terminal: Some("vt220".into()), ..Declared::default() };
    let setup = LineSetup::default();
    let terminal = Attached::new(Box::new(Nowhere), declared, &setup, &SITE.catalog).await;
    let mut console = Console::new(terminal, &SITE, mailbox);
    console.channel().set_messages(MESSAGES.clone());
    let mut calls = Calls::new(&APPLICATION, Path::new(""));
    let (mut lines, mut messages, mut asked) = (Lines::new(input), Vec::new(), 0);
    while let Ok(Line::Whole(line)) = lines.next().await {
        if let Some(keys) = line.strip_prefix(b">") {
            console.link().receive(std::time::Instant::now(), keys);
        } else {
            asked += 1;
            messages.extend(calls.call(&mut console, &line));
        }
        // No errand is run, so that no input can name a file or a host.
        if let Some((_, Errand::OpenLibrary(spec))) = calls.take_errand()
            && let Some(library) = APPLICATION.library(&spec)
        {
            calls.libraries.add(spec, library.clone());
        }
        while let Some(Ok(outcome)) = console.next().now_or_never() {
            messages.extend(calls.tell(&mut console, outcome));
        }
    }
    messages.retain(|message| message.get("event").is_none());
    (messages, asked)
}

#[cfg(test)]
#[path = "../../../tests/fuzz/src/replay.rs"]
mod replay;

#[test]
fn seeds_and_findings() {
    replay::replay("protocol", run);
}
