//! Terminals on a terminal server's ports, which we connect to.

use std::future::poll_fn;
use std::time::Duration;

use tokio::time::{Instant, timeout_at};

use crate::dial::{DialError, reach};
use crate::raw::RawLine;
use crate::repeat::{BackOff, contain_panic};
use crate::serial::Settings;
use crate::telnet::client::{self, FarEnd};
use crate::{Arrival, Declared, Identity, Line, LineKind, Received};

const LONGEST_PAUSE: Duration = Duration::from_secs(10);
/// What comes this soon is the server's banner or its refusal, and must not pass for typing.
const GREETING_TIME: Duration = Duration::from_millis(250);
const LONGEST_QUOTATION: usize = 80;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Protocol {
    Raw,
    /// Also suits an RFC 2217 port that is to keep its own settings.
    Telnet,
    Rfc2217(Settings),
}

/// Runs one session after another, each on a new connection to `address`, for ever. A server that
/// is down or busy is waited for.
pub async fn serve<F: Future<Output = ()> + Send>(
    address: String,
    protocol: Protocol,
    session: impl Fn(Arrival) -> F + Send,
) {
    let mut back_off = BackOff::up_to(LONGEST_PAUSE);
    loop {
        let line = BackOff::up_to(LONGEST_PAUSE)
            .persist(&address, "cannot reach the terminal; still trying", || {
                connect(&address, &protocol)
            })
            .await;
        let started = Instant::now();
        let running = session(Arrival {
            line,
            kind: LineKind::Dialled,
            peer: address.clone(),
            declared: Declared::default(),
            identity: Identity::Unknown,
        });
        contain_panic(running).await;
        back_off.wait_after(started).await;
    }
}

async fn connect(address: &str, protocol: &Protocol) -> Result<Box<dyn Line>, DialError> {
    let stream = reach(address).await?;
    let mut line: Box<dyn Line> = match protocol {
        Protocol::Raw => Box::new(RawLine(stream)),
        Protocol::Telnet => client::to_port(stream, address, FarEnd::Terminal, None).await?,
        Protocol::Rfc2217(settings) => {
            client::to_port(stream, address, FarEnd::Terminal, Some(settings)).await?
        }
    };
    let deadline = Instant::now() + GREETING_TIME;
    let (mut greeting, mut buffer) = (Vec::new(), [0; 256]);
    // A timeout alone never fires while there is always more to read.
    while Instant::now() < deadline {
        match timeout_at(deadline, poll_fn(|cx| line.poll_receive(cx, &mut buffer))).await {
            Ok(Ok(Received::Bytes(count))) => {
                greeting.extend_from_slice(&buffer[..count]);
                greeting.truncate(LONGEST_QUOTATION);
            }
            Ok(Ok(Received::HungUp) | Err(_)) => {
                let said = String::from_utf8_lossy(&greeting).trim().to_owned();
                return Err(DialError::TurnedAway { address: address.to_owned(), said });
            }
            Ok(Ok(Received::Resized { .. })) | Err(_) => {}
        }
    }
    Ok(line)
}
