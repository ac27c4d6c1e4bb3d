//! `goldkey line-test`: whether a serial line, its adapter and its terminal lose characters.
//!
//! The terminal is sent a known number of characters, and is then asked where its cursor is.

use std::future::poll_fn;
use std::io;
use std::time::Duration;

use goldkey_lines::dial::{self, DialError, HostLine, Offer, Target};
use goldkey_lines::{Line, Received};
use goldkey_termdb::LinkSettings;
use tokio::runtime::Builder;
use tokio::time::{MissedTickBehavior, interval, timeout};

use super::{block_on, print};
use crate::config::SerialPort;
use crate::error::Error;

const ROUNDS: usize = 3;
const COLUMNS: usize = 80;
/// Most of a screen, and not ending at a margin, where terminals differ.
const CHARACTERS: usize = 22 * COLUMNS + 40;
/// Autowrap on, home, and an erase, which is slow enough to fill a terminal's buffer.
const START: &[u8] = b"\x1b[?7h\x1b[H\x1b[2J";
const WHERE: &[u8] = b"\x1b[6n";
const TICK: Duration = Duration::from_millis(20);
const ANSWER_TIME: Duration = Duration::from_secs(5);

#[derive(Debug, thiserror::Error)]
pub enum LineTestError {
    #[error(transparent)]
    Dial(#[from] DialError),
    #[error("the line failed: {0}")]
    Io(#[from] io::Error),
    #[error(
        "the terminal does not answer; check the cable, `baud=` and `format=`. A VT52 cannot be tested"
    )]
    Silent,
    #[error("the line loses characters; try `rate={0}`, a lower speed, or another adapter")]
    Loses(u32),
}

pub fn line_test(port: SerialPort) -> Result<(), Error> {
    let link = port.options.link_settings();
    let by_speed = port.settings.baud / u32::from(port.settings.format.bits_per_character());
    let rate = link.rate.map_or(by_speed, |rate| rate.min(by_speed)).max(1);
    let target = Target::Serial { path: port.path, settings: port.settings };
    block_on(Builder::new_current_thread(), async {
        let offer = Offer { terminal: String::new(), rows: 24, columns: 80, utf8: false };
        let line = dial::connect(&target, &offer).await.map_err(LineTestError::from)?;
        let mut test = Test { line, link, rate };
        test.shown_after(b"\x1b[H").await?.ok_or(LineTestError::Silent)?;
        let text = (b'!'..=b'~').cycle().take(CHARACTERS);
        let (screen, mut sound) = (Vec::from_iter(START.iter().copied().chain(text)), true);
        for round in 1..=ROUNDS {
            let shown = test.shown_after(&screen).await?;
            sound &= shown == Some(CHARACTERS);
            print(match shown {
                Some(shown) => {
                    format!("Round {round}: sent {CHARACTERS}, and the terminal showed {shown}\n")
                }
                None => format!(
                    "Round {round}: sent {CHARACTERS}, and the question after them was lost\n"
                ),
            })?;
        }
        test.line.close(true).await;
        match sound {
            true => print(format!("Nothing was lost at {rate} characters a second.\n")),
            false => Err(LineTestError::Loses(rate.div_ceil(2)).into()),
        }
    })
}

struct Test {
    line: Box<dyn HostLine>,
    link: LinkSettings,
    rate: u32,
}

impl Test {
    /// How far from home the cursor is after `bytes`, if the terminal says.
    async fn shown_after(&mut self, bytes: &[u8]) -> Result<Option<usize>, LineTestError> {
        let piece = (self.rate as usize * TICK.as_millis() as usize / 1000).max(1);
        let mut ticks = interval(Duration::from_secs(piece as u64) / self.rate);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        for mut piece in [bytes, WHERE].concat().chunks(piece) {
            ticks.tick().await;
            while !piece.is_empty() {
                let sent = timeout(ANSWER_TIME, poll_fn(|cx| self.line.poll_send(cx, piece))).await;
                piece = &piece[sent.map_err(|_| LineTestError::Silent)??..];
            }
        }
        Ok(timeout(ANSWER_TIME, self.report()).await.ok().transpose()?)
    }

    /// Reads up to a cursor position report.
    async fn report(&mut self) -> io::Result<usize> {
        let mut digits = String::new();
        loop {
            let mut byte = [0];
            if poll_fn(|cx| Line::poll_receive(&mut *self.line, cx, &mut byte)).await?
                == Received::HungUp
            {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            match if self.link.seven_bit { byte[0] & 0x7F } else { byte[0] } {
                digit @ (b'0'..=b'9' | b';') if digits.len() < 8 => digits.push(digit.into()),
                b'R' => {
                    let number = |text: &str| text.parse::<usize>().ok()?.checked_sub(1);
                    let place = digits
                        .split_once(';')
                        .and_then(|(row, column)| number(row).zip(number(column)));
                    if let Some((row, column)) = place {
                        return Ok(row * COLUMNS + column);
                    }
                }
                0 | 0x11 | 0x13 => {}
                _ => digits.clear(),
            }
        }
    }
}
