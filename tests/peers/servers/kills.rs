//! Clerks enter orders in the tutorial's shop while its servers and its gateway are killed.
//! GOLDKEY_CLERKS and GOLDKEY_KILLS make the run longer.

use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, RwLock};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use super::postgres::{Cluster, output};
use crate::compilers::copy_fixture;
use crate::support::{Folder, Gateway, PATIENCE, eventually};

const PARTS: [(&str, u32); 3] = [("VT0100", 1_000_000), ("VT0220", 1_000_000), ("VT0052", 20)];

#[derive(Default)]
struct Shop {
    /// There is none while the gateway is down, since its port may then become someone else's.
    address: RwLock<Option<SocketAddr>>,
    /// As `NUMBER|CUSTOMER|PART|QUANTITY`.
    confirmed: Mutex<Vec<String>>,
    /// The customers whose orders were said not to have been taken, and those who were told neither.
    refused: Mutex<Vec<String>>,
    untold: Mutex<Vec<String>>,
    is_closed: AtomicBool,
}

struct Clerk {
    line: TcpStream,
    screen: avt::Terminal,
}

impl Clerk {
    /// Types, and reads until `find` finds something in the rows. `None` if the line drops.
    fn ask<T>(
        &mut self,
        keys: &str,
        find: impl Fn(&dyn Fn(usize) -> String) -> Option<T>,
    ) -> Option<T> {
        self.line.write_all(keys.as_bytes()).ok()?;
        loop {
            let mut bytes = [0; 4096];
            let read = self.line.read(&mut bytes);
            assert!(
                !read.as_ref().is_err_and(|it| it.kind() == std::io::ErrorKind::WouldBlock),
                "stuck"
            );
            let length = read.ok().filter(|length| *length > 0)?;
            self.screen.feed(&*String::from_utf8_lossy(&bytes[..length]));
            let row =
                |at| self.screen.screen().visible_rows().nth(at).unwrap().text().trim().into();
            if let Some(found) = find(&row) {
                return Some(found);
            }
        }
    }

    fn reach(&mut self, keys: &str, at: usize, text: &str) -> Option<()> {
        self.ask(keys, |row| row(at).contains(text).then_some(()))
    }
}

impl Shop {
    fn shift(&self, clerk: u32, serial: &mut u32) -> Option<()> {
        let line = self.address.read().unwrap().and_then(|at| TcpStream::connect(at).ok())?;
        line.set_read_timeout(Some(4 * PATIENCE)).unwrap();
        let mut at = Clerk { line, screen: avt::Terminal::new(80, 24).unwrap() };
        at.reach("", 21, "Selection:")?;
        at.reach("order\r", 1, "New order")?;
        while !self.is_closed.load(Ordering::Relaxed) {
            *serial += 1;
            let (customer, quantity) = (format!("C{clerk}-{serial}."), 1 + (clerk + *serial) % 5);
            let part = PARTS[[0, 1, 0, 1, 0, 1, 2][(clerk + *serial) as usize % 7]].0;
            let told = at.ask(&format!("{customer}\t{part}\t{quantity}\r"), |row| {
                let (heading, message) = (row(1), row(23));
                let taken = heading.strip_suffix(&format!(" taken for {customer}"));
                let number =
                    taken.and_then(|it| it.strip_prefix("Order")).map(|it| it.trim().to_owned());
                // Its first words are enough to tell which message it is.
                number.map(Ok).or_else(|| (message.len() > 24).then_some(Err(message)))
            });
            match told {
                Some(Ok(number)) => {
                    self.confirmed
                        .lock()
                        .unwrap()
                        .push(format!("{number}|{customer}|{part}|{quantity}"));
                    at.reach("\r", 1, "New order")?;
                }
                Some(Err(why)) if !why.contains("not known") => {
                    self.refused.lock().unwrap().push(customer);
                    return None;
                }
                _ => {
                    self.untold.lock().unwrap().push(customer);
                    return None;
                }
            }
        }
        None
    }

    fn open(&self, folder: &Folder) -> Gateway {
        let arguments = ["serve", ".", "--no-login", "--raw", "0,terminal=vt100"];
        let gateway = Gateway::start_exactly(folder, &arguments, None);
        *self.address.write().unwrap() = gateway.logged(" address=").parse().ok();
        gateway
    }
}

fn children(gateway: &Gateway) -> BTreeSet<i32> {
    let threads = std::fs::read_dir(format!("/proc/{}/task", gateway.id())).unwrap().flatten();
    let lists: String =
        threads.filter_map(|it| std::fs::read_to_string(it.path().join("children")).ok()).collect();
    lists.split_whitespace().map(|id| id.parse().unwrap()).collect()
}

fn setting(name: &str, usual: u32) -> u32 {
    std::env::var(name).map_or(usual, |text| text.parse().unwrap())
}

