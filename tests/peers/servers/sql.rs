//! The SQL servers: the same procedures on each database, checked with its own client.

use std::process::Command;

use serde_json::json;

use super::postgres::{Cluster, output};
use super::rig::{Rig, select};
use crate::support::Folder;

const TABLES: &str = "CREATE TABLE job (note TEXT PRIMARY KEY, rounds INTEGER, price NUMERIC(7,2),
    weight DOUBLE PRECISION, due TIMESTAMP); CREATE TABLE item (tag TEXT, amount INTEGER)";
const PROCEDURES: &str = "
    PROCEDURE put;
        FOR EACH item;
            INSERT INTO item VALUES (:tag, :amount);
        END FOR;
        INSERT INTO job VALUES (:note, :job.rounds, :price, :weight, :due) ON CONFLICT DO NOTHING;
        IF NONE FAIL SS$_ABORT;
    END PROCEDURE;
    PROCEDURE get;
        SELECT rounds, price + 0.2 AS price, weight, due FROM job WHERE note = :note;
        INTO item SELECT tag, amount FROM item ORDER BY tag DESC;
    END PROCEDURE;
    PROCEDURE unfit;
        UPDATE job SET rounds = 99 RETURNING price * 1000000 AS price;
    END PROCEDURE;
    PROCEDURE many; SELECT tag AS note FROM item; END PROCEDURE;
    PROCEDURE misspelt; DELETE FROM job WHERE note = :notes; END PROCEDURE;
    PROCEDURE second; INSERT INTO item VALUES ('B', 0); END PROCEDURE;";
const WHOLE: &str = "NO TERMINAL I/O TRANSACTION";

fn with_databases(a: &str, b: &str) -> Rig {
    let rig = Rig::new("");
    let image =
        "PROCEDURE SERVER IMAGE IS X; PROCEDURES ARE PUT, GET, UNFIT, MANY, MISSPELT, SECOND;";
    rig.write("x.sql", PROCEDURES);
    rig.servers(&format!("A: {image} B: {image}"));
    rig.settings(&format!(
        "[servers.a]\n{a}\nprocedures = 'x.sql'\n[servers.b]\n{b}\nprocedures = 'x.sql'"
    ));
    rig
}

fn step(procedure: &str, server: &str) -> String {
    format!("PROCESSING CALL {procedure} IN {server} USING JOB;")
}

fn keeps_its_promises(rig: &Rig, query: impl Fn(&str) -> String) {
    query(TABLES);
    let only = |procedure| rig.block("NO TERMINAL I/O", &step(procedure, "A"));
    let note = "Größe'); DROP TABLE job; -- :x 端末";
    let job = json!({"NOTE": note, "ROUNDS": -7, "PRICE": "-0.10", "WEIGHT": 0.25, "DUE": "1987-03-05T10:00:00.5",
        "ITEM": [{"TAG": "A", "AMOUNT": 1}, {}, {"TAG": "Z", "AMOUNT": -2}]});
    only("PUT").gives(job.clone());
    let stored = || query("SELECT note, rounds, (SELECT count(*) FROM item) FROM job");
    assert_eq!(stored(), format!("{note}|-7|2"));

    let found = only("GET").gives(json!({"NOTE": note, "ITEM": [{}, {}, {"TAG": "OLD"}]}));
    let seen = ["ROUNDS", "PRICE", "WEIGHT", "DUE"].map(|name| found[name].to_string());
    assert_eq!(seen, ["-7", "0.10", "0.25", "\"1987-03-05T10:00:00.5\""]);
    let items =
        json!([{"TAG": "Z", "AMOUNT": -2}, {"TAG": "A", "AMOUNT": 1}, {"TAG": "", "AMOUNT": 0}]);
    assert_eq!(found["ITEM"], items);

    only("PUT").call(job.clone());
    only("UNFIT").fails("JOB.PRICE: ");
    only("MANY").fails("there is room for 1 of its rows");
    only("MISSPELT")
        .fails("MISSPELT, line 17: its workspaces have no field NOTES; did you mean NOTE?");
    rig.block(WHOLE, &format!("{} CANCEL TASK;", step("SECOND", "A"))).fails("cancel");
    assert_eq!(stored(), format!("{note}|-7|2"), "none of those kept anything");

    rig.block(WHOLE, &(step("SECOND", "A") + &step("PUT", "A"))).call(job);
    assert_eq!(stored(), format!("{note}|-7|3"), "FAIL undoes only its own procedure");
}

