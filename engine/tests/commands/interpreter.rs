//! The command line: prompting, continuation, command files and recall.

use crate::support::User;

const COPY: &str = r#"DEFINE VERB COPY
    PARAMETER P1, PROMPT="From", VALUE(REQUIRED)
    PARAMETER P2, PROMPT="To"
    PARAMETER P3
    QUALIFIER LOG"#;

fn user(files: &[(&str, &str)]) -> User {
    let mut user = User::new(&[&[("copy.cld", COPY)], files].concat());
    user.types("SET COMMAND COPY");
    user
}

/// Each step is a line, what is written in reply, and the next prompt.
#[track_caller]
fn converse(user: &mut User, steps: &[(&str, &str, &str)]) {
    for (line, reply, prompt) in steps {
        assert_eq!((&*user.types(line), &*user.prompt), (*reply, *prompt), "after {line:?}");
    }
}

#[test]
fn a_required_parameter_is_asked_for_and_then_the_optional_ones() {
    let steps = [
        ("copy", "", "_From: "),
        ("", "", "_From: "),
        ("/log", "", "_From: "),
        ("a", "", "_To: "),
        ("b", "", "_P3: "),
        ("", "ran copy /log a b", "$ "),
        ("copy a", "ran copy a", "$ "),
        ("copy", "", "_From: "),
        ("a b c", "ran copy a b c", "$ "),
        ("copy", "", "_From: "),
        ("^Z", "", "$ "),
    ];
    converse(&mut user(&[]), &steps);
}

#[test]
fn a_hyphen_continues_a_line_even_before_a_comment() {
    let steps = [
        ("$ copy/lo- ! first", "", "_$ "),
        ("g \"a!\" -", "", "_$ "),
        ("b ! last", "ran copy/log \"a!\" b", "$ "),
        ("! nothing", "", "$ "),
    ];
    converse(&mut user(&[]), &steps);
}

#[test]
fn errors_at_the_prompt_are_dcls() {
    let mut user = user(&[]);
    assert_eq!(
        user.types("COPY MYFILE/UPDATE"),
        "%DCL-W-IVQUAL, unrecognized qualifier - check validity, spelling, and placement\n \\UPDATE\\"
    );
    assert_eq!(
        user.types("COPY A B C infile"),
        "%DCL-W-MAXPARM, too many parameters - reenter command with fewer parameters\n \\INFILE\\"
    );
    assert!(user.types("cpoy").ends_with("-DCL-I-LIKELY, did you mean COPY?"));
    for line in ["X = 1", "IF A THEN B", "TOP:", "X:==Y"] {
        assert!(user.types(line).contains("-DCL-I-NOSCRIPT"), "{line}");
    }
}

#[test]
fn a_command_file_runs_its_commands_and_feeds_them_its_other_lines() {
    let outer = "$! A comment\r\n$ copy a -\r\n  b\r\none\r\ntwo\r\n$ @inner\r\n$ copy last\r\n";
    let inner = "$ copy inner\n$ exit\n$ copy never\n";
    let mut user = user(&[("OUTER.COM;2", outer), ("inner.com", inner)]);
    let reply = "ran copy a   b <one <two\nran copy inner\nran copy last";
    converse(&mut user, &[("@outer", reply, "$ ")]);
}

#[test]
fn a_file_with_no_dollar_signs_is_all_commands() {
    let mut user = user(&[("a.com", "! Verbs\nset command/delete=copy\n\ncopy a\n")]);
    let reply = user.types("@a");
    assert!(reply.starts_with("%DCL-W-IVVERB"), "{reply}");
    assert!(reply.ends_with("%DCL-E-STOPPED, a.com stopped at line 4"), "{reply}");
}

#[test]
fn a_command_file_is_never_prompted_and_stops_at_an_error() {
    let mut user = user(&[("a.com", "$ copy\n$ copy a\n"), ("b.com", "$ @a\n$ copy b\n")]);
    let reply = "%DCL-W-INSFPRM, a required parameter is missing\n \\From\\\n\
                 %DCL-E-STOPPED, a.com stopped at line 1";
    converse(&mut user, &[("@b", reply, "$ "), ("copy", "", "_From: ")]);
}

#[test]
fn lines_that_nothing_reads_draw_a_warning() {
    let mut user = user(&[("a.com", "stray\n\n$ copy a")]);
    assert!(user.types("@a").starts_with("%DCL-W-SKPDAT"));
}

#[test]
fn command_files_nest_32_deep() {
    let files: Vec<_> = (1..=33).map(|n| (format!("{n}.com"), format!("$ @{}", n - 1))).collect();
    let mut files: Vec<_> = files.iter().map(|(name, text)| (&**name, &**text)).collect();
    files[0].1 = "$ copy deep";
    let mut user = user(&files);
    assert_eq!(user.types("@32"), "ran copy deep");
    assert!(user.types("@33").starts_with("%DCL-E-STKOVF"));
}

#[test]
fn a_missing_command_file_is_named() {
    let mut user = user(&[]);
    assert_eq!(user.types("@none"), "%DCL-E-OPENIN, cannot read none: file not found");
    assert!(user.types("@").starts_with("%DCL-W-INSFPRM"));
    assert!(user.types("@copy.cld p1").starts_with("%DCL-W-MAXPARM"));
}

#[test]
fn recall_puts_an_earlier_command_on_the_line() {
    let steps = [
        ("copy", "", "_From: "),
        ("a b c", "ran copy a b c", "$ "),
        ("recall/all", "  1 copy a b c\n  2 SET COMMAND COPY", "$ "),
        ("recall", "", "$ copy a b c"),
        ("recall 2", "", "$ SET COMMAND COPY"),
        ("rec se", "", "$ SET COMMAND COPY"),
        ("recall/erase", "", "$ "),
        ("recall", "%DCL-W-NORECALL, no earlier command matches 1", "$ "),
    ];
    converse(&mut user(&[]), &steps);
}

#[test]
fn leaving_takes_a_command_or_the_end_key_twice() {
    let hint = "%DCL-I-LEAVING, press that key again to leave, or go on typing";
    let steps = [("^Z", hint, "$ "), ("", "", "$ "), ("^Z", hint, "$ "), ("^Z", "", "left")];
    converse(&mut user(&[]), &steps);
    converse(&mut user(&[]), &[("exit", "", "left")]);
    converse(&mut user(&[("a.com", "$ logout\n$ copy a")]), &[("@a", "", "left")]);
}

#[test]
fn show_command_lists_the_verbs_and_says_how_one_is_typed() {
    let mut user = user(&[]);
    assert!(user.types("show command").ends_with("Yours:\n  COPY"));
    assert_eq!(user.types("show command cop"), "COPY from [to] [p3]\n  /[NO]LOG");
    let usage = user.types("show command set comm");
    assert!(usage.starts_with("SET COMMAND [file,...]\n"), "{usage}");
    assert!(usage.contains("  /DELETE=(value, ...)\n"), "{usage}");
}
