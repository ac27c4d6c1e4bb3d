//! `goldkey sql-server`: a procedure server whose procedures are SQL. `docs/sql-servers.md`
//! describes them.

mod fields;
mod postgres;
mod postgres_values;
mod script;
mod sqlite;

use std::path::Path;

use goldkey_calls::server::{self, Begin, Call, Failure, Server, Status, Store};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use self::script::Script;

use self::fields::Fields;
use self::script::{Dialect, Fault, Order, Statement, Test};
use crate::config::Database;

/// How long a statement waits for another transaction's lock.
const LOCK_SECONDS: u64 = 10;

#[derive(Serialize, Deserialize)]
pub struct Settings {
    pub database: Database,
    pub procedures: String,
}

impl Settings {
    pub fn read(database: Database, path: &Path) -> Result<(Settings, Script), String> {
        let procedures = crate::site::read_file(path).map_err(|why| why.to_string())?;
        let settings = Settings { database, procedures };
        let script = settings.parse().map_err(|fault| format!("{}:{fault}", path.display()))?;
        Ok((settings, script))
    }

    fn parse(&self) -> Result<Script, Fault> {
        let dialect = match self.database {
            Database::Sqlite(_) => Dialect::Sqlite,
            Database::Postgres(_) => Dialect::Postgres,
        };
        Script::parse(&self.procedures, dialect)
    }
}

#[derive(Default)]
struct Rows {
    columns: Vec<String>,
    rows: Vec<Vec<Value>>,
    /// How many it gave or changed.
    count: u64,
}

trait Connection: Store {
    /// Readies the open transaction, if there is one, for `orders`. Says whether there is.
    fn enter(&mut self, orders: &[Order]) -> Result<bool, Failure>;

    fn batch(&mut self, text: &str) -> Result<(), Failure>;

    /// Stops reading once it has more than `most` rows.
    fn run(&mut self, text: &str, values: &[&Value], most: usize) -> Result<Rows, Failure>;
}

struct SqlServer {
    script: Script,
    connection: Box<dyn Connection>,
}

pub fn serve() -> Result<(), goldkey_calls::Error> {
    let served = server::serve(|start| {
        let settings = Settings::deserialize(&start["sql"])?;
        let connection: Box<dyn Connection> = match &settings.database {
            Database::Sqlite(path) => Box::new(sqlite::Sqlite::open(path)?),
            Database::Postgres(place) => Box::new(postgres::Postgres::open(place)?),
        };
        Ok(SqlServer { script: settings.parse()?, connection })
    });
    match served {
        // It could not start, and the gateway has been told why.
        Err(why) if why.status() == goldkey_calls::Status::INVARG => Ok(()),
        served => served,
    }
}

impl Server for SqlServer {
    fn procedures(&self) -> Vec<String> {
        self.script.procedures.keys().cloned().collect()
    }

    fn call(&mut self, call: &mut Call) -> Result<Status, Failure> {
        let orders = self.script.procedures.get(&call.procedure);
        let orders =
            orders.ok_or_else(|| format!("its SQL has no procedure {}", call.procedure))?;
        let connection = &mut *self.connection;
        let can_fail = script::any(orders, &|it| matches!(it, Order::Leave { undoes: true, .. }));
        let is_marked = connection.enter(orders)? && can_fail;
        if is_marked {
            connection.batch("SAVEPOINT goldkey")?;
        }
        let fields = Fields::new(&call.names, &mut call.workspaces);
        let left = Run { connection, fields, count: 0 }.orders(orders);
        let left = left.map_err(|why| format!("{}, {why}", call.procedure))?;
        let undoes = left.is_some_and(|(_, undoes)| undoes);
        if is_marked {
            let undo = if undoes { "ROLLBACK TO goldkey; " } else { "" };
            connection.batch(&format!("{undo}RELEASE goldkey"))?;
        }
        Ok(left.map_or(Status::NORMAL, |(status, _)| {
            status.parse::<u32>().map_or_else(|_| status.into(), Status::from)
        }))
    }

    fn store(&mut self) -> Option<&mut dyn Store> {
        Some(&mut *self.connection)
    }
}

struct Run<'a> {
    connection: &'a mut dyn Connection,
    fields: Fields<'a>,
    /// The rows of the latest statement.
    count: u64,
}

impl Run<'_> {
    /// Gives the status of a RETURN or a FAIL, and whether it was FAIL.
    fn orders<'o>(&mut self, orders: &'o [Order]) -> Result<Option<(&'o str, bool)>, String> {
        for order in orders {
            match order {
                Order::Sql(statement) => self
                    .statement(statement)
                    .map_err(|why| format!("line {}: {why}", statement.line))?,
                Order::Leave { test: Some(Test::None), .. } if self.count > 0 => {}
                Order::Leave { test: Some(Test::Any), .. } if self.count == 0 => {}
                Order::Leave { status, undoes, .. } => return Ok(Some((status, *undoes))),
                Order::Each { line, array, orders } => {
                    let at_line = |why| format!("line {line}: {why}");
                    let elements = self.fields.filled(array).map_err(at_line)?;
                    for element in &elements {
                        self.fields.enter(element.clone());
                        let left = self.orders(orders)?;
                        self.fields.leave();
                        if left.is_some() {
                            return Ok(left);
                        }
                    }
                    self.count = elements.len() as u64;
                }
            }
        }
        Ok(None)
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Failure> {
        let elements = statement.into.as_ref().map(|it| self.fields.elements(it)).transpose()?;
        let most = elements.as_ref().map_or(1, Vec::len);
        let values = statement.parameters.iter().map(|name| self.fields.get(name));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        let Rows { columns, rows, count } = self.connection.run(&statement.text, &values, most)?;
        self.count = count;
        if rows.len() > most {
            let mend = "add LIMIT, or put INTO and an array before it";
            return Err(format!("there is room for {most} of its rows; {mend}").into());
        }
        let Some(elements) = elements else {
            return Ok(rows.into_iter().try_for_each(|row| self.fields.set(&columns, row))?);
        };
        let mut rows = rows.into_iter();
        for element in elements {
            self.fields.fill(element, &columns, rows.next())?;
        }
        Ok(())
    }
}

/// Whether a transaction is only one step's, which Goldkey began for it.
fn is_step(begin: &Begin) -> bool {
    begin.recovery.as_deref() == Some("STEP")
}
