//! Someone at the form editor.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use goldkey_engine::channel::{Keymap, Terminal};
use goldkey_engine::dcl::{Context, FileSystem, MemoryVolume, Step};
use goldkey_engine::form_editor::{Draft, Editor, Effect, Keeper, Session, edit};
use goldkey_engine::message::system::fed;
use goldkey_engine::message::{Condition, Message};
use goldkey_termdb::{Key, Screen};
use jiff::civil::{DateTime, date};

pub const NOW: DateTime = date(2026, 3, 9).at(14, 5, 6, 0);

pub fn vt100() -> Terminal {
    let keys = "TAB RETURN DELETE UP DOWN LEFT RIGHT PF1 PF2 PF3";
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

#[derive(Default)]
pub struct Disk {
    pub saved: Option<Vec<u8>>,
    pub is_full: bool,
}

struct Store(Arc<Mutex<Disk>>);

impl Keeper for Store {
    fn save(&mut self, file: &[u8], _: &mut Context) -> Result<(), Message> {
        let mut disk = self.0.lock().unwrap();
        if disk.is_full {
            return Err(fed::NOROOM.into());
        }
        disk.saved = Some(file.into());
        Ok(())
    }

    fn finish(self: Box<Self>, _: bool, _: &mut Context) -> Step {
        Step::Done(Condition::NORMAL)
    }
}

pub struct Author {
    session: Box<Session>,
    editor: Editor,
    context: Context,
    pub disk: Arc<Mutex<Disk>>,
    pub effect: Option<Effect>,
    /// What the bottom line said at each bell.
    pub refusals: Vec<String>,
}

pub fn draft(name: &str, file: impl AsRef<[u8]>) -> Draft {
    Draft {
        name: name.into(),
        path: "f.flg".into(),
        file: Some(file.as_ref().into()),
        afresh: false,
    }
}

/// Text, in which `<NAME>` is that key and `^` is GOLD, typed as on a keyboard with no keypad.
pub fn keys(script: &str) -> Vec<Key> {
    let typed = |c| if c == '^' { Key::Control(7) } else { Key::Char(c) };
    let piece = |(n, piece): (usize, &str)| match n % 2 {
        0 => piece.chars().map(typed).collect(),
        _ => match piece.split_once(' ') {
            Some((count, name)) => vec![name.parse().unwrap(); count.parse().unwrap()],
            None => vec![piece.parse().unwrap()],
        },
    };
    script.split(['<', '>']).enumerate().flat_map(piece).collect()
}

impl Author {
    /// The error is what was shown in place of the editor.
    pub fn try_open(draft: Draft, terminal: Terminal) -> Result<Author, String> {
        Author::among(FileSystem::new(Arc::new(MemoryVolume::new(&[]))), draft, terminal)
    }

    pub fn among(files: FileSystem, draft: Draft, terminal: Terminal) -> Result<Author, String> {
        let mut context = Context::new("ANN", NOW.in_tz("UTC").unwrap(), files);
        context.interactive = true;
        let disk = Arc::<Mutex<Disk>>::default();
        let Step::EditForm(session) = edit(draft, Box::new(Store(disk.clone())), &mut context)
        else {
            return Err(context.take_output().0.join("\n"));
        };
        let editor = session.editor(terminal, &context);
        Ok(Author { session, editor, context, disk, effect: None, refusals: Vec::new() })
    }

    /// At the menu, with form F of `file`.
    pub fn open(file: impl AsRef<[u8]>) -> Author {
        Author::try_open(draft("F", file), vt100()).unwrap()
    }

    pub fn press(&mut self, key: Key) {
        self.effect = self.editor.key(key, NOW);
        if self.effect == Some(Effect::Save) {
            self.session.save(&mut self.editor, &mut self.context);
        }
        if self.effect == Some(Effect::Abandon) {
            self.session.abandon(&mut self.editor, &mut self.context);
        }
        if self.effect == Some(Effect::Bell) {
            self.refusals.push(self.notice());
        }
    }

    /// The bottom line, and those that a long message runs on from.
    pub fn notice(&self) -> String {
        let first = (21..=24).rfind(|line| !self.row(*line).starts_with(' ')).unwrap();
        Vec::from_iter((first..=24).map(|line| self.row(line).trim().to_owned())).join(" ")
    }

    pub fn files(&self) -> &FileSystem {
        &self.context.files
    }

    pub fn types(&mut self, script: &str) -> &mut Author {
        keys(script).into_iter().for_each(|key| self.press(key));
        self
    }

    pub fn screen(&self) -> Screen {
        self.editor.screen()
    }

    pub fn row(&self, line: u16) -> String {
        self.screen().row_text(line - 1)
    }

    /// From wherever the editor is, giving up a panel that is open.
    pub fn go_to_exit(&mut self) -> &mut Author {
        self.types("<CTRL-R>");
        for _ in 0..4 {
            if self.row(6).contains("Save the form?") {
                return self.types("<CTRL-U>");
            }
            self.types("^Q");
        }
        panic!("no way out of\n{}", self.screen().text());
    }

    /// The error is the bottom line.
    pub fn try_save(&mut self) -> Result<Vec<u8>, String> {
        self.disk.lock().unwrap().saved = None;
        self.go_to_exit().types("y<RETURN>");
        let saved = self.disk.lock().unwrap().saved.clone();
        saved.ok_or_else(|| self.notice())
    }

    #[track_caller]
    pub fn save(&mut self) -> String {
        String::from_utf8(self.try_save().unwrap()).unwrap()
    }
}

/// `file` after these keys, none of which may be refused.
#[track_caller]
pub fn edited(file: &str, script: &str) -> String {
    let mut author = Author::open(file);
    author.types(script);
    assert_eq!(author.refusals, [""; 0], "{}", author.screen().text());
    author.save()
}

/// Each form in `fixtures/` and `docs/forms.md`, and the editor's own: its name, and its file.
pub fn samples() -> Vec<(String, String)> {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
    let paths =
        goldkey_engine::source::Files::Disk.list(format!("{root}/fixtures").as_ref()).unwrap();
    let forms = paths.iter().filter(|path| path.extension().is_some_and(|kind| kind == "flg"));
    let mut files: Vec<_> = forms.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let manual = include_str!("../../../docs/forms.md").split("```\n").skip(1).step_by(2);
    files.extend(
        manual.chain([include_str!("../../system/fed.flg"), AWKWARD, EXPORTED]).map(String::from),
    );
    let names = |file: &String| {
        let named = file.lines().filter_map(|line| line.strip_prefix("FORM NAME="));
        let names: Vec<_> =
            named.map(|rest| rest.split([' ', ';']).next().unwrap().replace('\'', "")).collect();
        let names = if names.is_empty() { vec!["F".into()] } else { names };
        names.into_iter().map(|name| (name, file.clone())).collect::<Vec<_>>()
    };
    files.iter().flat_map(names).collect()
}

/// Most of the language, written as nobody should.
pub const AWKWARD: &str = "! c1
FORM NAME=BEFORE; TEXT (1,1) 'kept'; ! c2
FORM NAME=F help_form = before WIDTH=132 ! c3
  CHARACTER_SET=UK DBLSIZ=9 DBLWID=8;
ATTRIBUTE_DEFAULTS TEXT BOLD; text (1,12) '#1 ! no comment' ! c4
 ; layout (1,2) ! c5
  |+--日-+
  ! c6
  ||___|\tx
  |+---+ __/__  ____
  |         ______
field name=a uppercase CHOICE='A*B', ! c7
   '日'ABBREVIATE='*' HELP='h'AUTOTAB;FIELD NAME='N' PICTURE=2'9'&'/99' RANGE=1:50,70: MUST_FILL;
FIELD NAME=W; FIELD NAME=ON (4,11) PICTURE='XX'; ! c8
ATTRIBUTE_DEFAULTS FIELD REVERSE CLEAR_CHARACTER='.' TEXT CHARACTER_SET=RULE;
FIELD NAME=P(8,1)PICTURE='NN.9' FIXED_DECIMAL DEFAULT=-1.5; NAMED_DATA INDEX=1 NAME='X' DATA='y';
FIELD NAME=D (9,1) DATE_FIELD=2; SCROLL BEGIN_WITH=5 END_WITH=6; DRAW (5,1):(7,9) BOLD; ! c9
FIELD NAME=G (5,2) PICTURE='XX' INDEX=(5,5); FIELD NAME=I (11,1) PICTURE='999' OCCURS=2;
FIELD NAME=S (11,6) PICTURE='A' INDEX=1; FIELD NAME=S (11,8) PICTURE='A' INDEX=2;
ORDER BEGIN_WITH=2 NAME=I(2) ! c10
  NAME=G; ORDER NAME=S; VIDEO (1,1):(2,4) REVERSE; TEXT (13,1) 'lqk';
END_OF_FORM NAME=F; ! c11
FORM NAME=AFTER; TEXT (1,1) 'kept too'; ! c12";

/// In the manner of FMS/DESCRIPTION/FULL.
pub const EXPORTED: &str = " \n! Exported\n \nFORM NAME='F'
    AREA_TO_CLEAR=1:23
    WIDTH=80
    ;

TEXT (1,1) 'lqqqqk'
    CHARACTER_SET=RULE
    ;
TEXT (2,1) 'Name'
    REVERSE 
    ;

ATTRIBUTE_DEFAULTS FIELD
    NOAUTOTAB BLANK_FILL ECHO
    ;

FIELD NAME='A'  (2,8)
    PICTURE=4'X'
    UPPERCASE 
    ;
FIELD NAME='B'  (3,8)
    PICTURE=4'9'
    ;

ORDER BEGIN_WITH = 1
    NAME='B' 
    NAME='A' 
    ;

END_OF_FORM NAME='F' ;
";