/// `stock` and `sales` each run a query, with another program than ours.
fn run(folder: &Folder, stock: &dyn Fn(&str) -> String, sales: &dyn Fn(&str) -> String) {
    struct Closing<'a>(&'a Shop);
    impl Drop for Closing<'_> {
        fn drop(&mut self) {
            self.0.is_closed.store(true, Ordering::Relaxed);
        }
    }
    let (clerks, kills) = (setting("GOLDKEY_CLERKS", 12), setting("GOLDKEY_KILLS", 8));
    let rows = PARTS.map(|(part, count)| format!("('{part}', {count})")).join(", ");
    stock(&format!(
        "CREATE TABLE stock (part TEXT PRIMARY KEY, on_hand INTEGER); INSERT INTO stock VALUES {rows}"
    ));
    let (shop, mut seed) = (Shop::default(), u64::from(setting("GOLDKEY_SEED", 1)));
    let mut random = |below: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % below
    };
    let (mut gateway, mut log, mut gateways, mut most) = (shop.open(folder), String::new(), 0, 0);
    std::thread::scope(|scope| {
        let (shop, _closing) = (&shop, Closing(&shop));
        for clerk in 0..clerks {
            scope.spawn(move || {
                let mut serial = 0;
                while !shop.is_closed.load(Ordering::Relaxed) {
                    shop.shift(clerk, &mut serial);
                    std::thread::sleep(Duration::from_millis(100));
                }
            });
        }
        for kill in 1..=kills {
            let count = || shop.confirmed.lock().unwrap().len();
            let before = count();
            for more in 0..=random(clerks.min(40) as usize) {
                eventually("another order", || (count() > before + more).then_some(()));
            }
            let servers =
                eventually("a server", || Some(children(&gateway)).filter(|it| !it.is_empty()));
            most = most.max(servers.len());
            let victim =
                Pid::from_raw(*servers.iter().nth(random(servers.len())).unwrap()).unwrap();
            if kill < kills && random(4) > 0 {
                let _ = kill_process(victim, Signal::KILL);
                continue;
            }
            *shop.address.write().unwrap() = None;
            gateway.signal(Signal::KILL);
            gateway.exit_status();
            shop.is_closed.store(kill == kills, Ordering::Relaxed);
            log += &gateway.log();
            (gateway, gateways) = (shop.open(folder), gateways + 1);
        }
    });
    gateway.signal(Signal::TERM);
    assert_eq!(gateway.exit_status(), Some(0));
    log += &gateway.log();

    let stored = sales("SELECT number, customer, part, quantity FROM sale");
    let customers = BTreeSet::from_iter(stored.lines().map(|row| row.split('|').nth(1).unwrap()));
    let (rows, Shop { confirmed, refused, untold, .. }) =
        (BTreeSet::from_iter(stored.lines()), shop);
    let [confirmed, refused, untold] =
        [confirmed, refused, untold].map(|it| it.into_inner().unwrap());
    assert_eq!(customers.len(), rows.len(), "an order exists twice");
    assert_eq!(
        confirmed.iter().find(|it| !rows.contains(it.as_str())),
        None,
        "confirmed, and lost"
    );
    assert_eq!(
        refused.iter().find(|it| customers.contains(it.as_str())),
        None,
        "refused, and kept"
    );
    for (part, at_first) in PARTS {
        let left = stock(&format!("SELECT on_hand FROM stock WHERE part = '{part}'"));
        let sold =
            sales(&format!("SELECT coalesce(sum(quantity), 0) FROM sale WHERE part = '{part}'"));
        assert_eq!(left.parse::<u32>().unwrap() + sold.parse::<u32>().unwrap(), at_first, "{part}");
    }
    assert!(most <= 4, "there were {most} server processes");
    let kept =
        Vec::from_iter(folder.join("state/goldkey/transactions").read_dir().unwrap().flatten());
    let logs = kept.iter().filter(|it| it.path().extension().is_some_and(|it| it == "log"));
    assert!(logs.count() <= 1, "a dead run's log is still needed");
    println!(
        "{clerks} clerks, at most {most} servers, {kills} kills ({gateways} of the gateway): {} orders \
         confirmed, {} refused, {} untold of which {} were kept; recovery committed {} and rolled back {}",
        confirmed.len(),
        refused.len(),
        untold.len(),
        rows.len() - confirmed.len(),
        log.matches("recovery committed").count(),
        log.matches("recovery rolled back").count(),
    );
}

#[test]
fn on_sqlite() {
    let folder = Folder::new();
    copy_fixture(&folder, "orders");
    let query = |sql: &str| {
        output(
            Command::new("sqlite3")
                .args(["-cmd", ".timeout 30000"])
                .arg(folder.join("shop.sqlite"))
                .arg(sql),
        )
    };
    run(&folder, &query, &query);
    assert_eq!(query("PRAGMA integrity_check"), "ok");
}

/// With the changes that the tutorial makes.
#[test]
fn across_two_postgresql_databases() {
    let (folder, cluster) = (Folder::new(), Cluster::start());
    copy_fixture(&folder, "orders");
    let change = |file, from, to: &str| {
        assert!(folder.read(file).contains(from), "{from}");
        folder.write(file, folder.read(file).replace(from, to));
    };
    change("enter_order.tdf", "ADD_ORDER IN STOCK_SERVER", "ADD_ORDER IN ORDER_SERVER");
    change("sales.gdf", "    INITIALIZATION PROCEDURE IS OPEN_SHOP;\n", "");
    change(
        "sales.gdf",
        ", ADD_ORDER;",
        "; ORDER_SERVER: PROCEDURE SERVER IMAGE IS \"ORDER.EXE\"; PROCEDURE IS ADD_ORDER;",
    );
    let mut settings = String::from("menu = 'main'\n");
    for name in ["stock", "order"] {
        cluster.psql("postgres", &format!("CREATE DATABASE {name}s"));
        let place = cluster.place(&format!("{name}s"));
        settings +=
            &format!("[servers.{name}_server]\npostgres = '{place}'\nprocedures = 'shop.sql'\n");
    }
    folder.write("goldkey.toml", settings);
    cluster.psql(
        "orders",
        "CREATE TABLE sale (number SERIAL PRIMARY KEY, customer TEXT, part TEXT, quantity INTEGER)",
    );
    run(&folder, &|sql| cluster.psql("stocks", sql), &|sql| cluster.psql("orders", sql));
    assert_eq!(cluster.psql("postgres", "SELECT gid FROM pg_prepared_xacts"), "");
}
