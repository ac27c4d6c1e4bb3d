//! Whatever is done to a definition, the compiler ends, and says why if it refuses.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::{application, block, compile, group, load, menu};

fn samples() -> [(&'static str, String); 4] {
    let steps = r#"WITH FORM I/O SERVER CONTEXT CANCEL ACTION CALL Q IN S
        A : EXCHANGE TRANSCEIVE RECORD PANEL , PANEL SENDING W RECEIVING W WITH TIMEOUT N ;
        CONTROL FIELD KEY "A" : EXIT TASK ; NOMATCH : MOVE 1 TO N ; END CONTROL FIELD ;
        BLOCK WITH TRANSACTION WHILE ( NOT ( N >= 2 ) ) DO
        PROCESSING SELECT FIRST ( N = 1 ) : CALL P USING W ; END SELECT ; END WHILE ; END BLOCK ;
        EXCEPTION HANDLER IF ( N = 2 ) THEN GOTO A ; ELSE GOTO TASK OTHER PASSING TINY ; END IF ;"#;
    let attributes = "TASK ATTRIBUTES X : TASK T IN G ; ACCESS ( ID = [ A , * ] , ACCESS = NONE ) ;
        END ATTRIBUTES ; SERVER DEFAULTS LOGICALS A = B ; MAX PROCESSES 3 ; END DEFAULTS ;";
    [
        ("t.tdf", block(steps)),
        ("g.gdf", group("TASK IS INLINE : WAIT ; PROCESSING CALL P ; END TASK ;")),
        ("a.adf", application("", attributes)),
        ("m.mdf", menu("X : TASK IS T IN A ; TEXT IS \"x\" ; WAIT ; Y : HOST IS VAX ;")),
    ]
}

fn config() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::with_cases(400)
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn words_lost_moved_or_repeated_never_stall_the_compiler(
        sample in 0..4_usize,
        edits in prop::collection::vec((0..4, any::<Index>(), any::<Index>()), 1..6),
    ) {
        let (file, text) = &samples()[sample];
        let mut words = Vec::from_iter(text.split_inclusive(char::is_whitespace));
        for (edit, here, there) in edits {
            let (here, there) = (here.index(words.len()), there.index(words.len()));
            match edit {
                0 if words.len() > 1 => _ = words.remove(here),
                1 => words.insert(here, words[there]),
                2 => words.swap(here, there),
                _ => words.truncate(here.max(there) + 1),
            }
        }
        let (folder, diagnostics) = compile(&[(file, &words.concat())]);
        // Nothing is dropped in silence.
        match folder {
            Some(folder) => prop_assert_eq!(folder.acms().applications.len(), 1),
            None => prop_assert!(diagnostics.iter().any(|it| it.contains("-E-"))),
        }
    }
}

#[test]
fn letter_case_and_line_breaks_do_not_count() {
    let shape = |change: fn(&str) -> String| {
        let files = samples().map(|(file, text)| (file, change(&text)));
        let folder = load(&files.each_ref().map(|(file, text)| (*file, text.as_str())));
        let tasks = format!("{:?}", folder.acms().applications[0].groups[0].tasks).to_uppercase();
        // A digest is of the source's text.
        let without_digest = |part: &str| part.trim_start_matches(char::is_numeric).to_owned();
        String::from_iter(tasks.split("DIGEST: ").map(without_digest))
    };
    let plain = shape(str::to_owned);
    assert_eq!(shape(str::to_lowercase), plain);
    assert_eq!(shape(|text| text.replace('\n', " ")), plain);
    assert_eq!(shape(|text| text.replace(' ', " ! note\r\n")), plain);
}

#[test]
fn nesting_has_a_limit() {
    let deep = |open: &str, middle: &str| format!("{}{middle}", open.repeat(5000));
    for steps in [
        deep("BLOCK ", ""),
        deep("IF (N = 1) THEN ", ""),
        format!("PROCESSING IF {}", deep("(", "")),
        format!("PROCESSING IF {}", deep("NOT ", "")),
        format!("PROCESSING CALL P; {}", deep("IF (N = 1) THEN ", "")),
    ] {
        assert!(compile(&[("t.tdf", &block(&steps))]).1.concat().contains("TOODEEP"));
    }
    let link = |n| {
        format!("REPLACE MENU M{n}\nENTRY IS X: MENU IS M{}; END ENTRY; END DEFINITION;\n", n + 1)
    };
    let chain = String::from_iter((0..500).map(link));
    assert!(compile(&[("m.mdf", &chain)]).1.concat().contains("nest more than 64"));
}
