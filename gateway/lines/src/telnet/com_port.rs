//! Setting a terminal server's serial port over telnet (RFC 2217).

use serialport::Parity;

use super::options::COM_PORT;
use super::outbox::Outbox;
use crate::serial::{Flow, Settings};

const SET_BAUDRATE: u8 = 1;
const SET_DATASIZE: u8 = 2;
const SET_PARITY: u8 = 3;
const SET_STOPSIZE: u8 = 4;
const SET_CONTROL: u8 = 5;
const FLOWCONTROL_SUSPEND: u8 = 8;
const FLOWCONTROL_RESUME: u8 = 9;
/// What the server adds to a command's number.
const FROM_SERVER: u8 = 100;

/// The values of SET-PARITY and SET-CONTROL, from 1.
const PARITIES: [&str; 5] = ["none", "odd", "even", "mark", "space"];
const FLOWS: [&str; 3] = ["none", "xonxoff", "rtscts"];

struct Request {
    command: u8,
    value: u32,
    /// What the server says that the port now has.
    answer: Option<u32>,
}

impl Request {
    fn is_confirmed(&self) -> bool {
        // A port may report the speed that its divisor really gives; 2% off still works.
        self.answer.is_some_and(|answer| answer.abs_diff(self.value) <= self.value / 50)
    }

    fn describe(&self) -> String {
        let (name, words): (_, &[&str]) = match self.command {
            SET_BAUDRATE => ("speed", &[]),
            SET_DATASIZE => ("data bits", &[]),
            SET_PARITY => ("parity", &PARITIES),
            SET_STOPSIZE => ("stop bits", &[]),
            _ => ("flow control", &FLOWS),
        };
        let show = |value: u32| match words.get((value as usize).wrapping_sub(1)) {
            Some(word) => (*word).to_owned(),
            None => value.to_string(),
        };
        match self.answer {
            Some(answer) => format!("{name} {} (it has {})", show(self.value), show(answer)),
            None => format!("{name} {}", show(self.value)),
        }
    }
}

/// By default it asks for nothing.
#[derive(Default)]
pub(super) struct ComPort {
    requests: Vec<Request>,
    suspended: bool,
}

impl ComPort {
    pub(super) fn asking_for(settings: &Settings) -> ComPort {
        let parity = match settings.format.parity {
            Parity::None => 1,
            Parity::Odd => 2,
            Parity::Even => 3,
        };
        let flow = match settings.flow {
            Flow::None => 1,
            Flow::XonXoff => 2,
            Flow::RtsCts => 3,
        };
        let values = [
            (SET_BAUDRATE, settings.baud),
            (SET_DATASIZE, u8::from(settings.format.data).into()),
            (SET_PARITY, parity),
            (SET_STOPSIZE, u8::from(settings.format.stop).into()),
            (SET_CONTROL, flow),
        ];
        let requests = values.map(|(command, value)| Request { command, value, answer: None });
        ComPort { requests: requests.into(), suspended: false }
    }

    pub(super) fn ask(&self, outbox: &mut Outbox) {
        for &Request { command, value, .. } in &self.requests {
            let width = if command == SET_BAUDRATE { 4 } else { 1 };
            let body = [&[command], &value.to_be_bytes()[4 - width..]].concat();
            outbox.subnegotiation(COM_PORT, &body);
        }
    }

    pub(super) fn receive(&mut self, command: u8, value: &[u8]) {
        let command = command.wrapping_sub(FROM_SERVER);
        let answer = match (command, value) {
            (FLOWCONTROL_SUSPEND | FLOWCONTROL_RESUME, _) => {
                self.suspended = command == FLOWCONTROL_SUSPEND;
                return;
            }
            (SET_BAUDRATE, &[a, b, c, d]) => u32::from_be_bytes([a, b, c, d]),
            // Its other values tell of Break, DTR and RTS.
            (SET_DATASIZE..=SET_STOPSIZE, &[value]) | (SET_CONTROL, &[value @ 1..=3]) => {
                value.into()
            }
            _ => return,
        };
        if let Some(request) = self.requests.iter_mut().find(|request| request.command == command) {
            request.answer = Some(answer);
        }
    }

    pub(super) fn is_answered(&self) -> bool {
        self.requests.iter().all(|request| request.answer.is_some())
    }

    pub(super) fn unconfirmed(&self) -> Vec<String> {
        let unconfirmed = self.requests.iter().filter(|request| !request.is_confirmed());
        unconfirmed.map(Request::describe).collect()
    }

    pub(super) fn is_suspended(&self) -> bool {
        self.suspended
    }
}