#[test]
fn sqlite() {
    let rig = with_databases("sqlite = 'a.db'", "sqlite = 'b.db'");
    let query = |file, sql: &str| output(Command::new("sqlite3").arg(rig.join(file)).arg(sql));
    keeps_its_promises(&rig, |sql| query("a.db", sql));
    query("b.db", TABLES);
    rig.block(WHOLE, &(step("SECOND", "A") + &step("SECOND", "B")))
        .fails("server A cannot prepare");
    rig.block(WHOLE, &(step("SECOND", "A") + &step("GET", "B"))).works();
    assert_eq!(["a.db", "b.db"].map(|it| query(it, "SELECT count(*) FROM item")), ["4", "0"]);

    rig.write("x.sql", PROCEDURES.replace("END FOR;", ""));
    rig.fails("x.sql:3: this has no END FOR");
    rig.run(&["check", "."]).fails(1, "x.sql:3: this has no END FOR");
    rig.write("x.sql", PROCEDURES.replace("SS$_ABORT", "SS$_ABOTR"));
    rig.run(&["check", "."]).fails(1, "x.sql:7: there is no message SS$_ABOTR");
    rig.write("x.sql", "");
    rig.fails("its SQL has no procedure SECOND");
}

#[test]
fn a_database_that_is_not_there_is_named() {
    let empty = Folder::new();
    let place = format!("postgres = 'host={}'", empty.path().display());
    let ran = with_databases(&place, &place).task(&step("SECOND", "A")).call(json!({}));
    let said = ran.fails(1, &format!("PostgreSQL at {}: ", empty.path().display()));
    assert!(!said.contains("INVARG"), "{said}");
}

#[test]
fn postgresql() {
    let mut cluster = Cluster::start();
    cluster.psql("postgres", "CREATE DATABASE b");
    let [a, b] = ["postgres", "b"].map(|name| format!("postgres = '{}'", cluster.place(name)));
    let rig = with_databases(&a, &b);
    keeps_its_promises(&rig, |sql| cluster.psql("postgres", sql));
    cluster.psql("b", &format!("{TABLES}; ALTER TABLE item ADD UNIQUE (tag) INITIALLY DEFERRED"));

    rig.block(WHOLE, &(step("SECOND", "A") + &step("SECOND", "B"))).works();
    rig.fails("violates unique constraint");
    let gateway = rig.serve();
    select(&gateway, "").wait_for("rolled back");
    assert_eq!(cluster.psql("b", "DELETE FROM item; SELECT count(*) FROM pg_prepared_xacts"), "0");

    cluster.restart(0);
    select(&gateway, "").wait_for("server A cannot prepare");
    let counts = ["postgres", "b"].map(|it| cluster.psql(it, "SELECT count(*) FROM item"));
    assert_eq!(counts, ["4", "0"]);
}

#[test]
fn a_postgresql_session_keeps_its_settings_over_a_restart() {
    let mut cluster = Cluster::start();
    cluster.psql("postgres", &format!("CREATE SCHEMA shop2; SET search_path = shop2; {TABLES}"));
    let place = format!("postgres = '{}'", cluster.place("postgres"));
    let rig = with_databases(&place, &place);
    rig.write(
        "x.sql",
        format!("{PROCEDURES} PROCEDURE aim; SET search_path = shop2; END PROCEDURE;"),
    );
    rig.servers(
        "A: PROCEDURE SERVER IMAGE IS X; PROCEDURE IS SECOND; INITIALIZATION PROCEDURE IS AIM;",
    );
    let gateway = rig.task(&format!("WAIT; {}", step("SECOND", "A"))).serve();
    select(&gateway, "").wait_for("Press Return to");
    cluster.restart(16);
    select(&gateway, "").wait_for("Press Return to");
    rig.shows(json!({"calls": 2, "failures": 0, "in_doubt": false}));
    assert_eq!(cluster.psql("postgres", "SELECT count(*) FROM shop2.item"), "2");
}
