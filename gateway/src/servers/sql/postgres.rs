//! PostgreSQL, with its prepared transactions.

use std::collections::HashMap;
use std::time::Duration;

use goldkey_calls::server::{Begin, Failure, Store, Vote};
use serde_json::Value;
use tokio::runtime::{Builder, Runtime};
use tokio_postgres::config::Host;
use tokio_postgres::error::SqlState;
use tokio_postgres::{Client, Config, NoTls, SimpleQueryMessage, Statement};

use super::postgres_values::{Given, Taken};
use super::script::Order;
use super::{Connection, LOCK_SECONDS, Rows};

/// A session is named for its transaction while that is open. The session of a server that has died
/// may still be preparing, so those count too; they are read first, as they become the others.
const OPEN: &str = "SELECT application_name FROM pg_stat_activity \
    WHERE datname = current_database() AND application_name LIKE 'goldkey-%'";
const PREPARED: &str = "SELECT gid FROM pg_prepared_xacts WHERE database = current_database()";
/// How often to ask, a hundredth of a second apart, whether another session has let go.
const TRIES: usize = 500;

pub struct Postgres {
    runtime: Runtime,
    config: Config,
    client: Client,
    statements: HashMap<String, Statement>,
    /// What the initialization procedure SET, which a new session must be told again.
    settings: Vec<String>,
    can_prepare: bool,
    /// The transaction that this session is in.
    open: Option<String>,
}

impl Postgres {
    pub fn open(place: &str) -> Result<Postgres, Failure> {
        let mut config: Config = place.parse().map_err(words)?;
        if let (None, Ok(password)) = (config.get_password(), std::env::var("PGPASSWORD")) {
            config.password(password);
        }
        let own = config.get_options().unwrap_or_default();
        config.options(format!("-c lock_timeout={LOCK_SECONDS}s {own}"));
        let runtime = Builder::new_current_thread().enable_all().build()?;
        let (client, can_prepare) = runtime.block_on(connect(&config))?;
        Ok(Postgres {
            runtime,
            config,
            client,
            statements: HashMap::new(),
            settings: Vec::new(),
            can_prepare,
            open: None,
        })
    }

    fn ask(&self, text: &str) -> Result<Vec<String>, tokio_postgres::Error> {
        self.runtime.block_on(first_column(&self.client, text))
    }

    /// For the first words outside a transaction: the database may have been restarted since.
    fn ask_afresh(&mut self, text: &str) -> Result<Vec<String>, Failure> {
        if let Ok(answer) = self.ask(text) {
            return Ok(answer);
        }
        let (client, can_prepare) = self.runtime.block_on(connect(&self.config))?;
        self.runtime.block_on(client.batch_execute(&self.settings.join(";"))).map_err(words)?;
        (self.client, self.can_prepare) = (client, can_prepare);
        self.statements.clear();
        self.ask(text).map_err(words)
    }

    /// One that is not there has been ended already.
    fn end_prepared(&mut self, verb: &str, transaction: &str) -> Result<(), Failure> {
        for _ in 0..TRIES {
            match self.ask(&format!("{verb} PREPARED {}", quoted(transaction))) {
                Err(error) if error.code() == Some(&SqlState::OBJECT_NOT_IN_PREREQUISITE_STATE) => {
                    std::thread::sleep(Duration::from_millis(10))
                }
                Err(error) if error.code() != Some(&SqlState::UNDEFINED_OBJECT) => {
                    return Err(words(error));
                }
                _ => return Ok(()),
            }
        }
        Err(format!("another session is busy with {transaction}").into())
    }
}

impl Store for Postgres {
    fn begin(&mut self, begin: &Begin) -> Result<(), Failure> {
        let name = quoted(&begin.transaction);
        self.ask_afresh(&format!("BEGIN; SET LOCAL application_name = {name}"))?;
        self.open = Some(begin.transaction.clone());
        Ok(())
    }

    fn prepare(&mut self, transaction: &str) -> Result<Vote, Failure> {
        if self.ask("SELECT txid_current_if_assigned()").map_err(words)?.is_empty() {
            return Ok(Vote::ReadOnly);
        } else if !self.can_prepare {
            return Ok(Vote::Unprepared);
        }
        self.open = None;
        self.batch(&format!("PREPARE TRANSACTION {}", quoted(transaction))).map(|()| Vote::Prepared)
    }

