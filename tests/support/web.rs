//! HTTP and WebSockets, as a client other than a browser speaks them.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};

use serde_json::{Value, json};
use tungstenite::client::IntoClientRequest;
use tungstenite::{HandshakeError, Message, WebSocket};

use super::{Folder, Gateway, PATIENCE};

impl Gateway {
    pub fn web(&self) -> SocketAddr {
        self.logged("listening for browsers address=").parse().unwrap()
    }

    pub fn metrics(&self) -> SocketAddr {
        self.logged("listening for metrics address=").parse().unwrap()
    }
}

impl Folder {
    /// An application with a hidden field, lights and the keypad, and a form of 132 columns.
    pub fn with_bank() -> Folder {
        let folder = Folder::new();
        let form = |name, width| {
            format!(
                "FORM NAME='{name}' AREA_TO_CLEAR=1:23 WIDTH={width}; TEXT (2,{}) 'Bank {name}';
                 ATTRIBUTE_DEFAULTS FIELD CLEAR_CHARACTER='_';
                 FIELD NAME='OWNER' (4,3) PICTURE=40'X' HELP='Whose account it is';
                 FIELD NAME='PIN' (5,3) PICTURE=8'X' NOECHO;",
                width - 12
            )
        };
        folder.write("app/till.flg", form("TILL", 80));
        folder.write("app/wide.flg", form("WIDE", 132));
        folder.write(
            "app/card.cdo",
            "DEFINE FIELD OWNER DATATYPE TEXT 40. DEFINE FIELD PIN DATATYPE TEXT 8.
             DEFINE RECORD CARD. OWNER. PIN. END RECORD.",
        );
        for name in ["till", "wide"] {
            let request = format!(
                "FORM IS {name}; RECORD IS CARD; DISPLAY FORM {name}; INPUT %ALL; LIGHT LIST 2;
                 KEYPAD MODE IS APPLICATION;
                 PROGRAM KEY IS KEYPAD \"7\" NO CHECK; RETURN \"seven\" TO OWNER; END PROGRAM KEY;
                 END DEFINITION;"
            );
            folder.write(&format!("app/{name}_entry.rdf"), request);
        }
        folder.write("app/goldkey.toml", "request = 'till_entry'");
        folder
    }

    pub fn add_operator(&self, name: &str, password: &str) {
        self.run_with_input(&["user", "add", name, "--operator"], format!("{password}\n"))
            .succeeds();
    }
}

fn connect(address: SocketAddr) -> TcpStream {
    let stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    stream
}

/// The whole answer, with its head.
pub fn get(address: SocketAddr, path: &str) -> String {
    get_as(address, &address.to_string(), path)
}

pub fn get_as(address: SocketAddr, host: &str, path: &str) -> String {
    let (mut stream, mut answer) = (connect(address), String::new());
    stream.write_all(format!("GET {path} HTTP/1.1\r\nHost: {host}\r\n\r\n").as_bytes()).unwrap();
    stream.read_to_string(&mut answer).unwrap();
    answer
}

/// The sum of the series whose lines start with `series`.
#[track_caller]
pub fn figure(address: SocketAddr, series: &str) -> f64 {
    let exposition = get(address, "/metrics");
    let lines = exposition.lines().filter(|line| line.starts_with(series));
    let values = lines.map(|line| line.rsplit_once(' ').unwrap().1.parse::<f64>().unwrap());
    values.reduce(|sum, value| sum + value).unwrap_or_else(|| panic!("{series} in {exposition}"))
}

pub struct Socket(pub WebSocket<TcpStream>);

impl Socket {
    /// The error is the status of a refusal.
    pub fn from_page(address: SocketAddr, path: &str, origin: Option<&str>) -> Result<Socket, u16> {
        let mut request = format!("ws://{address}{path}").into_client_request().unwrap();
        if let Some(origin) = origin {
            request.headers_mut().insert("origin", origin.parse().unwrap());
        }
        match tungstenite::client(request, connect(address)) {
            Ok((socket, _)) => Ok(Socket(socket)),
            Err(HandshakeError::Failure(tungstenite::Error::Http(it))) => Err(it.status().as_u16()),
            Err(other) => panic!("{other}"),
        }
    }

    pub fn open(address: SocketAddr, path: &str) -> Socket {
        Socket::from_page(address, path, Some(&format!("http://{address}"))).unwrap()
    }

    pub fn operator(address: SocketAddr, user: &str, password: &str) -> Socket {
        let mut socket = Socket::open(address, "/operator");
        socket.send(json!({"user": user, "password": password}));
        socket
    }

    pub fn send(&mut self, message: Value) -> &mut Socket {
        self.0.send(Message::text(message.to_string())).unwrap();
        self
    }

    /// `None` once it has closed.
    pub fn next(&mut self) -> Option<Value> {
        let message = self.0.read().ok().filter(|message| !message.is_close())?;
        Some(super::json(message.to_text().unwrap()))
    }

    /// Every message up to one that has `text`, as text.
    #[track_caller]
    pub fn until(&mut self, text: &str) -> String {
        let (mut all, deadline) = (String::new(), std::time::Instant::now() + PATIENCE);
        while !all.contains(text) {
            let message = self.0.read().ok().filter(|_| std::time::Instant::now() < deadline);
            all += message.unwrap_or_else(|| panic!("no {text:?} in {all}")).to_text().unwrap();
        }
        all
    }
}
