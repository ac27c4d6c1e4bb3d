//! Whatever keys are pressed, what is saved compiles to the form that the editor showed.

use std::path::Path;

use goldkey_engine::application::Application;
use goldkey_engine::channel::{Channel, Wait};
use goldkey_engine::formatting::Call;
use goldkey_engine::source::{Files, Severity};
use goldkey_termdb::{Position, Screen, Video};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::author::{AWKWARD, Author, EXPORTED, NOW, draft, samples, vt100};

/// Runs of keys that get something done in Layout. A run may also land in any other phase.
const GESTURES: &str = "<UP>¦<DOWN>¦<LEFT>¦<RIGHT>¦<3 DOWN>¦<7 RIGHT>¦<2 UP>¦<RETURN>¦<TAB>¦<3 TAB>¦^<RIGHT>¦\
    ab¦x9¦ ¦_¦'!¦#q¦日¦+--|¦┼─¦<DELETE>¦<CTRL-D>¦<CTRL-U>¦<CTRL-A>¦^T¦^F¦^Fxx^T¦^F9.9^T¦^S¦^B¦^X¦^C¦^V¦^U¦^R¦\
    ^O¦^K¦^=¦^L¦^Eb¦^Er¦^En¦^Zw¦^Zd¦^Zs¦^S<2 DOWN><6 RIGHT>^B¦^S<5 RIGHT>^Eu¦^S<DOWN>^L¦\
    <TAB>^X<DOWN>^V¦<TAB>^X<2 RIGHT>^V¦<TAB>^C<3 DOWN>^V¦^S<2 DOWN>^<RIGHT>^X<DOWN>^V¦\
    <TAB>^Az<RETURN>^Q^Ml<RETURN>¦<TAB>^A<2 TAB>2<RETURN>^Q^Ml<RETURN>¦<TAB>^A<2 TAB>1<RETURN>^Q^Ml<RETURN>¦\
    <TAB>^A<4 TAB>y<7 TAB>n<2 TAB>y<RETURN>^Q^Ml<RETURN>¦<TAB>^A<23 TAB><CTRL-U><TAB><CTRL-U><RETURN>^Q^Ml<RETURN>¦\
    ^Mo<RETURN><2 TAB>  ^Ml<RETURN>¦^Mf<RETURN><TAB><CTRL-U>1<RETURN>^Q^Ml<RETURN>¦\
    ^Mf<RETURN><TAB><CTRL-U>8<RETURN>^Q^Ml<RETURN>";

fn any_key() -> impl Strategy<Value = String> {
    let named = "<PF1> <PF2> <PF3> <ENTER> <KP5> <HOME> <SELECT> <ESC> <F12> <CTRL-C> ^".split(' ');
    prop_oneof![
        select(Vec::from_iter(named)).prop_map(String::from),
        "\\^?[ -;=?-~é\u{301}\u{212B}]"
    ]
}

/// The screens of Layout, Form and Order and of each field in Assign, without their bottom lines.
fn everything_shown(author: &mut Author) -> Vec<Screen> {
    let look = |author: &mut Author| {
        let mut screen = author.screen();
        screen.clear_rows(23..24);
        screen.cursor = Position::default();
        screen
    };
    if author.go_to_exit().types("^Ml<RETURN>").row(24).contains("Selected") {
        author.types("^S");
    }
    let mut shown = vec![look(author), look(author.types("^Mf<RETURN>"))];
    if author.types("^Qo<RETURN>").row(24).starts_with("Order") {
        shown.push(look(author));
        author.types("^Ma<RETURN>");
        while author.row(1).contains("Assign") {
            shown.push(look(author));
            let refused = author.refusals.len();
            assert_eq!(author.types("^N").refusals[refused..], [""; 0]);
        }
    }
    shown
}

/// What an operator sees when a request displays the saved form, which must be Layout's screen
/// everywhere but in the fields.
fn check_against_a_request(name: &str, saved: &str, layout: &Screen) {
    let request = format!("FORM IS {name}; DISPLAY FORM {name}; WAIT; END DEFINITION;");
    let files = [("f.flg", saved), ("q.rdf", &request)];
    let (application, report) = Application::load(Files::Memory(&files), Path::new(""));
    let errors: String = report.diagnostics(Severity::Error).collect();
    let mut channel = Channel::new(vt100());
    let request = application.expect(&errors).request("Q").unwrap().clone();
    channel.request(&request, Vec::new(), Wait::Always, NOW).unwrap();
    let (mut seen, mut layout) = (channel.screen(), layout.clone());
    for field in channel.survey().fields {
        let is_tall = seen.line_size(field.at.row) == goldkey_termdb::LineSize::DoubleTop;
        for row in field.at.row..=field.at.row + u16::from(is_tall) {
            let at = Position::new(row, field.at.column);
            assert!(layout.cells(row)[usize::from(at.column)].video().contains(Video::UNDERLINE));
            for screen in [&mut seen, &mut layout] {
                screen.write(at, &"?".repeat(field.width.into()), Default::default());
            }
        }
    }
    for row in 0..23 {
        assert_eq!(seen.row_text(row), layout.row_text(row), "{saved}");
        assert!(
            seen.cells(row) == layout.cells(row),
            "the video or size of line {}\n{saved}",
            row + 1
        );
    }
}

