//! Screen Formatting: calls and keys go in, and replies and the screen come out.

/// Makes a call that must succeed, and gives its reply.
macro_rules! ok {
    ($desk:expr, $call:ident $(, $($members:tt)*)?) => {
        $desk.expect("NORMAL", stringify!($call), serde_json::json!({$($($members)*)?}))
    };
}

macro_rules! refused {
    ($desk:expr, $status:ident, $call:ident $(, $($members:tt)*)?) => {
        $desk.expect(stringify!($status), stringify!($call), serde_json::json!({$($($members)*)?}))
    };
}

mod creating;
mod designing;
mod formats;
mod managing;
mod properties;
mod reading;
mod sources;
mod terminals;

use goldkey_engine::channel::{Channel, Event, Terminal};
use goldkey_engine::formatting::{Library, Reply};
use goldkey_engine::source::Severity;
use goldkey_termdb::{Catalog, Cell, Definition, Video};
use serde_json::{Value, json};

use crate::desk::{keys, load, vt220};

const EVENTS: &str = "EVENT NAME=GO TRIGGER=NEXT;
    EVENT NAME=QUIT TRIGGER=QUIT ACTION=RETURN_PROGRAM_ABNORMAL;";

fn terminal(definition: &Definition) -> Terminal {
    Terminal {
        wide_rows: definition.wide_rows(),
        labels: definition.key_labels(),
        conventions: definition.conventions(),
        ..vt220()
    }
}

struct Desk {
    library: Library,
    channel: Channel,
    bells: usize,
}

impl Desk {
    #[track_caller]
    fn on(kind: &str, source: &str) -> Desk {
        static CATALOG: std::sync::LazyLock<Catalog> = std::sync::LazyLock::new(Catalog::built_in);
        let (application, report) = load(&[("f.flg", source)]);
        assert_eq!(report.diagnostics(Severity::Warning).collect::<String>(), "");
        let channel = Channel::new(terminal(&CATALOG.find(kind).unwrap()));
        Desk { library: application.unwrap().forms().clone(), channel, bells: 0 }
    }

    #[track_caller]
    fn new(source: &str) -> Desk {
        Desk::on("vt220", source)
    }

    fn empty() -> Desk {
        Desk::new("TEXT (1,1) 'x';")
    }

    /// Form F, with the events GO and QUIT, is form 1 and is added.
    #[track_caller]
    fn with(source: &str) -> Desk {
        let mut desk = Desk::new(&format!("{source}\n{EVENTS}"));
        desk.add("F");
        desk
    }

    #[track_caller]
    fn add(&mut self, name: &str) -> Value {
        let form = ok!(self, open_form, "name": name)["form"].clone();
        ok!(self, add_form, "form": form);
        form
    }

    /// A read has no reply yet, which stands for success.
    fn call(&mut self, name: &str, members: Value) -> Value {
        let call = serde_json::from_value(json!({name: members})).unwrap();
        match self.channel.format(&self.library, call) {
            Ok(reply) => reply.unwrap_or_default().to_json(),
            Err(refusal) => refusal.to_json(),
        }
    }

    #[track_caller]
    fn expect(&mut self, status: &str, name: &str, members: Value) -> Value {
        let reply = self.call(name, members);
        assert_eq!(reply["status"], status, "{name}: {reply}");
        reply
    }

    /// Gives the event, or null if the read goes on.
    fn press(&mut self, script: &str) -> Value {
        keys(script).into_iter().for_each(|key| self.channel.key(key));
        let mut raised = Value::Null;
        while let Some(event) = self.channel.poll_event() {
            match event {
                Event::FormsRead(Ok(event)) => {
                    raised = Reply::from(event).to_json()["form_event"].clone()
                }
                Event::Bell(_) => self.bells += 1,
                _ => {}
            }
        }
        raised
    }

    #[track_caller]
    fn read(&mut self, script: &str) -> Value {
        ok!(self, read_forms);
        self.press(script)
    }

    #[track_caller]
    fn show(&mut self) -> &mut Desk {
        ok!(self, show_forms);
        self
    }

    /// The value and the variable status of one of form 1's, through `get_KIND_variable`.
    #[track_caller]
    fn get(&mut self, kind: &str, name: &str) -> Value {
        let reply = self.expect(
            "NORMAL",
            &format!("get_{kind}_variable"),
            json!({"form": 1, "name": name}),
        );
        json!([reply["value"], reply["variable_status"]])
    }

    fn line(&self, y: u16) -> String {
        self.channel.screen().row_text(y - 1)
    }

    fn lines(&self, count: u16) -> Vec<String> {
        (1..=count).map(|y| self.line(y)).collect()
    }

    fn cell(&self, x: u16, y: u16) -> Cell {
        self.channel.screen().cells(y - 1)[usize::from(x - 1)]
    }

    fn video(&self, x: u16, y: u16) -> Video {
        self.cell(x, y).video()
    }

    /// As (x, y).
    fn cursor(&self) -> (u16, u16) {
        let at = self.channel.screen().cursor;
        (at.column + 1, at.row + 1)
    }
}
