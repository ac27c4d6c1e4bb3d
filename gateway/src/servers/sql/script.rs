//! A file of SQL procedures. The SQL is only cut into statements; the database judges it.

use std::collections::BTreeMap;

const DEEPEST_LOOP: usize = 64;
const FOR_GOLDKEY: [&str; 8] =
    ["BEGIN", "START", "COMMIT", "ROLLBACK", "ABORT", "SAVEPOINT", "RELEASE", "PREPARE"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Sqlite,
    Postgres,
}

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{line}: {text}")]
pub struct Fault {
    line: usize,
    text: String,
}

#[derive(Debug, Default, PartialEq)]
pub struct Script {
    /// By name, in upper case.
    pub procedures: BTreeMap<String, Vec<Order>>,
}

#[derive(Debug, PartialEq)]
pub enum Order {
    Sql(Statement),
    /// RETURN, or FAIL if it `undoes`.
    Leave {
        line: usize,
        test: Option<Test>,
        undoes: bool,
        status: String,
    },
    Each {
        line: usize,
        array: String,
        orders: Vec<Order>,
    },
}

#[derive(Debug, PartialEq)]
pub enum Test {
    None,
    Any,
}

#[derive(Debug, Default, PartialEq)]
pub struct Statement {
    pub line: usize,
    /// Without comments, and with the database's own mark for each parameter.
    pub text: String,
    pub parameters: Vec<String>,
    /// The array that its rows fill.
    pub into: Option<String>,
}

pub fn any(orders: &[Order], is_it: &dyn Fn(&Order) -> bool) -> bool {
    let within = |order: &Order| matches!(order, Order::Each { orders, .. } if any(orders, is_it));
    orders.iter().any(|order| is_it(order) || within(order))
}

/// Each that a RETURN or a FAIL names, with its line.
fn statuses(orders: &[Order]) -> Vec<(usize, &str)> {
    let each = orders.iter().flat_map(|order| match order {
        Order::Sql(_) => Vec::new(),
        Order::Leave { line, status, .. } => vec![(*line, status.as_str())],
        Order::Each { orders, .. } => statuses(orders),
    });
    each.collect()
}

impl Script {
    /// `None` if there is no such procedure.
    pub fn statuses(&self, procedure: &str) -> Option<Vec<(usize, &str)>> {
        self.procedures.get(procedure).map(|orders| statuses(orders))
    }

    pub fn parse(text: &str, dialect: Dialect) -> Result<Script, Fault> {
        let mut script = Script::default();
        let mut scanner = Scanner { rest: text, line: 1, dialect };
        while let Some(Statement { line, text, .. }) = scanner.statement()? {
            let upper = text.to_uppercase();
            let ["PROCEDURE", name] = Vec::from_iter(upper.split_whitespace())[..] else {
                return Err(fault(line, "expected PROCEDURE, a name and a semicolon"));
            };
            let orders = block(&mut scanner, line, 0)?;
            if script.procedures.insert(name.into(), orders).is_some() {
                return Err(fault(line, format!("there is a procedure {name} already")));
            }
        }
        Ok(script)
    }
}

fn fault(line: usize, text: impl Into<String>) -> Fault {
    Fault { line, text: text.into() }
}

fn block(scanner: &mut Scanner, opened: usize, depth: usize) -> Result<Vec<Order>, Fault> {
    let (mut orders, kind) = (Vec::new(), if depth == 0 { "PROCEDURE" } else { "FOR" });
    let unended = || fault(opened, format!("this has no END {kind}; or a semicolon is missing"));
    loop {
        let mut statement = scanner.statement()?.ok_or_else(unended)?;
        let (line, upper) = (statement.line, statement.text.to_uppercase());
        let words = Vec::from_iter(upper.split_whitespace());
        let (test, words) = match &words[..] {
            ["IF", "NONE", rest @ ..] => (Some(Test::None), rest),
            ["IF", "ANY", rest @ ..] => (Some(Test::Any), rest),
            all => (None, all),
        };
        orders.push(match words {
            [verb @ ("RETURN" | "FAIL"), status] => {
                Order::Leave { line, test, undoes: *verb == "FAIL", status: (*status).into() }
            }
            _ if test.is_some() || matches!(words, ["IF" | "RETURN" | "FAIL", ..]) => {
                return Err(fault(
                    line,
                    "expected [IF NONE or IF ANY] RETURN or FAIL, and a status",
                ));
            }
            ["END", ended] if *ended == kind => return Ok(orders),
            ["END" | "PROCEDURE", ..] | [.., "END", "PROCEDURE" | "FOR"] => return Err(unended()),
            ["FOR", ..] if depth == DEEPEST_LOOP => {
                return Err(fault(line, format!("loops nest at most {DEEPEST_LOOP} deep")));
            }
            ["FOR", "EACH", array] => Order::Each {
                line,
                array: (*array).into(),
                orders: block(scanner, line, depth + 1)?,
            },
            ["FOR", ..] => return Err(fault(line, "expected FOR EACH, an array and a semicolon")),
            ["INTO", array, _, ..] => {
                let text = after_word(after_word(&statement.text)).to_owned();
                (statement.text, statement.into) = (text, Some((*array).into()));
                sql(statement)?
            }
            _ => sql(statement)?,
        });
    }
}