    fn commit(&mut self, transaction: &str) -> Result<(), Failure> {
        if self.open.take().is_none() {
            return self.end_prepared("COMMIT", transaction);
        }
        self.ask("COMMIT").map(drop).map_err(|error| {
            let severity = error.as_db_error().and_then(|it| it.parsed_severity());
            if severity != Some(tokio_postgres::error::Severity::Error) {
                // An error would say that it was rolled back. Dying says that nobody knows.
                eprintln!("goldkey: the database went while committing: {}", words(error));
                std::process::exit(1);
            }
            words(error)
        })
    }

    fn abort(&mut self, transaction: &str) -> Result<(), Failure> {
        if self.open.take().is_some() {
            return self.batch("ROLLBACK");
        }
        let end = format!(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = {}",
            quoted(transaction)
        );
        for _ in 0..TRIES {
            if self.ask_afresh(&end)?.is_empty() {
                return self.end_prepared("ROLLBACK", transaction);
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        Err(format!("the session of {transaction} will not end").into())
    }

    fn recover(&mut self) -> Result<Vec<String>, Failure> {
        let mut names = self.ask_afresh(OPEN)?;
        names.extend(self.ask(PREPARED).map_err(words)?);
        names.sort();
        names.dedup();
        Ok(names)
    }
}

impl Connection for Postgres {
    fn enter(&mut self, _: &[Order]) -> Result<bool, Failure> {
        Ok(self.open.is_some())
    }

    fn batch(&mut self, text: &str) -> Result<(), Failure> {
        self.ask(text).map(drop).map_err(words)
    }

    fn run(&mut self, text: &str, values: &[&Value], most: usize) -> Result<Rows, Failure> {
        let is_set =
            text.split_whitespace().next().is_some_and(|it| it.eq_ignore_ascii_case("SET"));
        if is_set && self.open.is_none() {
            self.settings.retain(|earlier| earlier != text);
            self.settings.push(text.into());
        }
        let Postgres { runtime, client, statements, .. } = self;
        let run = async {
            if !statements.contains_key(text) {
                statements.insert(text.into(), client.prepare(text).await?);
            }
            let statement = &statements[text];
            let columns = Vec::from_iter(statement.columns().iter().map(|it| it.name().to_owned()));
            let found = client.query_raw(statement, values.iter().map(|it| Given(it))).await?;
            let (mut found, mut rows) = (std::pin::pin!(found), Vec::new());
            while rows.len() <= most
                && let Some(row) = futures_util::TryStreamExt::try_next(&mut found).await?
            {
                let row = (0..columns.len()).map(|at| row.try_get(at).map(|Taken(value)| value));
                rows.push(row.collect::<Result<_, _>>()?);
            }
            Ok(Rows { columns, rows, count: found.rows_affected().unwrap_or_default() })
        };
        // A change to a table may have spoilt what was prepared.
        runtime.block_on(run).map_err(words).inspect_err(|_| statements.clear())
    }
}

/// Also says whether the database allows prepared transactions.
async fn connect(config: &Config) -> Result<(Client, bool), Failure> {
    let (client, connection) = config.connect(NoTls).await.map_err(|error| {
        let hosts = config.get_hosts().iter().map(|host| match host {
            Host::Tcp(name) => format!(" at {name}"),
            Host::Unix(folder) => format!(" at {}", folder.display()),
        });
        format!("PostgreSQL{}: {}", String::from_iter(hosts), words(error))
    })?;
    tokio::spawn(connection);
    let most = first_column(&client, "SHOW max_prepared_transactions").await.map_err(words)?;
    Ok((client, most != ["0"]))
}

/// Without its nulls.
async fn first_column(client: &Client, text: &str) -> Result<Vec<String>, tokio_postgres::Error> {
    let first = |message| match message {
        SimpleQueryMessage::Row(row) => row.get(0).map(String::from),
        _ => None,
    };
    Ok(client.simple_query(text).await?.into_iter().filter_map(first).collect())
}

/// A transaction's name cannot be a parameter. Goldkey makes it, of letters, digits and hyphens.
fn quoted(name: &str) -> String {
    format!("'{}'", name.replace(['\'', '\\'], ""))
}

/// Without its DETAIL, which quotes rows.
fn words(error: tokio_postgres::Error) -> Failure {
    match (error.as_db_error(), std::error::Error::source(&error)) {
        (Some(said), _) => format!("{} (SQLSTATE {})", said.message(), said.code().code()).into(),
        (None, Some(cause)) => format!("{error}: {cause}").into(),
        (None, None) => error.into(),
    }
}
