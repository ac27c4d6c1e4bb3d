//! How a session ends, and what its terminal is left showing.

use goldkey_engine::message::system::{operator, session};
use goldkey_engine::message::{Catalog, Message};
use goldkey_engine::status::Failure;
use goldkey_lines::Refusal;

use super::{Console, farewell};

/// Why a session ended before its work did.
#[derive(Debug, thiserror::Error)]
pub enum End {
    #[error("the terminal hung up")]
    HungUp,
    #[error("the operator left")]
    Left,
    #[error("a reload has changed or removed the line")]
    Closed,
    #[error("Goldkey was told to stop")]
    Stopped,
    #[error("{}", .0.text())]
    Refused(Message),
    #[error("{}", farewell::words(&Catalog::default(), .0))]
    Failed(Message),
}

impl End {
    pub fn failed(why: impl ToString) -> End {
        End::Failed(operator::FAILED.with(why.to_string()))
    }
}

impl From<Failure> for End {
    fn from(failure: Failure) -> End {
        End::Failed(failure.message())
    }
}

impl From<Refusal> for End {
    fn from(refusal: Refusal) -> End {
        End::Refused(match refusal {
            Refusal::TooManySigningIn => operator::SIGNINFULL.into(),
            Refusal::TooManySessions => operator::SESSIONSFULL.into(),
            Refusal::TooManyOfUser => operator::USERFULL.into(),
            Refusal::TooManyOfAddress => operator::ADDRESSFULL.into(),
            Refusal::TooSlow => operator::TIMEOUT.into(),
            Refusal::NotAllowed => operator::AUTHFAIL.into(),
        })
    }
}

pub async fn leave(mut console: Console, ended: Result<(), End>) {
    match &ended {
        Ok(()) => tracing::info!("ended"),
        Err(end @ End::Failed(_)) => tracing::warn!(why = ?end.to_string(), "ended"),
        Err(end) => tracing::info!(why = ?end.to_string(), "ended"),
    }
    match ended {
        Ok(()) | Err(End::HungUp | End::Closed) => console.close(true).await,
        Err(End::Left) => {
            // The client says that the connection has closed, on the message line.
            console.channel().write_fitted("");
            console.close(true).await
        }
        Err(End::Stopped) => {
            let last_word =
                if console.release().await { session::SAVED } else { operator::STOPPED };
            console.close_saying(&last_word.into(), false).await
        }
        // On a port the next session would wipe the screen at once.
        Err(End::Refused(why) | End::Failed(why)) => {
            let waits = console.is_on_port();
            console.close_saying(&why, waits).await
        }
    }
}
