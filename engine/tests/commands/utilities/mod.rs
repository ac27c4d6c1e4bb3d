//! RDU, FDU and ADU. The transcripts follow the examples in their manuals.

mod adu;
mod command_files;
mod fdu;
mod folder;
mod libraries;
mod rdu;

use crate::support::User;

const FORM: &str = "FORM NAME='BOAT_FORM' HELP_FORM='BOAT_HELP';
TEXT (1,1) 'Boat';
FIELD NAME=BOAT (1,6) PICTURE=8'X' UPPERCASE;
FIELD NAME=CREW (2,6) PICTURE='99';
END_OF_FORM NAME='BOAT_FORM';
";
const REQUEST: &str = "FORM IS BOAT_FORM;
RECORD IS BOAT_RECORD;
DISPLAY FORM BOAT_FORM;
INPUT %ALL;
END DEFINITION;
";
const EMPTY: &str = "END DEFINITION;\n";

/// A boatyard's application and `more`, with someone at this utility's prompt.
fn at(utility: &str, more: &[(&str, &str)]) -> User {
    let files = [
        ("boat_form.flg", FORM),
        ("boat_help.flg", "TEXT (1,1) 'Name the boat';"),
        ("boat.ddl", "DEFINE RECORD BOAT_RECORD. BOAT DATATYPE TEXT 8. END BOAT_RECORD RECORD."),
        ("launch.rdf", REQUEST),
        ("yard.ldf", "REQUEST IS LAUNCH;\nFILE IS \"YARD\";\nEND DEFINITION;\n"),
    ];
    let mut user = User::new(&[&files, more].concat());
    user.types(utility);
    user
}

impl User {
    /// A line that starts with a prompt is typed at it. The others are the whole reply, where a
    /// last `…` stands for the rest of a line, and a diagnostic's source lines are left out.
    #[track_caller]
    fn follows(&mut self, transcript: &str) -> &mut User {
        let mut reply: Vec<String> = Vec::new();
        for line in transcript.lines().map(str::trim).filter(|line| !line.is_empty()) {
            if reply.is_empty() {
                let typed = line.strip_prefix(self.prompt.trim_end());
                let typed = typed.unwrap_or_else(|| panic!("{:?} is not {line:?}", self.prompt));
                let is_shown = |line: &&str| !line.contains('|') && !line.starts_with("= ");
                let said = self.types(typed.trim_start());
                let lines = said.lines().rev().map(str::trim).filter(|line| !line.is_empty());
                reply = lines.filter(is_shown).map(String::from).collect();
                continue;
            }
            let found = reply.pop().unwrap();
            let agrees = line.strip_suffix('…').map_or(found == line, |it| found.starts_with(it));
            assert!(agrees, "wanted {line:?}, found {found:?} and then {reply:#?} backwards");
        }
        assert_eq!(reply, [""; 0], "more was said");
        self
    }

    #[track_caller]
    fn text(&self, name: &str) -> String {
        String::from_utf8(self.file(name).unwrap_or_else(|| panic!("no {name}"))).unwrap()
    }

    #[track_caller]
    fn has(&self, name: &str, wanted: &str) -> &User {
        let text = self.text(name);
        assert!(text.contains(wanted), "{wanted:?} is not in {name}:\n{text}");
        self
    }

    #[track_caller]
    fn lacks(&self, name: &str) -> &User {
        assert!(self.file(name).is_none(), "{name} is there");
        self
    }
}
