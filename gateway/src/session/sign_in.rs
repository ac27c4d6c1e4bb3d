//! Asks for a name and a password, in VMS's words, on lines that cannot tell who is there.

use std::path::Path;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use goldkey_engine::application::Application;
use goldkey_engine::channel::Wait;
use goldkey_engine::message::Symbol;
use goldkey_engine::message::system::operator;
use goldkey_engine::request::Request;
use goldkey_engine::source::Files;
use goldkey_lines::{Caller, SignIn, Ticket};
use goldkey_termdb::text;
use serde_json::json;
use tokio::time::timeout;

use super::{Console, End};
use crate::records;

const TRIES: usize = 3;
/// A name left on a serial line's screen must not wait for the next person's typing.
const PASSWORD_TIME: Duration = Duration::from_secs(60);
/// Leaves room for the answer, whatever a translation says.
const PROMPT_COLUMNS: usize = 40;

const FILES: &[(&str, &str)] = &[
    (
        "banner.flg",
        "FORM NAME='BANNER' AREA_TO_CLEAR=1:23;
         TEXT (19,1) 'Goldkey' BOLD;
         FIELD NAME='NEWS' (21,1) PICTURE=79'X' DISPLAY_ONLY;
         FIELD NAME='ASKED' (23,1) PICTURE=79'X' DISPLAY_ONLY;",
    ),
    (
        "banner.cdo",
        "DEFINE FIELD NEWS DATATYPE TEXT 79. DEFINE FIELD ASKED DATATYPE TEXT 79.
                    DEFINE RECORD LINES. NEWS. ASKED. END RECORD.",
    ),
    (
        "banner.rdf",
        "FORM IS BANNER; RECORD IS LINES; DISPLAY FORM BANNER; OUTPUT %ALL; END DEFINITION;",
    ),
];

static BANNER: LazyLock<Arc<Request>> = LazyLock::new(|| {
    let application = Application::load(Files::Memory(FILES), Path::new("")).0;
    let banner = application.and_then(|application| application.request("BANNER").ok().cloned());
    banner.expect("the sign-in screen compiles")
});

/// Gives the user's stored name.
pub async fn sign_in(
    console: &mut Console,
    desk: &SignIn,
    caller: &Caller,
    ticket: &mut Ticket,
) -> Result<String, End> {
    let [ask_name, ask_password] = [operator::USERNAME, operator::PASSWORD]
        .map(|prompt| text::cut(&console.channel().words(prompt), PROMPT_COLUMNS).to_owned());
    let (mut failures, mut news) = (0, None);
    while failures < TRIES {
        show(console, news, "").await?;
        console.channel().read_message(&ask_name)?;
        let name = console.answer().await?;
        let name = name.trim();
        if name.is_empty() {
            continue;
        }
        ticket.has_begun();
        show(console, None, &format!("{ask_name}{name}")).await?;
        console.channel().read_secret(&ask_password)?;
        let Ok(password) = timeout(PASSWORD_TIME, console.answer()).await else {
            console.channel().reset();
            news = Some(operator::TIMEOUT);
            continue;
        };
        if let Some(user) = console.during(desk.by_password(caller, name, &password?)).await? {
            console.channel().reset();
            return Ok(user.name);
        }
        (failures, news) = (failures + 1, Some(operator::AUTHFAIL));
    }
    Err(End::Refused(operator::AUTHFAIL.into()))
}

async fn show(console: &mut Console, news: Option<Symbol>, asked: &str) -> Result<(), End> {
    let news = news.map(|news| console.channel().words(news)).unwrap_or_default();
    let lines = json!({"LINES": {"NEWS": text::cut(&news, 79), "ASKED": text::cut(asked, 79)}});
    let records = records::from_json(&BANNER, &lines).unwrap_or_else(|_| BANNER.initial_records());
    console.request(&BANNER, records, Wait::AsWritten).await??;
    Ok(())
}
