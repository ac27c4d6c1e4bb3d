//! An application with one task, T, and the servers A and B.

use std::ops::Deref;

use serde_json::Value;

use crate::compilers;
use crate::support::{Folder, Gateway, Ran, Terminal, eventually, json};

pub const PROBE: &str =
    "PROCEDURE SERVER IMAGE IS PROBE; PROCEDURES ARE STEP, DESCRIBE, OVERFILL, GREET;";
pub const IN_A: &str = "PROCESSING CALL STEP IN A USING JOB;";
pub const IN_B: &str = "PROCESSING CALL STEP IN B USING JOB;";

pub struct Rig(Folder);

impl Deref for Rig {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.0
    }
}

impl Rig {
    /// Both servers run `probe.py`, and have these further subclauses.
    pub fn new(subclauses: &str) -> Rig {
        let rig = Rig(Folder::new());
        compilers::copy_fixture(&rig, "servers");
        rig.servers(&format!("A: {PROBE} {subclauses} B: {PROBE} {subclauses}")).application("");
        rig.write(
            "m.mdf",
            "DEFAULT APPLICATION IS APP; ENTRIES ARE GO: TASK IS T; END ENTRIES; END DEFINITION;",
        );
        rig.probe("");
        rig
    }

    pub fn probe(&self, settings: &str) -> &Rig {
        let words = compilers::build(self, "probe.py");
        self.settings(&format!("[servers.probe]\nprogram = {words:?}\n{settings}"))
    }

    pub fn settings(&self, text: &str) -> &Rig {
        self.write("goldkey.toml", text);
        self
    }

    pub fn servers(&self, servers: &str) -> &Rig {
        let tasks = "TASKS ARE T: TASK IS T; END TASKS;";
        self.write("g.gdf", format!("SERVERS ARE {servers} END SERVERS; {tasks} END DEFINITION;"));
        self
    }

    pub fn application(&self, clauses: &str) -> &Rig {
        let groups = "TASK GROUPS ARE G: TASK GROUP FILE IS \"G.TDB\"; END TASK GROUPS;";
        let (before, after) = clauses.split_once("GROUPS;").unwrap_or((clauses, ""));
        self.write(
            "app.adf",
            format!(
                "APPLICATION USERNAME IS NO_SUCH_NAME; {before} {groups} {after} END DEFINITION;"
            ),
        );
        self
    }

    pub fn task(&self, root: &str) -> &Rig {
        self.write(
            "t.tdf",
            format!("WORKSPACE IS JOB; TASK ARGUMENT IS JOB; {root} END DEFINITION;"),
        );
        self
    }

    pub fn block(&self, phrase: &str, steps: &str) -> &Rig {
        self.task(&format!("BLOCK WORK WITH {phrase} {steps} END BLOCK WORK;"))
    }

    /// `work` is as `A.commit`.
    pub fn fault(&self, work: &str, fault: &str) -> &Rig {
        self.write(work, fault);
        self
    }

    pub fn call(&self, job: Value) -> Ran {
        let given = serde_json::json!({"JOB": job}).to_string();
        self.run_with_input(&["task", ".", "t", "--workspaces", "-"], given)
    }

    #[track_caller]
    pub fn gives(&self, job: Value) -> Value {
        json(&self.call(job).succeeds())["workspaces"]["JOB"].take()
    }

    #[track_caller]
    pub fn works(&self) -> Value {
        self.gives(json("{}"))
    }

    #[track_caller]
    pub fn fails(&self, saying: &str) -> &Rig {
        self.call(json("{}")).fails(1, saying);
        self
    }

    /// What the servers have been asked since the last look: all of A's, and then all of B's.
    pub fn events(&self) -> String {
        let text = std::fs::read_to_string(self.join("events")).unwrap_or_default();
        self.write("events", "");
        let of =
            |name| Vec::from_iter(text.lines().filter_map(|it| it.strip_prefix(name))).join(" ");
        format!("{}; {}", of("A "), of("B ")).trim_end_matches("; ").into()
    }

    pub fn serve(&self) -> Gateway {
        Gateway::start(self, &["serve", ".", "--menu", "m", "--no-login"])
    }

    /// Waits until server A's figures have all of these members, and gives them.
    #[track_caller]
    pub fn shows(&self, wanted: Value) -> Value {
        eventually(&wanted.to_string(), || {
            let shown =
                json(&self.run(&["acms", "show", "--json"]).succeeds())[0]["servers"][0].take();
            wanted.as_object()?.iter().all(|(name, value)| shown[name] == *value).then_some(shown)
        })
    }
}

pub fn select(gateway: &Gateway, text: &str) -> Terminal {
    let mut terminal = Terminal::telnet(gateway.telnet(), "vt100");
    terminal.wait_for("Selection:").keys(&format!("go {text}<RETURN>"));
    terminal
}