fn load(saved: &str) -> Application {
    let (application, report) =
        Application::load(Files::Memory(&[("f.flg", saved)]), Path::new(""));
    application.unwrap_or_else(|| {
        panic!("{}{saved}", String::from_iter(report.diagnostics(Severity::Error)))
    })
}

/// Screen Formatting's form, moved to the corner, is Layout's screen but for its variables and menu.
fn check_against_a_program(name: &str, saved: &str, layout: &Screen) {
    let (application, mut channel) = (load(saved), Channel::new(vt100()));
    for call in [
        Call::OpenForm { name: Some(name.into()), form: None, source: None },
        Call::PositionForm { form: 1, x: 1, y: 1 },
        Call::AddForm { form: 1 },
        Call::ShowForms {},
    ] {
        channel.format(application.forms(), call).expect(saved);
    }
    let seen = channel.screen();
    for row in 0..21 {
        for (seen_cell, cell) in seen.cells(row).iter().zip(layout.cells(row)) {
            // Layout does not join its own lines to the border's and the objects'.
            let is_line = |c: Option<char>| matches!(c, Some('─'..='┼'));
            let is_same = seen_cell.character() == cell.character()
                || (is_line(seen_cell.character()) && is_line(cell.character()));
            let is_variable = cell.video().contains(Video::UNDERLINE);
            assert!(
                is_same || is_variable,
                "line {}\n{}is not\n{}{saved}",
                row + 1,
                seen.text(),
                layout.text()
            );
        }
    }
}

fn is_formatted(file: &str) -> bool {
    ["\nEVENT ", " AREA=("].iter().any(|mark| file.contains(mark))
}

fn samples_that(are_formatted: bool) -> Vec<(String, String)> {
    Vec::from_iter(samples().into_iter().filter(|(_, file)| is_formatted(file) == are_formatted))
}

fn check(name: &str, file: &str, script: &str) {
    let mut author = Author::try_open(draft(name, file), vt100()).unwrap();
    author.types("l<RETURN>").types(script);
    assert!(!author.refusals.iter().any(|why| why.contains("reads back")), "the writer gave up");
    let shown = everything_shown(&mut author);
    let saved = match author.try_save() {
        Ok(saved) => String::from_utf8(saved).unwrap(),
        // What a table needs has been cut, and not pasted.
        Err(why) if is_formatted(file) && why.contains("agree") => return,
        Err(why) => {
            return assert!(shown[0].text().trim().is_empty() && why.contains("neither"), "{why}");
        }
    };
    match is_formatted(file) {
        true => check_against_a_program(name, &saved, &shown[0]),
        false => check_against_a_request(name, &saved, &shown[0]),
    }
    let mut again = Author::try_open(draft(name, &saved), vt100()).unwrap();
    let reopened = everything_shown(&mut again);
    assert_eq!(reopened.len(), shown.len());
    for (reopened, shown) in reopened.iter().zip(&shown) {
        assert!(reopened == shown, "{}became\n{}{saved}", shown.text(), reopened.text());
    }
    assert_eq!(again.save(), saved);
    if file == AWKWARD && name == "F" {
        let (before, after) =
            (file.split("FORM NAME=F").next().unwrap(), file.split("! c11").last().unwrap());
        assert!(saved.starts_with(before) && saved.ends_with(after), "{saved}");
        (1..12).for_each(|n| {
            assert_eq!(saved.matches(&format!("! c{n}\n")).count(), 1, "c{n}\n{saved}")
        });
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        cases: std::env::var("PROPTEST_CASES").map_or(48, |cases| cases.parse().unwrap()),
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_saved_is_what_was_shown(
        (name, file) in prop_oneof![
            select(samples_that(false)),
            select(samples_that(true)),
            select(vec![AWKWARD, AWKWARD, EXPORTED, ""]).prop_map(|file| ("F".into(), file.into())),
        ],
        gestures in vec(prop_oneof![15 => select(Vec::from_iter(GESTURES.split('¦'))).prop_map(String::from), 1 => any_key()], 1..40),
    ) {
        check(&name, &file, &gestures.concat());
    }
}
