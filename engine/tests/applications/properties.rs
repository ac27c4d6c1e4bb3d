//! Seeded properties: no source and no keys can panic the engine, and the record that comes back
//! is what the screen showed.

use bigdecimal::BigDecimal;
use goldkey_engine::channel::{Channel, Terminal, Wait};
use goldkey_termdb::text;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::desk::{Desk, NOW, keys, load, vt220};

/// Every token stands alone, so that it can be moved.
const SOURCES: [(&str, &str); 4] = [
    (
        "f.flg",
        "FORM NAME = F HELP_FORM = H WIDTH = 132 AREA_TO_CLEAR = 1 : 12 DBLSIZ = 9 DBLWID = 8 ;
        LAYOUT ( 1 , 2 ) \n |+--日-+ \n ||___| \n |+---+ __/__ \n ;
        FIELD NAME = A UPPERCASE CHOICE = 'A*B' , '日' ABBREVIATE = '*' HELP = 'h' AUTOTAB ;
        FIELD NAME = N PICTURE = 2 '9' & '/99' RANGE = 1 : 50 , 70 : MUST_FILL ;
        FIELD NAME = P ( 8 , 1 ) PICTURE = 'NN.9' FIXED_DECIMAL SUPPRESS ZERO_FILL DEFAULT = -1.5 ;
        FIELD NAME = D ( 9 , 1 ) DATE_FIELD = 2 DEFAULT = CURRENT ;
        SCROLL BEGIN_WITH = 4 END_WITH = 5 ; DRAW ( 4 , 1 ) : ( 6 , 9 ) BOLD ;
        FIELD NAME = G ( 4 , 2 ) PICTURE = 'XX' INDEX = ( 4 , 5 ) RIGHT_JUSTIFIED ;
        FIELD NAME = I ( 11 , 1 ) PICTURE = '999' OCCURS = 2 SIZE = UNSIGNED_BYTE SCALE = 0 ;
        ORDER BEGIN_WITH = 2 NAME = I ( 2 ) NAME = G ; VIDEO ( 1 , 1 ) : ( 2 , 4 ) REVERSE ;
        FORM NAME = H WIDTH = CURRENT ; TEXT ( 3 , 70 ) 'help' ; END_OF_FORM NAME = H ;",
    ),
    (
        "r.ddl",
        "DEFINE RECORD R . A DATATYPE TEXT 3 . N DATATYPE WORD . D DATATYPE DATE .
        P DATATYPE PACKED DECIMAL 3 SCALE -1 . G DATATYPE TEXT 2 ARRAY 5 2 .
        I DATATYPE BYTE OCCURS 2 . END R RECORD .",
    ),
    (
        "q.rdf",
        "FORM IS F WITH NAME W ; RECORD IS R ; DESCRIPTION /*d*/ ; USE FORM W WITH OFFSET 1 ;
        OUTPUT %ALL ; INPUT %ALL ; RING BELL 2 ; LIGHT LIST 1 , 4 ; KEYPAD IS APPLICATION ;
        CONTROL FIELD IS G [ 1 TO 4 , 1 TO 2 ] \n 'a' : BOLD FIELD G [ %LINE + 1 , %ENTRY ] ;
        NOMATCH : NO DEFAULT FIELD A , I [ 2 ] ; RETURN G [ %LINE , 1 ] TO ( A , R . A ) ;
        PROGRAM KEY IS GOLD 'a' NO CHECK ; OUTPUT '1' TO G [ 9 , %ENTRY ] WITH BLINK ;
        RETURN '1' TO N ; END PROGRAM KEY ; END CONTROL FIELD ; MESSAGE LINE IS A ; END DEFINITION ;",
    ),
    ("l.ldf", "$ RDU \n CREATE LIBRARY /LOG L \n REQUEST IS Q WITH NAME Z ; FILE IS 'l' ; END DEFINITION ;"),
];

const ODD_TOKENS: &str = "0 1 2 13 22 23 80 132 65535 99999999999999999999 -128 '' '.' '日' ' \" /* | \n| \n$ %INCLUDE é \0";
pub const EDITS: &str = "1 1 0 0 7 9 . - + , / a B 日 é <SPACE> <LEFT> <LEFT> <RIGHT> <HOME> <END> \
    <DELETE> <REMOVE> <CTRL-U> <INSERT> <PF3> <TAB>";
const OTHERS: &str = "<TAB> <TAB> <BACKSPACE> <UP> <DOWN> <DOWN> <CTRL-N> <CTRL-P> <GOLD> <GOLD><UP> \
    <GOLD><DOWN> <GOLD>a <PF2> <PF4> <RETURN> <CTRL-T> <KP1> <ESC>";

