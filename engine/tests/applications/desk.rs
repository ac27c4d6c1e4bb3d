//! A terminal with an application on it, and someone to type.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use goldkey_engine::application::{Application, Report};
use goldkey_engine::channel::{Channel, Event, Keymap, Terminal, Wait};
use goldkey_engine::record::RecordData;
use goldkey_engine::request::Request;
use goldkey_engine::source::{Files, Severity};
use goldkey_engine::status::Failure;
use goldkey_termdb::{Key, Video};
use jiff::civil::{DateTime, date};
use serde_json::Value;

pub const NOW: DateTime = date(2026, 3, 9).at(14, 5, 6, 0);

pub fn vt220() -> Terminal {
    let keys = "TAB BACKSPACE LINEFEED RETURN DELETE UP DOWN LEFT RIGHT PF1 PF2 PF3 PF4 HELP F12";
    let labels = keys.split(' ').map(|name| (name.parse().unwrap(), name.into())).collect();
    Terminal {
        wide_rows: Some(24),
        scrolls: true,
        backspace_erases: false,
        conventions: Default::default(),
        labels: Arc::new(labels),
        keymap: Arc::new(Keymap::new(&BTreeMap::new()).unwrap()),
    }
}

pub fn vt52() -> Terminal {
    let mut terminal = Terminal { wide_rows: None, scrolls: false, ..vt220() };
    Arc::make_mut(&mut terminal.labels).retain(|key, _| !matches!(key, Key::F(_) | Key::Pf(4)));
    terminal
}

pub fn load(files: &[(&str, &str)]) -> (Option<Application>, Report) {
    crate::seeds::keep("requests", files);
    Application::load(Files::Memory(files), Path::new(""))
}

/// Form F, record R with these members, and a request for each body, named Q1, Q2 and so on.
pub fn compile(form: &str, members: &str, bodies: &[&str]) -> (Option<Application>, Report) {
    let record = format!("DEFINE RECORD R.\n{members}\nEND R RECORD.");
    let request = |(n, body)| {
        (format!("q{n}.rdf"), format!("FORM IS F; RECORD IS R;\n{body}\nEND DEFINITION;"))
    };
    let requests: Vec<_> = (1..).zip(bodies).map(request).collect();
    let mut files = vec![("f.flg", form), ("r.ddl", &record)];
    files.extend(requests.iter().map(|(name, text)| (name.as_str(), text.as_str())));
    load(&files)
}

/// Each diagnostic, as in `2:8 E-NOSUCHFLD`.
pub fn faults(report: &Report, least: Severity) -> Vec<String> {
    let brief = |text: &str| {
        let id = text.split_once('-').unwrap().1.split_once(',').unwrap().0;
        let place = text.lines().nth(1).unwrap().split_once(':').unwrap().1;
        format!("{place} {id}")
    };
    report.diagnostics(least).map(brief).collect()
}

/// Characters stand for themselves, and `<TAB>` for the key of that name.
pub fn keys(mut script: &str) -> Vec<Key> {
    let mut keys = Vec::new();
    while let Some((text, rest)) = script.split_once('<') {
        let (name, rest) = rest.split_once('>').unwrap();
        keys.extend(text.chars().map(Key::Char));
        keys.push(if name == "GOLD" { Key::Pf(1) } else { name.parse().unwrap() });
        script = rest;
    }
    keys.extend(script.chars().map(Key::Char));
    keys
}

pub struct Desk {
    pub application: Application,
    pub channel: Channel,
    request: Option<Arc<Request>>,
}

impl Desk {
    pub fn of((application, report): (Option<Application>, Report)) -> Desk {
        let listing: String = report.diagnostics(Severity::Warning).collect();
        let application = application.unwrap_or_else(|| panic!("{listing}"));
        Desk { application, channel: Channel::new(vt220()), request: None }
    }

    pub fn new(form: &str, members: &str, bodies: &[&str]) -> Desk {
        Desk::of(compile(form, members, bodies))
    }

    /// With its one request begun, on `record`.
    pub fn running(form: &str, members: &str, body: &str, record: &str) -> Desk {
        let mut desk = Desk::new(form, members, &[body]);
        desk.call("Q1", record);
        desk
    }

    pub fn on(self, terminal: Terminal) -> Desk {
        Desk { channel: Channel::new(terminal), ..self }
    }

    /// `first` is the request's first record, as JSON.
    pub fn try_call(&mut self, name: &str, first: &str) -> Result<(), Failure> {
        let request = self.application.request(name).unwrap().clone();
        let mut records = request.initial_records();
        if let Some((_, record)) = request.records().first() {
            records[0] = RecordData::from_json(record, &first.parse().unwrap()).unwrap();
        }
        self.channel.request(&request, records, Wait::AsWritten, NOW)?;
        self.request = Some(request);
        Ok(())
    }

    pub fn call(&mut self, name: &str, first: &str) -> &mut Desk {
        self.try_call(name, first).unwrap();
        self
    }

    pub fn press(&mut self, script: &str) -> &mut Desk {
        keys(script).into_iter().for_each(|key| self.channel.key(key));
        self
    }

    /// Lines and columns count from 1, as in a form.
    pub fn line(&self, line: u16) -> String {
        self.channel.screen().row_text(line - 1)
    }

    /// Down to the last that holds anything, without the message line.
    pub fn lines(&self) -> Vec<String> {
        let screen = self.channel.screen();
        let mut lines: Vec<_> = (0..screen.size().rows - 1).map(|n| screen.row_text(n)).collect();
        while lines.pop_if(|line| line.is_empty()).is_some() {}
        lines
    }

    pub fn message(&self) -> String {
        self.line(self.channel.screen().size().rows)
    }

    pub fn cursor(&self) -> (u16, u16) {
        let cursor = self.channel.screen().cursor;
        (cursor.row + 1, cursor.column + 1)
    }

    pub fn video(&self, line: u16, column: usize) -> Video {
        self.channel.screen().cells(line - 1)[column - 1].video()
    }

    /// What has happened since it was last asked. A completion reads `NORMAL {"A":1}`.
    pub fn events(&mut self) -> Vec<String> {
        let events: Vec<_> = std::iter::from_fn(|| self.channel.poll_event()).collect();
        let brief = |event| match event {
            Event::Completed(Ok(completion)) => {
                let records = self.request.as_ref().unwrap().records().iter();
                let json = (records.zip(&completion.records))
                    .map(|((_, record), data)| format!(" {}", data.to_json(record).unwrap()));
                completion.ending.status().to_owned() + &json.collect::<String>()
            }
            Event::Completed(Err(failure)) | Event::Answered(Err(failure)) => {
                format!("{}: {failure}", failure.status())
            }
            other => format!("{other:?}"),
        };
        events.into_iter().map(brief).collect()
    }

    /// The last event.
    pub fn outcome(&mut self) -> String {
        self.events().pop().unwrap_or_default()
    }

    /// The one record of a request that has just ended.
    pub fn record(&mut self) -> Value {
        let outcome = self.outcome();
        let json = outcome.split_once(' ').and_then(|(_, json)| json.parse().ok());
        json.unwrap_or_else(|| panic!("{outcome:?}, and the message is {:?}", self.message()))
    }
}

/// Checks every row, and lists all that differ.
#[track_caller]
pub fn table<Row: std::fmt::Debug, T: PartialEq + std::fmt::Debug>(
    rows: &[Row],
    found_and_expected: impl Fn(&Row) -> (T, T),
) {
    let wrong = rows.iter().filter_map(|row| {
        let (found, expected) = found_and_expected(row);
        (found != expected).then(|| format!("\n{row:?}\n    gave {found:?}"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}
