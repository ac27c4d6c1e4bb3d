//! Nothing that is written or typed can panic the compiler, the parser or the prompt.

use goldkey_engine::command::{Origin, Table};
use goldkey_engine::dcl::{Prompt, Question, builtins};
use goldkey_termdb::{Key, Size};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::{NOW, TYPED, User, table};

const EVERYTHING: &str = "DEFINE VERB V
    PARAMETER P1 VALUE(LIST) PARAMETER P2 VALUE(TYPE=T, LIST)
    QUALIFIER A VALUE(LIST, TYPE=T) PLACEMENT=POSITIONAL QUALIFIER S SYNTAX=S QUALIFIER L PLACEMENT=LOCAL
    DISALLOW ANY2(L, A.A.N, NEG S)
    DEFINE SYNTAX S PARAMETER P1 VALUE(TYPE=$REST_OF_LINE) DISALLOW NOT P1
    DEFINE TYPE T KEYWORD A NEGATABLE VALUE(LIST, TYPE=T) KEYWORD S SYNTAX=S
    KEYWORD D VALUE(TYPE=$DATETIME) KEYWORD E VALUE(TYPE=$EXPRESSION) KEYWORD N VALUE(TYPE=$NUMBER)
    KEYWORD P VALUE(TYPE=$ACL) KEYWORD T VALUE(TYPE=$DELTATIME) KEYWORD U VALUE(TYPE=$UIC)";

fn pieces(all: &'static str, joint: &'static str) -> impl Strategy<Value = String> {
    vec(select(Vec::from_iter(all.split('|'))), 0..14).prop_map(move |some| some.join(joint))
}

fn line() -> impl Strategy<Value = String> {
    pieces(
        "/A=|/A=D=|/A=E=|/A=T=|/S|/L|/NOA|A|S|N=|P=|U=| |,|+|(|)|\"|-|:|.|1|99|%X|[|]|é|ß|JAN|.EQ.|*|!",
        "",
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_source_that_compiles_can_be_used_and_stored(
        clauses in pieces("DEFINE VERB W|DEFINE SYNTAX S|DEFINE TYPE T|KEYWORD A|QUALIFIER A|PARAMETER P1|SYNTAX=S|VALUE(TYPE=T)|DEFAULT|DISALLOW A|AND A.A|NOT|(|,|\n#|NOQUALIFIERS|é|\"", " "),
        line in line(),
    ) {
        if let Ok(table) = Table::from_source("", &format!("DEFINE VERB V {clauses}"), Origin::User) {
            let stored = Table::from_file(&table.to_file("T").unwrap(), &Table::default()).unwrap();
            let parse = |table: &Table| table.parse(&format!("V{line}"), TYPED).map(|it| it.command);
            prop_assert_eq!(parse(&table), parse(&stored));
        }
    }

    #[test]
    fn any_line_is_parsed_or_refused_and_its_case_matters_only_in_quotes(line in line()) {
        let (table, line) = (table(EVERYTHING), format!("V{line}"));
        table.completions(&line, TYPED);
        let parsed = table.parse(&line, TYPED);
        if !line.contains(['"', 'S']) {
            let lower = table.parse(&line.to_lowercase(), TYPED);
            prop_assert_eq!(parsed.ok().map(|it| it.command.summary()), lower.ok().map(|it| it.command.summary()));
        }
    }

    #[test]
    fn a_quoted_value_arrives_as_it_was(text in "\\PC{0,20}") {
        let line = format!("V \"{}\"", text.replace('"', "\"\""));
        let parse = table(EVERYTHING).parse(&line, TYPED).unwrap();
        prop_assert_eq!(parse.command.value("P1"), Some(&*text));
    }

    #[test]
    fn the_interpreter_always_comes_back_to_a_prompt(
        lines in vec(pieces("SET |SHOW |COMMAND |RECALL |@|A|/OBJ|/TAB=|/OUT=|/DEL=|SET|_|-|\"|é|[|]|/|*|1", ""), 0..5),
    ) {
        let mut user = User::new(&[("a.com", "$ @A"), ("a.cld", EVERYTHING)]);
        lines.iter().for_each(|line| drop(user.types(line)));
        prop_assert!(user.prompt.starts_with(['$', '_']) || user.prompt == "ADU> ", "{}", user.prompt);
    }

    #[test]
    fn the_cursor_is_always_on_the_screen(
        (rows, columns) in (1..6_u16, 1..12_u16),
        keys in vec(select(Vec::from_iter("s e 日 \u{301} / SPACE TAB RETURN DELETE LEFT HOME UP DOWN LINEFEED CTRL-A CTRL-C CTRL-Z PF2".split(' '))), 0..60),
    ) {
        let mut prompt = Prompt::new(Size { rows, columns }, false);
        let completing = Some((builtins::table().clone(), String::new(), NOW));
        for key in keys {
            if prompt.poll_event().is_some() || !prompt.awaits_key() {
                prompt.write("some 日本語\toutput", true);
                prompt.ask(Question { completing: completing.clone(), ..Question::new("$ ") });
            }
            while prompt.release() {}
            prompt.key(key.parse::<Key>().unwrap());
            let screen = prompt.screen();
            prop_assert!(screen.cursor.row < screen.size().rows && screen.cursor.column < screen.size().columns);
        }
    }
}
