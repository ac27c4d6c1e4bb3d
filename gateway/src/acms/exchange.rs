//! An exchange step, on the session's console.

use std::time::Duration;

use goldkey_engine::acms::run::Reply;
use goldkey_engine::channel::Wait;
use goldkey_engine::dcl::{Line, Question};
use goldkey_engine::message::Message;
use goldkey_engine::message::system::{acms, forms};
use goldkey_engine::record::RecordData;
use goldkey_engine::request::Request;
use tokio::time::{Instant, timeout_at};

use crate::session::{Console, End, Outcome};

/// The inner error is the step's exception, and Ctrl-Y is [`End::Left`].
pub type Exchanged = Result<Result<Reply, Message>, End>;

/// The `timeout` is in seconds, and starts again at each key.
pub async fn request(
    console: &mut Console,
    request: &Request,
    records: Vec<RecordData>,
    fresh: bool,
    timeout: Option<u32>,
) -> Exchanged {
    show_forms(console).await?;
    if fresh {
        console.channel().forget_form();
    }
    if let Err(failure) = console.start_request(request, records, Wait::AsWritten) {
        return Ok(Err(failure.message()));
    }
    let (began, timeout) = (Instant::now(), timeout.map(|it| Duration::from_secs(it.into())));
    loop {
        let deadline = |console: &Console| Some(began.max(console.last_key) + timeout?);
        let outcome = match deadline(console) {
            Some(deadline) => Box::pin(timeout_at(deadline, console.next())).await.ok(),
            None => Some(console.next().await),
        };
        match outcome.transpose()? {
            Some(Outcome::Completed(completion)) => {
                return Ok(completion
                    .map(|it| Reply::Records(it.records))
                    .map_err(|it| it.message()));
            }
            None if deadline(console).is_some_and(|deadline| deadline <= Instant::now()) => {
                console.channel().abandon();
                return Ok(Err(forms::TIMEOUT.into()));
            }
            _ => {}
        }
    }
}

pub async fn read(console: &mut Console, prompt: String, is_stream: bool) -> Exchanged {
    if is_stream {
        console.ask(Question { prompt, ..Question::default() });
    } else {
        show_forms(console).await?;
        if let Err(failure) = console.channel().read_message(&prompt) {
            return Ok(Err(failure.message()));
        }
    }
    loop {
        return Ok(match console.next().await? {
            Outcome::Prompted(line) => line.map(Reply::Text).ok_or(acms::ENDOFSTREAM.into()),
            Outcome::Answered(answer) => answer.map(Reply::Text).map_err(|it| it.message()),
            Outcome::Interrupted => return Err(End::Left),
            _ => continue,
        });
    }
}

pub async fn write(console: &mut Console, text: String, is_stream: bool) -> Exchanged {
    if is_stream {
        console.write_line(&Line { text, is_complaint: false }, false);
        if console.is_behind() || console.is_plain() {
            catch_up(console).await?;
        }
    } else {
        show_forms(console).await?;
        console.channel().write_fitted(&text);
    }
    Ok(Ok(Reply::Done))
}

pub async fn catch_up(console: &mut Console) -> Result<(), End> {
    console.catch_up().await?.then_some(()).ok_or(End::Left)
}

async fn show_forms(console: &mut Console) -> Result<(), End> {
    catch_up(console).await?;
    console.show_forms();
    Ok(())
}
