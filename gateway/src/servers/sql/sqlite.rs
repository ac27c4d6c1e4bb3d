//! SQLite, which cannot prepare, and so commits only as a transaction's sole writer.

use std::path::Path;
use std::time::Duration;

use goldkey_calls::server::{Begin, Failure, Store, Vote};
use rusqlite::types::{Value as Stored, ValueRef};
use serde_json::Value;

use super::script::{self, Order};
use super::{Connection, LOCK_SECONDS, Rows};

/// A double holds any decimal of this many digits.
const EXACT_DIGITS: usize = 15;

pub struct Sqlite {
    db: rusqlite::Connection,
    /// Whether the transaction is only one step's. SQLite is told of it at the first procedure.
    open: Option<bool>,
    has_begun: bool,
    has_written: bool,
}

impl Sqlite {
    pub fn open(path: &Path) -> Result<Sqlite, Failure> {
        let mut db = rusqlite::Connection::open(path)?;
        // SQLite's own waits grow to a tenth of a second, which starves whoever has waited longest.
        db.busy_handler(Some(|tries: i32| {
            std::thread::sleep(Duration::from_millis(1));
            u64::from(tries.unsigned_abs()) < LOCK_SECONDS * 1000
        }))?;
        db.execute_batch("PRAGMA foreign_keys = ON; PRAGMA synchronous = EXTRA")?;
        db.set_prepared_statement_cache_capacity(1024);
        Ok(Sqlite { db, open: None, has_begun: false, has_written: false })
    }
}

impl Store for Sqlite {
    fn begin(&mut self, begin: &Begin) -> Result<(), Failure> {
        (self.open, self.has_begun, self.has_written) = (Some(super::is_step(begin)), false, false);
        Ok(())
    }

    fn prepare(&mut self, _: &str) -> Result<Vote, Failure> {
        Ok(if self.has_written { Vote::Unprepared } else { Vote::ReadOnly })
    }

    fn commit(&mut self, transaction: &str) -> Result<(), Failure> {
        let committed = if self.has_begun { self.batch("COMMIT") } else { Ok(()) };
        self.abort(transaction).and(committed)
    }

    fn abort(&mut self, _: &str) -> Result<(), Failure> {
        (self.open, self.has_begun) = (None, false);
        if self.db.is_autocommit() { Ok(()) } else { self.batch("ROLLBACK") }
    }
}

impl Connection for Sqlite {
    /// A reader that goes on to write may be refused at once, so whatever might write locks first.
    fn enter(&mut self, orders: &[Order]) -> Result<bool, Failure> {
        let Some(is_step) = self.open else { return Ok(false) };
        let reads = |text: &str| self.db.prepare_cached(text).is_ok_and(|it| it.readonly());
        let writes = |order: &Order| matches!(order, Order::Sql(it) if !reads(&it.text));
        if !self.has_begun {
            let only_reads = is_step && !script::any(orders, &writes);
            self.batch(if only_reads { "BEGIN" } else { "BEGIN IMMEDIATE" })?;
            self.has_begun = true;
        }
        Ok(true)
    }

    fn batch(&mut self, text: &str) -> Result<(), Failure> {
        Ok(self.db.execute_batch(text)?)
    }

    fn run(&mut self, text: &str, values: &[&Value], most: usize) -> Result<Rows, Failure> {
        let mut statement = self.db.prepare_cached(text)?;
        self.has_written |= !statement.readonly();
        let columns: Vec<_> = statement.column_names().map(String::from).collect();
        let before = self.db.total_changes();
        let mut found = statement.query(rusqlite::params_from_iter(values.iter().map(stored)))?;
        let mut rows = Vec::new();
        while rows.len() <= most
            && let Some(row) = found.next()?
        {
            let row = (0..columns.len()).map(|at| value(row.get_ref(at)?));
            rows.push(row.collect::<Result<_, _>>()?);
        }
        drop(found);
        let count = match columns.is_empty() {
            true => self.db.total_changes() - before,
            false => rows.len() as u64,
        };
        Ok(Rows { columns, rows, count })
    }
}

fn stored(value: &&Value) -> Stored {
    match value {
        Value::String(text) => Stored::Text(text.clone()),
        Value::Number(number) => {
            let digits: String = number.as_str().matches(|c: char| c.is_ascii_digit()).collect();
            match (number.as_i64(), number.as_f64()) {
                (Some(whole), _) => Stored::Integer(whole),
                (_, Some(real)) if digits.trim_matches('0').len() <= EXACT_DIGITS => {
                    Stored::Real(real)
                }
                _ => Stored::Text(number.to_string()),
            }
        }
        _ => Stored::Null,
    }
}

fn value(stored: ValueRef) -> Result<Value, Failure> {
    Ok(match stored {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(whole) => whole.into(),
        // Rounded, so that 0.1 + 0.2 fits a field of cents.
        ValueRef::Real(real) => {
            let rounded: f64 = format!("{real:.*e}", EXACT_DIGITS - 1).parse()?;
            Value::Number(rounded.to_string().parse().map_err(|_| "a result is infinite")?)
        }
        ValueRef::Text(text) => str::from_utf8(text)?.into(),
        ValueRef::Blob(bytes) => {
            bytes.iter().map(|it| format!("{it:02X}")).collect::<String>().into()
        }
    })
}