fn sql(statement: Statement) -> Result<Order, Fault> {
    let verb = statement.text.split_whitespace().next().unwrap_or_default().to_uppercase();
    if FOR_GOLDKEY.contains(&&*verb) {
        return Err(fault(
            statement.line,
            format!("leave {verb} out; the task says when to commit"),
        ));
    }
    Ok(Order::Sql(statement))
}

fn after_word(text: &str) -> &str {
    text.trim_start_matches(|c: char| !c.is_whitespace()).trim_start()
}

fn in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

struct Scanner<'a> {
    rest: &'a str,
    line: usize,
    dialect: Dialect,
}

impl<'a> Scanner<'a> {
    fn statement(&mut self) -> Result<Option<Statement>, Fault> {
        let mut statement = Statement::default();
        while !self.rest.is_empty() {
            let line = self.line;
            let token = self.token()?;
            let is_comment = token.starts_with("--") || token.starts_with("/*");
            if statement.text.is_empty() {
                statement.line = line;
                if is_comment || token == ";" || token.trim().is_empty() {
                    continue;
                }
            }
            let is_name = |name: &&str| name.starts_with(char::is_alphabetic);
            if let Some(name) = token.strip_prefix(':').filter(is_name) {
                statement.parameters.push(name.into());
                let mark = if self.dialect == Dialect::Sqlite { '?' } else { '$' };
                statement.text += &format!("{mark}{}", statement.parameters.len());
            } else if token == ";" && !self.is_in_trigger(&statement.text) {
                return Ok(Some(statement));
            } else {
                // Text that is copied from a page has no-break spaces, which no database takes for blanks.
                let is_odd_blank = !token.is_ascii() && token.trim().is_empty();
                statement.text += if is_comment || is_odd_blank { " " } else { token };
            }
        }
        Ok((!statement.text.is_empty()).then_some(statement))
    }

    /// The body of SQLite's triggers has semicolons, and ends at `; END`.
    fn is_in_trigger(&self, text: &str) -> bool {
        let is = |word: &str, wanted: &str| word.trim().eq_ignore_ascii_case(wanted);
        self.dialect == Dialect::Sqlite
            && text.split_whitespace().next().is_some_and(|word| is(word, "CREATE"))
            && text.split_whitespace().take(3).any(|word| is(word, "TRIGGER"))
            && !text.rsplit_once(';').is_some_and(|(_, last)| is(last, "END"))
    }

    fn token(&mut self) -> Result<&'a str, Fault> {
        let (rest, is_postgres) = (self.rest, self.dialect == Dialect::Postgres);
        let span = |from: usize, is_in: &dyn Fn(char) -> bool| {
            rest[from..].find(|c| !is_in(c)).map_or(rest.len(), |at| from + at)
        };
        let through =
            |from: usize, end: &str| rest[from..].find(end).map(|at| from + at + end.len());
        let length = match rest.as_bytes() {
            [b'-', b'-', ..] => Some(span(2, &|c| c != '\n')),
            [b'/', b'*', ..] if is_postgres => nested_comment(rest),
            [b'/', b'*', ..] => through(2, "*/"),
            [b'\'' | b'"', ..] => through(1, &rest[..1]),
            [b'`', ..] if !is_postgres => through(1, "`"),
            [b'[', ..] if !is_postgres => through(1, "]"),
            [b'E' | b'e', b'\'', ..] if is_postgres => escaped_string(rest),
            [b'$', ..] if is_postgres => match span(1, &|c| in_name(c) && c != '$') {
                end if rest[end..].starts_with('$') => through(end + 1, &rest[..=end]),
                end => Some(end),
            },
            [b':', b':', ..] => Some(2),
            [b':', ..] => Some(span(1, &|c| in_name(c) || c == '.')),
            _ => Some(span(0, &in_name).max(rest.chars().next().map_or(0, char::len_utf8))),
        };
        let length =
            length.ok_or_else(|| fault(self.line, "this quotation or comment never ends"))?;
        let token;
        (token, self.rest) = rest.split_at(length);
        self.line += token.matches('\n').count();
        Ok(token)
    }
}

