//! Connections to the database. No call on one lasts longer than [`PATIENCE`].

use std::collections::HashMap;
use std::future::poll_fn;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

use tokio::runtime::{Builder, Handle, Runtime, RuntimeFlavor};
use tokio::sync::{Notify, OwnedSemaphorePermit, Semaphore};
use tokio::task::JoinHandle;
use tokio_postgres::error::SqlState;
use tokio_postgres::types::ToSql;
use tokio_postgres::{AsyncMessage, Client, Config, NoTls, Row, Statement};

use super::{ClusterError, schema, settings};
use crate::locking::lock;

const PATIENCE: Duration = Duration::from_secs(5);
const MOST_CONNECTIONS: usize = 6;
/// A gateway that falls silent must not keep rows locked, or its connections for ever.
const OPTIONS: &str = "-c search_path=goldkey -c default_transaction_isolation=read\\ committed \
    -c statement_timeout=4s -c idle_in_transaction_session_timeout=3s -c tcp_keepalives_idle=30";

/// Apart from the sessions' own, so that a busy gateway is not taken for a dead one.
pub(super) static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
    let mut builder = Builder::new_multi_thread();
    builder.worker_threads(1).thread_name("database").enable_all().build().expect("a thread starts")
});

pub type Values<'a> = &'a [&'a (dyn ToSql + Sync)];

pub struct Database {
    config: Config,
    /// Tells these gateways' transactions from any others.
    pub(super) site: String,
    /// This process's name, which its connections bear.
    pub(super) run: String,
    idle: Arc<Mutex<Vec<Link>>>,
    places: Arc<Semaphore>,
    is_away: AtomicBool,
}

/// What the server says unasked.
#[derive(Default)]
pub struct News {
    pub letter: Notify,
    pub is_shutting_down: AtomicBool,
}

struct Link {
    client: Client,
    statements: HashMap<&'static str, Statement>,
    driver: JoinHandle<()>,
}

/// One that is dropped in a transaction or a call, or after a failure, is closed.
pub struct Connection {
    link: Option<Link>,
    home: Option<(Arc<Mutex<Vec<Link>>>, OwnedSemaphorePermit)>,
    is_idle: bool,
    is_in_transaction: bool,
}

impl Database {
    /// `None` for a machine that is on its own. It blocks.
    pub fn of(state: &Path) -> Result<Option<Arc<Database>>, ClusterError> {
        settings::read(state)?.map(|place| Database::open(&place)).transpose()
    }

    pub fn open(place: &str) -> Result<Arc<Database>, ClusterError> {
        let mut config: Config = place.trim().parse()?;
        if let (None, Ok(password)) = (config.get_password(), std::env::var("PGPASSWORD")) {
            config.password(password);
        }
        let (run, own) = (super::fresh_name()?, config.get_options().unwrap_or_default());
        config.options(format!("{own} {OPTIONS}")).application_name(format!("goldkey {run}"));
        let (idle, is_away) = Default::default();
        let places = Arc::new(Semaphore::new(MOST_CONNECTIONS));
        let mut database = Database { config, site: String::new(), run, idle, places, is_away };
        database.site = block_on(async { schema::prepare(database.connection().await?).await })?;
        Ok(Arc::new(database))
    }

    pub async fn query(
        &self,
        sql: &'static str,
        values: Values<'_>,
    ) -> Result<Vec<Row>, ClusterError> {
        self.connection().await?.query(sql, values).await
    }

    pub async fn begin(&self) -> Result<Connection, ClusterError> {
        let mut connection = self.connection().await?;
        connection.batch("BEGIN").await.map(|()| connection)
    }

    pub async fn connection(&self) -> Result<Connection, ClusterError> {
        if self.is_away() {
            return Err(ClusterError::Away);
        }
        let place = patiently(self.places.clone().acquire_owned()).await?;
        let home = Some((self.idle.clone(), place.map_err(|_| ClusterError::Away)?));
        let idle = {
            let mut idle = lock(&self.idle);
            idle.retain(|link| !link.client.is_closed());
            idle.pop()
        };
        let mut connection = match idle {
            Some(link) => Connection::on(link),
            None => self.connect(Arc::default()).await?,
        };
        connection.home = home;
        Ok(connection)
    }

    /// One of its own, even while the database is taken to be away.
    pub async fn connect(&self, news: Arc<News>) -> Result<Connection, ClusterError> {
        let config = self.config.clone();
        let connect = async move {
            let (client, mut stream) = patiently(config.connect(NoTls)).await??;
            let driver = tokio::spawn(async move {
                loop {
                    match poll_fn(|cx| stream.poll_message(cx)).await {
                        Some(Ok(AsyncMessage::Notice(notice))) => news.hear(Some(notice.code())),
                        Some(Ok(_)) => news.letter.notify_one(),
                        Some(Err(error)) => return news.hear(error.code()),
                        None => return,
                    }
                }
            });
            Ok(Connection::on(Link { client, statements: HashMap::new(), driver }))
        };
        RUNTIME.spawn(connect).await.unwrap_or(Err(ClusterError::Away))
    }

    pub fn is_away(&self) -> bool {
        self.is_away.load(Ordering::SeqCst)
    }

    /// While it is, calls fail at once.
    pub(super) fn set_away(&self, is_away: bool) {
        lock(&self.idle).clear();
        self.is_away.store(is_away, Ordering::SeqCst);
    }
}

impl News {
    pub fn hear(&self, code: Option<&SqlState>) {
        self.is_shutting_down.fetch_or(code == Some(&SqlState::ADMIN_SHUTDOWN), Ordering::SeqCst);
    }
}

impl Connection {
    fn on(link: Link) -> Connection {
        Connection { link: Some(link), home: None, is_idle: true, is_in_transaction: false }
    }

    pub async fn query(
        &mut self,
        sql: &'static str,
        values: Values<'_>,
    ) -> Result<Vec<Row>, ClusterError> {
        let Link { client, statements, .. } = self.start()?;
        if !statements.contains_key(sql) {
            statements.insert(sql, patiently(client.prepare(sql)).await??);
        }
        let rows = patiently(client.query(&statements[sql], values)).await??;
        self.is_idle = true;
        Ok(rows)
    }

    pub async fn one(
        &mut self,
        sql: &'static str,
        values: Values<'_>,
    ) -> Result<Row, ClusterError> {
        self.query(sql, values).await?.pop().ok_or(ClusterError::Damaged)
    }

    pub async fn batch(&mut self, sql: &str) -> Result<(), ClusterError> {
        self.is_in_transaction |= sql.starts_with("BEGIN");
        patiently(self.start()?.client.batch_execute(sql)).await??;
        self.is_idle = true;
        Ok(())
    }

    pub async fn commit(mut self) -> Result<(), ClusterError> {
        self.batch("COMMIT").await?;
        self.is_in_transaction = false;
        Ok(())
    }

    fn start(&mut self) -> Result<&mut Link, ClusterError> {
        self.is_idle = false;
        self.link.as_mut().ok_or(ClusterError::Away)
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        if let Some((idle, _)) = self.home.as_ref().filter(|_| self.is_idle)
            && !self.is_in_transaction
        {
            lock(idle).extend(self.link.take());
        }
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        // With the client gone it says goodbye, unless it is waiting for a silent server.
        let driver = self.driver.abort_handle();
        RUNTIME.spawn(async move {
            tokio::time::sleep(Duration::from_millis(100)).await;
            driver.abort();
        });
    }
}

async fn patiently<T>(work: impl Future<Output = T>) -> Result<T, ClusterError> {
    tokio::time::timeout(PATIENCE, work).await.map_err(|_| ClusterError::Silent)
}

/// For callers that cannot await. A worker's other sessions move to another thread meanwhile.
pub fn block_on<T: Send>(work: impl Future<Output = T> + Send) -> T {
    match Handle::try_current().map(|it| it.runtime_flavor()) {
        Ok(RuntimeFlavor::MultiThread) => tokio::task::block_in_place(|| RUNTIME.block_on(work)),
        Ok(_) => std::thread::scope(|scope| scope.spawn(|| RUNTIME.block_on(work)).join())
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => RUNTIME.block_on(work),
    }
}
