//! The saved form of a session: it gives back what was there, and stays readable.

use goldkey_engine::acms::menu::MenuPlace;
use goldkey_engine::acms::model::{AccessList, TaskRef};
use goldkey_engine::acms::run::{Effect, Host, Instance, Masters, Note, Selection, Submitter};
use goldkey_engine::acms::saved::{Checkpoint, Doing, SavedSession, SavedWork};
use goldkey_engine::channel::{Channel, Wait};
use goldkey_engine::message::Catalog;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::desk::{Desk, NOW, load, vt220};
use crate::properties::{EDITS, script};

const MOVES: &str = "<TAB> <TAB> <BACKSPACE> <UP> <DOWN> <DOWN> <DOWN> <CTRL-N> <CTRL-P>";
const LISTS: &str = "FORM NAME=F HIGHLIGHT=REVERSE DBLWID=9; TEXT (9,1) '日本' BOLD;
    SCROLL BEGIN_WITH=1 END_WITH=2; FIELD NAME=G (1,2) PICTURE='XX' RIGHT_JUSTIFIED;
    FIELD NAME=A (4,1) PICTURE=5'X' UNDERLINE;
    FIELD NAME=P (5,1) PICTURE='99.9' FIXED_DECIMAL ZERO_FILL SUPPRESS RANGE=0:50;";
const MEMBERS: &str = "G DATATYPE TEXT 2 OCCURS 6. A DATATYPE TEXT 5. P DATATYPE WORD SCALE -1.";

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_form_that_is_taken_up_behaves_as_if_it_had_never_been_left(
        before in script(&[EDITS, MOVES], 10),
        since in script(&[EDITS, MOVES], 30),
        after in script(&[EDITS, MOVES], 10),
    ) {
        let body = "CLEAR SCREEN; DISPLAY FORM F; KEYPAD IS APPLICATION; OUTPUT %ALL; INPUT %ALL;";
        let [mut left, mut taken] =
            [(); 2].map(|()| Desk::running(LISTS, MEMBERS, body, r#"{"A": "old", "P": 1.5}"#));
        let checkpoint = Checkpoint::new(&MenuPlace::default(), &Masters::default(), Doing::Menu);
        let (first, backdrop) = checkpoint.with(&left.press(&before).channel);
        let typing = backdrop.typing(&left.press(&since).channel, "");
        let mut saved = SavedSession::read(&first, &typing, taken.application.acms()).unwrap();
        prop_assert!(saved.channel.bind([&**taken.application.request("Q1").unwrap()]));
        taken.channel.take_up(saved.channel);

        for desk in [&mut left, &mut taken] {
            desk.channel.dismiss_notice();
            desk.events();
        }
        prop_assert_eq!(taken.channel.screen(), left.channel.screen());
        let [left, taken] = [&mut left, &mut taken].map(|it| it.press(&after).press("<RETURN>"));
        prop_assert_eq!((taken.events(), taken.lines()), (left.events(), left.lines()));
    }
}

/// The two parts of a session at the task below, with `Ada` typed.
const FORMAT_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../fixtures/sessions/format-1.bin");
const FOLDER: &[(&str, &str)] = &[
    ("r.ddl", "DEFINE RECORD R. WHO DATATYPE TEXT 6. END R RECORD."),
    ("f.flg", "TEXT (1,1) 'Who:'; FIELD NAME=WHO (1,6) PICTURE=6'X';"),
    (
        "t.tdf",
        "WORKSPACE IS R; BLOCK WITH FORM I/O EXCHANGE RECEIVE FORM RECORD F RECEIVING R; END BLOCK; END DEFINITION;",
    ),
    (
        "g.gdf",
        "FORM IS F IN \"F\" WITH NAME F; SERVERS ARE S: DCL PROCESS; END SERVERS;
         TASKS ARE T: TASK DEFINITION IS T; END TASKS; END DEFINITION;",
    ),
    (
        "a.adf",
        "USERNAME IS A; TASK GROUPS ARE G: TASK GROUP FILE IS G; END TASK GROUPS; END DEFINITION;",
    ),
];

#[derive(Default)]
struct Office {
    masters: Masters,
    messages: Catalog,
}

impl Host for Office {
    fn is_enabled(&self, _: TaskRef, _: bool) -> bool {
        true
    }
    fn allows(&self, _: &AccessList) -> bool {
        true
    }
    fn masters(&mut self, _: bool, work: &mut dyn FnMut(&mut Masters)) {
        work(&mut self.masters)
    }
    fn messages(&self) -> &Catalog {
        &self.messages
    }
    fn note(&mut self, _: TaskRef, _: Note) {}
}

/// If this fails, users lose their tasks at the next upgrade: keep the format, or add a version.
#[test]
fn format_1_is_still_written_and_read_and_damage_is_found() {
    let desk = &mut Desk::of(load(FOLDER));
    let (application, host) =
        (&*desk.application.acms().applications[0].clone(), &mut Office::default());
    let selected = application.find_task("T").unwrap();
    let ask = |instance: &mut Instance, host: &mut Office| {
        let Effect::Request { request, records, .. } = instance.advance(application, host, &mut 99)
        else {
            panic!("no exchange")
        };
        let mut channel = Channel::new(vt220());
        channel.request(request, records, Wait::AsWritten, NOW).unwrap();
        channel
    };
    let submitter = Submitter { device: Some("SSH1".into()), ..Submitter::default() };
    let (time, arguments) = Default::default();
    let selection = Selection { task: selected, id: 1, time, text: "", arguments };
    let mut instance = Instance::start(application, host, &submitter, selection).unwrap();
    desk.channel = ask(&mut instance, host);
    let doing = Doing::Task { application, selected, instance: &instance };
    let (first, backdrop) =
        Checkpoint::new(&MenuPlace::default(), &host.masters, doing).with(&desk.channel);
    let typing = backdrop.typing(&desk.press("Ada").channel, "");
    let kept = std::fs::read(FORMAT_1).unwrap();
    assert_eq!([&first[..], &typing].concat(), kept);

    let (first, typing) = kept.split_at(first.len());
    let read = |first: &[u8]| SavedSession::read(first, typing, desk.application.acms());
    let SavedSession { work: SavedWork::Task { instance, .. }, mut channel, .. } =
        read(first).unwrap()
    else {
        panic!("no task")
    };
    for at in 0..first.len() {
        let mut damaged = first.to_vec();
        damaged[at] ^= 4;
        assert!(read(&damaged).is_err() && read(&first[..at]).is_err(), "byte {at}");
    }
    let mut instance = instance.restore(application, host, selected, 2).unwrap();
    assert!(channel.bind(instance.requests(application)));
    desk.channel = ask(&mut instance, host);
    desk.channel.take_up(channel);
    assert_eq!((desk.line(1), desk.cursor()), ("Who: Ada".into(), (1, 9)));
}
