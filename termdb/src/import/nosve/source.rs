//! The statements of a NOS/VE terminal definition, which follow SCL's rules: `name key = value`.

use std::collections::HashMap;
use std::iter::Peekable;
use std::str::Chars;

use crate::import::{ImportError, at};

/// Variables can double a sequence at each line, so it is bounded as it grows.
const LONGEST: usize = 256;

const CONTROLS: [&str; 33] = [
    "nul", "soh", "stx", "etx", "eot", "enq", "ack", "bel", "bs", "ht", "lf", "vt", "ff", "cr",
    "so", "si", "dle", "dc1", "dc2", "dc3", "dc4", "nak", "syn", "etb", "can", "em", "sub", "esc",
    "fs", "gs", "rs", "us", "sp",
];

const PARAMETERS: [(&str, &str); 10] = [
    ("in", "i"),
    ("out", "o"),
    ("inout", "io"),
    ("label", "l"),
    ("value", "v"),
    ("type", "t"),
    ("bias", "b"),
    ("rows", "r"),
    ("columns", "c"),
    ("name", "n"),
];

pub struct Statement {
    pub line: usize,
    /// In lower case.
    pub name: String,
    parameters: Vec<(String, Value)>,
}

/// A value is read in each way that it can be, since only its parameter says which is meant.
struct Value {
    word: Option<String>,
    number: Option<i64>,
    bytes: Result<Vec<u8>, String>,
}

#[derive(PartialEq)]
enum Token {
    Word(String),
    Number(i64),
    Text(Vec<u8>),
    Mark(char),
}

impl Statement {
    /// Empty if there is no such parameter.
    pub fn bytes(&self, parameter: &str) -> Result<Vec<u8>, ImportError> {
        let both = matches!(parameter, "in" | "out").then(|| self.value("inout")).flatten();
        let bytes = self.value(parameter).or(both).map(|value| value.bytes.clone());
        bytes.unwrap_or(Ok(Vec::new())).map_err(|why| at(self.line, why))
    }

    pub fn word(&self, parameter: &str) -> Option<&str> {
        self.value(parameter)?.word.as_deref()
    }

    pub fn number(&self, parameter: &str) -> Result<Option<i64>, ImportError> {
        let wrong = || at(self.line, format!("{parameter} must be a number"));
        self.value(parameter).map(|value| value.number.ok_or_else(wrong)).transpose()
    }

    /// Whether it says only that the terminal lacks something, as `f11 in = ()` does.
    pub fn is_empty(&self) -> bool {
        self.parameters.iter().all(|(name, value)| {
            name == "label"
                || value.word.as_deref() == Some("false")
                || value.bytes.as_ref().is_ok_and(Vec::is_empty)
        })
    }

    fn value(&self, parameter: &str) -> Option<&Value> {
        self.parameters.iter().find(|(name, _)| name == parameter).map(|(_, value)| value)
    }
}

pub fn statements(text: &str) -> Result<Vec<Statement>, ImportError> {
    let (mut statements, mut variables) = (Vec::new(), HashMap::new());
    let (mut tokens, mut first) = (Vec::new(), 1);
    // The empty line ends a statement that the last line says goes on.
    for (number, line) in (1..).zip(text.lines().chain([""])) {
        first = if tokens.is_empty() { number } else { first };
        if scan(line, &mut tokens).map_err(|why| at(number, why))? {
            continue;
        }
        for tokens in std::mem::take(&mut tokens).split(|token| *token == Token::Mark(';')) {
            let parsed = parse(tokens, first, &mut variables);
            statements.extend(parsed.map_err(|why| at(first, why))?);
        }
    }
    Ok(statements)
}

/// Says whether the statement goes on to the next line.
fn scan(line: &str, tokens: &mut Vec<Token>) -> Result<bool, String> {
    let (mut rest, mut goes_on) = (line.chars().peekable(), false);
    while let Some(c) = rest.next() {
        let token = match c {
            _ if c.is_whitespace() || c == ',' => continue,
            '"' => {
                rest.find(|c| *c == '"');
                continue;
            }
            '.' if rest.peek() == Some(&'.') => {
                while rest.next_if_eq(&'.').is_some() {}
                goes_on = true;
                continue;
            }
            '(' | ')' | '=' | ';' => Token::Mark(c),
            '\'' => Token::Text(string(&mut rest)?),
            '^' => match rest.next().map(|c| c.to_ascii_uppercase()) {
                Some(letter @ '@'..='_') => Token::Text(vec![letter as u8 & 0x1F]),
                _ => return Err("^ must be followed by a control key's letter".into()),
            },
            '0'..='9' | '-' => Token::Number(number(word(c, &mut rest), &mut rest)?),
            _ if is_in_word(c) => Token::Word(word(c, &mut rest)),
            '‘' | '’' | '“' | '”' => {
                return Err("retype its curly quotes as straight ones".into());
            }
            _ => return Err(format!("{c:?} has no place in a NOS/VE terminal definition")),
        };
        if goes_on {
            return Err("only a comment may follow the .. that continues a line".into());
        }
        tokens.push(token);
    }
    Ok(goes_on)
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_$#@".contains(c)
}

