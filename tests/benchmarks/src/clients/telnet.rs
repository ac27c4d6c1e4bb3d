//! As much of a telnet client (RFC 854) as it takes to say that it is a VT100 (RFC 1091).

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

const IAC: u8 = 255;
const DONT: u8 = 254;
const DO: u8 = 253;
const WONT: u8 = 252;
const WILL: u8 = 251;
const SB: u8 = 250;
const SE: u8 = 240;
const TERMINAL_TYPE: u8 = 24;

pub struct Telnet {
    stream: TcpStream,
    /// The start of a command.
    command: Vec<u8>,
}

impl Telnet {
    pub async fn connect(port: u16) -> Telnet {
        let stream = TcpStream::connect(("127.0.0.1", port)).await.expect("the server listens");
        stream.set_nodelay(true).expect("it is TCP");
        Telnet { stream, command: Vec::new() }
    }

    pub async fn send(&mut self, bytes: &[u8]) {
        self.stream.write_all(bytes).await.expect("the line is up");
    }

    pub async fn receive(&mut self, received: &mut Vec<u8>) -> bool {
        let (mut buffer, mut answers) = ([0; 512], Vec::new());
        let length = self.stream.read(&mut buffer).await.unwrap_or(0);
        for &byte in &buffer[..length] {
            if byte != IAC && self.command.is_empty() {
                received.push(byte);
                continue;
            }
            self.command.push(byte);
            match self.command[1..] {
                [DO, TERMINAL_TYPE] => answers.extend([IAC, WILL, TERMINAL_TYPE]),
                [DO, option] => answers.extend([IAC, WONT, option]),
                [WILL, option] => answers.extend([IAC, DO, option]),
                [SB, .., IAC, SE] => {
                    answers.extend([IAC, SB, TERMINAL_TYPE, 0].iter().chain(b"VT100"));
                    answers.extend([IAC, SE]);
                }
                [] | [WILL..=DONT] | [SB, ..] => continue,
                _ => {}
            }
            self.command.clear();
        }
        self.send(&answers).await;
        length > 0
    }
}