/// PostgreSQL's comments nest, so a statement inside the outer one must not be run.
fn nested_comment(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (2, 1_usize);
    while depth > 0 {
        match text.as_bytes().get(at..)? {
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}

fn escaped_string(text: &str) -> Option<usize> {
    let mut at = 2;
    loop {
        match text.as_bytes().get(at..)? {
            [b'\\', ..] | [b'\'', b'\'', ..] => at += 2,
            [b'\'', ..] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn only(sql: &str, dialect: Dialect) -> (String, Vec<String>) {
        let script = Script::parse(&format!("procedure p;\n{sql};\nend procedure"), dialect);
        match &script.unwrap().procedures["P"][..] {
            [Order::Sql(it)] => (it.text.clone(), it.parameters.clone()),
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn only_a_name_after_a_colon_outside_quotes_is_a_parameter() {
        let sql = r#"SELECT :a::int, ':b;''', ":c", E'\';:d', $x$;:e$$ $x$, v[1:2], :w.F$1 -- :g;
            /* ;:h */"#;
        let (text, parameters) = only(sql, Dialect::Postgres);
        let wanted = r#"SELECT $1::int, ':b;''', ":c", E'\';:d', $x$;:e$$ $x$, v[1:2], $2"#;
        assert_eq!((text.trim(), parameters), (wanted, vec!["a".into(), "w.F$1".into()]));
    }

    #[test]
    fn comments_nest_only_for_postgresql() {
        let sql = "/* /* old */ DELETE FROM t; */ SELECT 1";
        assert_eq!(only(sql, Dialect::Postgres).0, "SELECT 1");
        assert_eq!(only("/* /* */ SELECT 1", Dialect::Sqlite).0, "SELECT 1");
    }

    #[test]
    fn a_no_break_space_is_a_blank_outside_quotes() {
        assert_eq!(only("SELECT\u{a0}'a\u{a0}b'", Dialect::Sqlite).0, "SELECT 'a\u{a0}b'");
    }

    #[test]
    fn a_trigger_is_one_statement() {
        let sql =
            "CREATE TRIGGER t AFTER DELETE ON [a;b] BEGIN SELECT CASE 1 WHEN 1 THEN 2 END; END";
        assert_eq!(only(sql, Dialect::Sqlite).0, sql);
    }

    #[test]
    fn a_fault_has_its_line() {
        for (text, wanted) in [
            ("\nSELECT 1;", "2: expected PROCEDURE"),
            ("PROCEDURE a;\nSELECT 1\nEND PROCEDURE;", "1: this has no END PROCEDURE"),
            ("PROCEDURE a;\nFOR EACH x;\nEND PROCEDURE;", "2: this has no END FOR"),
            ("PROCEDURE a;\n\n  commit;", "3: leave COMMIT out"),
            ("PROCEDURE a;\nINTO x COMMIT;", "2: leave COMMIT out"),
            ("PROCEDURE a;\nIF NONE DELETE FROM t;", "2: expected [IF NONE"),
            ("PROCEDURE a;\nSELECT\n'x;", "3: this quotation"),
            ("PROCEDURE a; END PROCEDURE;\nprocedure A; END PROCEDURE;", "2: there is a procedure"),
        ] {
            let found = Script::parse(text, Dialect::Sqlite).unwrap_err().to_string();
            assert!(found.starts_with(wanted), "{found}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]
        #[test]
        fn any_text_is_parsed_or_blamed_on_one_of_its_lines(
            text in r#"(PROCEDURE a;|END PROCEDURE;|FOR EACH |INTO |E'|--|/\*|[$:;'"\\\[é ßx\n]){0,24}"#
        ) {
            for dialect in [Dialect::Sqlite, Dialect::Postgres] {
                if let Err(Fault { line, .. }) = Script::parse(&text, dialect) {
                    prop_assert!((1..=text.split('\n').count()).contains(&line));
                }
            }
        }
    }
}