fn word(first: char, rest: &mut Peekable<Chars>) -> String {
    let others = std::iter::from_fn(|| rest.next_if(|c| is_in_word(*c)));
    [first].into_iter().chain(others).map(|c| c.to_ascii_lowercase()).collect()
}

/// Such as `27` or `1B(16)`.
fn number(digits: String, rest: &mut Peekable<Chars>) -> Result<i64, String> {
    let mut radix = Some(10);
    if rest.next_if_eq(&'(').is_some() {
        let written = String::from_iter(rest.take_while(|c| *c != ')'));
        radix = written.trim().parse().ok().filter(|radix| (2..=16).contains(radix));
    }
    let number = radix.and_then(|radix| i64::from_str_radix(&digits, radix).ok());
    let digits = crate::text::cut(&digits, 40);
    number.ok_or(format!("{digits:?} is not a number, such as 27, 33(8) or 1B(16)"))
}

fn string(rest: &mut Peekable<Chars>) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    loop {
        match rest.next().ok_or("a string has no closing quote")? {
            '\'' if rest.next_if_eq(&'\'').is_none() => return Ok(bytes),
            c if c.is_ascii() => bytes.push(c as u8),
            c => return Err(format!("{c:?} is not ASCII; write its code, such as 9B(16)")),
        }
    }
}

type Variables = HashMap<String, Vec<u8>>;

fn parse(
    tokens: &[Token],
    line: usize,
    variables: &mut Variables,
) -> Result<Option<Statement>, String> {
    let (name, mut rest) = match tokens {
        [] => return Ok(None),
        [Token::Word(name), Token::Mark('='), rest @ ..] => {
            let (value, []) = value(rest, variables)? else {
                return Err("a variable has one value; put a sequence in parentheses".into());
            };
            variables.insert(name.clone(), value.bytes?);
            return Ok(None);
        }
        [Token::Word(name), rest @ ..] => (name.clone(), rest),
        _ => return Err("a statement must start with its name".into()),
    };
    let mut parameters = Vec::new();
    while !rest.is_empty() {
        let [Token::Word(key), Token::Mark('='), after @ ..] = rest else {
            return Err("each parameter must be written as NAME = VALUE".into());
        };
        let whole = PARAMETERS.iter().find(|(_, short)| short == key).map_or(&**key, |it| it.0);
        let (value, after) = value(after, variables)?;
        parameters.push((whole.to_owned(), value));
        rest = after;
    }
    Ok(Some(Statement { line, name, parameters }))
}

/// One item, or a list in parentheses. It also gives what follows.
fn value<'a>(tokens: &'a [Token], variables: &Variables) -> Result<(Value, &'a [Token]), String> {
    let mut depth = 0;
    let ends_it = |token: &Token| {
        depth += i64::from(*token == Token::Mark('(')) - i64::from(*token == Token::Mark(')'));
        depth <= 0
    };
    let last = tokens.iter().position(ends_it).filter(|_| depth == 0);
    let last = last.ok_or("a value is missing, or its parentheses do not match")?;
    let (whole, rest) = tokens.split_at(last + 1);
    let items = Vec::from_iter(whole.iter().filter(|it| !matches!(it, Token::Mark('(' | ')'))));
    let (word, number) = match items[..] {
        [Token::Word(word)] => (Some(word.clone()), None),
        [Token::Number(number)] => (None, Some(*number)),
        _ => (None, None),
    };
    Ok((Value { word, number, bytes: sequence(&items, variables) }, rest))
}

fn sequence(items: &[&Token], variables: &Variables) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    for item in items {
        match item {
            Token::Text(text) => bytes.extend(text),
            Token::Number(code) => {
                bytes.push(u8::try_from(*code).map_err(|_| format!("{code} is not a byte"))?)
            }
            Token::Word(name) if variables.contains_key(name) => bytes.extend(&variables[name]),
            Token::Word(name) if name == "del" => bytes.push(0x7F),
            Token::Word(name) => match CONTROLS.iter().position(|known| known == name) {
                Some(code) => bytes.push(code as u8),
                None => {
                    let name = crate::text::cut(name, 40);
                    return Err(format!("{name} is neither a control nor a variable set above"));
                }
            },
            Token::Mark(mark) => return Err(format!("{mark} cannot be in a sequence")),
        }
        if bytes.len() > LONGEST {
            return Err(format!("a sequence may be at most {LONGEST} bytes"));
        }
    }
    Ok(bytes)
}