pub fn script(from: &[&'static str], most: usize) -> impl Strategy<Value = String> + use<> {
    let keys: Vec<_> = from.iter().flat_map(|keys| keys.split_whitespace()).collect();
    vec(select(keys), 0..most).prop_map(|keys| keys.concat())
}

/// Each is at most 9 columns wide.
const TEXTS: &[&str] = &[
    "5'X'",
    "1'X'",
    "5'X' RIGHT_JUSTIFIED",
    "'AAXX9' UPPERCASE",
    "3'X' CHOICE='a日' ABBREVIATE=1",
];
const NUMBERS: &[&str] = &[
    "4'N'",
    "4'9' RIGHT_JUSTIFIED ZERO_FILL SUPPRESS",
    "'99.99'",
    "'NN.NN'",
    "'.99' FIXED_DECIMAL",
    "'NN.NN' FIXED_DECIMAL ZERO_FILL",
    "'N,NNN.NN' FIXED_DECIMAL SUPPRESS",
    "'NN.NNN' RIGHT_JUSTIFIED",
    "'NN.NN' RIGHT_JUSTIFIED ZERO_FILL",
    "'NN.NN' RIGHT_JUSTIFIED ZERO_FILL SUPPRESS",
];

/// What field A shows and returns, unless RETURN is refused.
fn fill_in(picture: &str, data_type: &str, script: &str) -> Option<(String, serde_json::Value)> {
    let form = format!("FIELD NAME=A (1,1) PICTURE={picture};");
    let mut desk =
        Desk::running(&form, &format!("A DATATYPE {data_type}."), "USE FORM F; INPUT %ALL;", "{}");
    for key in keys(script) {
        desk.channel.key(key);
        assert!(desk.cursor().0 == 1 && desk.cursor().1 <= 9 && text::width(&desk.line(1)) <= 8);
    }
    desk.press("<RETURN>").channel.is_idle().then(|| (desk.line(1), desk.record()["A"].clone()))
}

/// The number that a person would read.
fn as_read(shown: &str) -> BigDecimal {
    let digits = shown.replace(',', "").replace(['+', '-'], " ");
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    let sign = if shown.contains('-') { "-" } else { "" };
    format!("{sign}0{}.{}0", whole.trim(), fraction.replace(' ', "0")).parse().unwrap()
}

#[test]
fn the_sources_are_sound_before_they_are_damaged() {
    assert!(!Desk::of(load(&SOURCES)).call("Z", "{}").channel.is_idle());
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1984),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_source_is_refused_or_runs(
        file in select(&[0, 0, 0, 1, 2, 2, 2, 3][..]),
        changes in vec((0..5, any::<Index>(), any::<Index>()), 1..4),
        script in script(&[EDITS, OTHERS], 30),
    ) {
        let odd: Vec<_> = ODD_TOKENS.split(' ').collect();
        let mut tokens: Vec<_> = SOURCES[file].1.split(' ').filter(|t| !t.is_empty()).collect();
        for (how, at, with) in changes {
            let numbers = (0..tokens.len()).filter(|at| tokens[*at].parse::<i32>().is_ok());
            let numbers = Vec::from_iter(numbers.chain([0]));
            let (place, other) = (at.index(tokens.len()), *with.get(&tokens));
            match how {
                0 => tokens[place] = "",
                1 => tokens.insert(place, other),
                2 => tokens[place] = odd[with.index(odd.len())],
                // Another number often leaves it sound, so that the channel is tried too.
                _ => tokens[*at.get(&numbers)] = odd[with.index(9)],
            }
        }
        let damaged = tokens.join(" ");
        let mut files: [(&str, &str); 4] = SOURCES;
        files[file].1 = &damaged;
        let (application, report) = load(&files);
        prop_assert_eq!(application.is_none(), report.errors() > 0);
        if let Some(application) = application {
            let request = application.request("Q").unwrap();
            for wide_rows in [14, 24] {
                let mut channel = Channel::new(Terminal { wide_rows: Some(wide_rows), ..vt220() });
                for key in keys(&script) {
                    let _ = channel.request(request, request.initial_records(), Wait::Always, NOW);
                    channel.key(key);
                    let screen = channel.screen();
                    prop_assert!(screen.cursor.row < screen.size().rows);
                }
            }
        }
    }

    #[test]
    fn text_is_returned_as_it_is_shown(picture in select(TEXTS), script in script(&[EDITS], 16)) {
        if let Some((shown, returned)) = fill_in(picture, "TEXT 5", &script) {
            prop_assert_eq!(returned, shown);
        }
    }

    #[test]
    fn a_number_is_returned_as_it_is_shown(picture in select(NUMBERS), script in script(&[EDITS], 16)) {
        if let Some((shown, returned)) = fill_in(picture, "SIGNED LONGWORD SCALE -3", &script) {
            prop_assert_eq!(returned.to_string().parse::<BigDecimal>().unwrap(), as_read(&shown), "{}", shown);
        }
    }

    #[test]
    fn a_list_is_returned_as_it_is_shown(first in 1..6, script in script(&["a b <DELETE>", OTHERS], 60)) {
        let form = "SCROLL BEGIN_WITH=1 END_WITH=3; FIELD NAME=N (1,1) PICTURE='9' DISPLAY_ONLY;
            FIELD NAME=A (1,2) PICTURE='XX'; FIELD NAME=B (4,1) PICTURE='XX';";
        let members = "N DATATYPE NUMERIC 1 OCCURS 8. A DATATYPE TEXT 2 OCCURS 8. B DATATYPE TEXT 2.";
        let body = format!("USE FORM F; OUTPUT N TO N; INPUT A[{first}:7] TO A[{first}:7], B TO B;");
        let mut desk = Desk::running(form, members, &body, r#"{"N":[0,1,2,3,4,5,6,7]}"#);
        let record = desk.press(&script).press("<RETURN><RETURN><RETURN>").record();
        let top: usize = desk.line(1)[..1].parse().unwrap();
        for (line, n) in (1..=3).zip(top..) {
            prop_assert_eq!(desk.line(line), format!("{n}{}", record["A"][n].as_str().unwrap()));
        }
        prop_assert_eq!(&record["B"], &desk.line(4));
    }
}
