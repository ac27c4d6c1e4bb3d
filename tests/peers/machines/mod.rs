//! Two gateways, each with a state folder of its own, that share a PostgreSQL database.

mod haproxy;
mod outages;
mod sessions;
mod sharing;

use std::net::SocketAddr;

use rustix::process::Signal;

use crate::servers::postgres::Cluster;
use crate::servers::rig::{IN_A, IN_B, PROBE, Rig};
use crate::support::{Gateway, Ran, Terminal, connect_from, eventually, web};

const OFFER: &str = "Take up a session";
const TASKS: [(&str, &str); 3] = [
    (
        "ENTER",
        "WORKSPACES ARE E, JOB; BLOCK WITH FORM I/O CANCEL ACTION CALL STEP IN B USING JOB
         EXCHANGE TRANSCEIVE FORM RECORD CARD, CARD SENDING E RECEIVING E;
         PROCESSING CALL STEP IN A USING JOB;
         EXCHANGE TRANSCEIVE FORM RECORD DONE, DONE SENDING E RECEIVING E; END BLOCK;",
    ),
    (
        "POST",
        "USE WORKSPACE BOARD WITH ACCESS UPDATE;
         BLOCK EXCHANGE READ BOARD WITH PROMPT \"Notice: \"; END BLOCK;",
    ),
    ("SHOW", "USE WORKSPACE BOARD; BLOCK EXCHANGE WRITE BOARD; END BLOCK;"),
];

struct Site {
    rig: Rig,
    database: Cluster,
}

impl Site {
    /// Ann was a user of machine `one` before it joined.
    fn new() -> Site {
        let site = Site { rig: Rig::new(""), database: Cluster::start() };
        site.write_application();
        site.rig
            .run_with_input(&["--state", "one", "user", "add", "ann", "--operator"], "sesame\n")
            .succeeds();
        site.database
            .psql("postgres", "CREATE USER goldkey; GRANT CREATE ON DATABASE postgres TO goldkey");
        let place = site.database.place("postgres").replace("user=shop", "user=goldkey");
        let joined = ["one", "two"].map(|it| site.run(it, &["cluster", "join", &place]).succeeds());
        assert!(joined[0].contains("copied 1 user") && joined[1].contains("has 1 user"));
        site
    }

    fn write_application(&self) {
        let rig = &self.rig;
        rig.write("server.sh", include_str!("server.sh"));
        rig.settings(
            "[servers.probe]\nprogram = ['sh', 'server.sh']\n[sessions]\nholding-seconds = 1",
        );
        rig.block("NO TERMINAL I/O TRANSACTION", &[IN_A, IN_B].concat());
        let (mut members, mut entries) = (String::new(), String::new());
        for (name, body) in TASKS {
            rig.write(&format!("{name}.tdf"), format!("{body} END DEFINITION;"));
            members += &format!("{name}: TASK IS {name};\n");
            entries += &format!("{name}: TASK IS {name};\n");
        }
        rig.write(
            "e.ddl",
            "DEFINE RECORD E. WHO DATATYPE TEXT 20. TOWN DATATYPE TEXT 20. END E RECORD.",
        );
        rig.write(
            "card.flg",
            "TEXT (1,1) 'Name:'; TEXT (2,1) 'Town:';
             FIELD NAME=WHO (1,7) PICTURE=20'X'; FIELD NAME=TOWN (2,7) PICTURE=20'X';",
        );
        rig.write(
            "g.gdf",
            format!(
                "FORMS ARE CARD IN \"CARD\" WITH NAME CARD, DONE IN \"DONE\" WITH NAME DONE;
                 WORKSPACE IS E WITH NAME BOARD TYPE GROUP;
                 SERVERS ARE A: {PROBE} B: {PROBE} END SERVERS;
                 TASKS ARE T: TASK IS T; {members} END TASKS; END DEFINITION;"
            ),
        );
        rig.write("done.flg", "TEXT (1,1) 'Entered.'; FIELD NAME=WHO (2,7) PICTURE=20'X';");
        rig.application(
            "SERVER MONITORING INTERVAL IS 1;
             SERVER DEFAULTS ARE CREATION DELAY IS 0; CREATION INTERVAL IS 0; END SERVER DEFAULTS;",
        );
        rig.write(
            "m.mdf",
            format!(
                "DEFAULT APPLICATION IS APP; ENTRIES ARE GO: TASK IS T; {entries} END ENTRIES;
                 END DEFINITION;"
            ),
        );
    }

    fn run(&self, machine: &str, arguments: &[&str]) -> Ran {
        self.rig.run(&[&["--state", machine], arguments].concat())
    }

    fn add_user(&self, name: &str) {
        self.rig.run_with_input(&["--state", "two", "user", "add", name], "sesame\n").succeeds();
    }

    /// HAProxy calls from 127.0.0.1, and those who come directly from other addresses.
    fn serve(&self, machine: &str) -> Gateway {
        let line = "0,proxy=127.0.0.1";
        let lines = ["--ssh", line, "--telnet", line, "--metrics", "0", "--web", "0"];
        let arguments = [&["--state", machine, "serve", ".", "--menu", "m"], &lines[..]].concat();
        Gateway::start_exactly(&self.rig, &arguments, None)
    }

    #[track_caller]
    fn expect_rows(&self, rows: &str, count: usize) {
        let sql = format!("SET search_path = goldkey; SELECT count(*) FROM {rows}");
        eventually(rows, || {
            (self.database.psql("postgres", &sql) == count.to_string()).then_some(())
        })
    }

    /// Leaves the cursor inside the town's name, and waits until a crash would keep that.
    #[track_caller]
    fn half_type(&self, terminal: &mut Terminal, town: &str) {
        terminal.wait_for("Selection:").keys("enter<RETURN>").wait_for("Name:");
        terminal.keys(&format!("Ada<TAB>{town}<LEFT><LEFT>")).wait_for_cursor(2, 5 + town.len());
        self.expect_rows(&format!("sessions WHERE position('{town}' IN typing || state) > 0"), 1);
    }

    /// How often ENTER's step has been run, and its CANCEL ACTION.
    fn steps(&self) -> [usize; 2] {
        let events = std::fs::read_to_string(self.rig.join("events")).unwrap_or_default();
        ["A step", "B step"].map(|it| events.matches(it).count())
    }
}

fn sign_in(at: SocketAddr, from: u8, user: &str) -> Terminal {
    let mut terminal = Terminal::telnet_on(connect_from(from, at), "vt100");
    terminal.keys(&format!("{user}<RETURN>sesame<RETURN>"));
    terminal
}

fn directly(gateway: &Gateway, user: &str) -> Terminal {
    sign_in(gateway.telnet(), 2, user)
}

#[track_caller]
fn take_up(terminal: &mut Terminal, town: &str) {
    terminal.wait_for(OFFER).keys("<RETURN>").wait_for("Name: Ada");
    terminal.wait_for(&format!("Town: {town}"));
}

#[track_caller]
fn expect_readiness(gateway: &Gateway, words: &str) {
    eventually(words, || web::get(gateway.metrics(), "/readyz").contains(words).then_some(()))
}

fn kill(gateway: &mut Gateway) {
    gateway.signal(Signal::KILL);
    gateway.exit_status();
}
