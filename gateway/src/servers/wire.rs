//! What a procedure server and the gateway say to each other. `docs/servers.md` describes it.

use goldkey_engine::acms::model::{Recovery, RecoveryKind};
use goldkey_engine::record::{Conversion, Format, RecordData};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Submitter, Workspace};

/// The two calls that only a server makes.
#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Said {
    Serve(Offer),
    Return(Return),
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Offer {
    /// Without it, a missing procedure is found only when it is called.
    procedures: Option<Vec<String>>,
    /// With it, workspaces travel as bytes.
    pub format: Option<String>,
    pub transactions: bool,
}

impl Offer {
    pub fn has(&self, procedure: &str) -> bool {
        let names = self.procedures.as_ref();
        names.is_none_or(|names| names.iter().any(|it| it.eq_ignore_ascii_case(procedure)))
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Return {
    pub status: Value,
    pub workspaces: Option<Vec<Value>>,
    pub error: Option<String>,
    pub vote: Option<Vote>,
    pub transactions: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Vote {
    Prepared,
    ReadOnly,
    /// It has written, and can only commit or abort.
    Unprepared,
}

/// Why a server is told to begin.
#[derive(Clone, Copy)]
pub enum Occasion<'a> {
    Transaction,
    Unit(&'a Recovery),
    /// One step of Goldkey's own SQL server, which commits only if its results fit.
    Step,
}

pub fn begin(branch: &str, occasion: Occasion) -> Value {
    let mut work = json!({"work": "begin", "transaction": branch});
    let (kind, text) = match occasion {
        Occasion::Transaction => return work,
        Occasion::Step => ("STEP", ""),
        Occasion::Unit(Recovery { kind: RecoveryKind::Dbms, text }) => ("DBMS", &**text),
        Occasion::Unit(Recovery { kind: RecoveryKind::Rdb, text }) => ("RDB", &**text),
        Occasion::Unit(Recovery { kind: RecoveryKind::Sql, text }) => ("SQL", &**text),
        Occasion::Unit(Recovery { kind: RecoveryKind::Rms, text }) => ("RMS", &**text),
    };
    (work["recovery"], work["text"]) = (kind.into(), text.into());
    work
}

/// `prepare`, `commit` or `abort`.
pub fn ending(work: &str, branch: &str) -> Value {
    json!({"work": work, "transaction": branch})
}

/// One call of a step procedure.
pub struct Call {
    pub work: Value,
    /// For each workspace that went as bytes: how they differ from those of VMS, and what they were.
    native: Vec<(Conversion, Vec<u8>)>,
}

impl Call {
    pub fn new(
        procedure: &str,
        workspaces: &[Workspace],
        format: Option<Format>,
        submitter: &Submitter,
    ) -> Result<Call, String> {
        let (mut values, mut native) = (Vec::new(), Vec::new());
        for Workspace { name, record, data } in workspaces {
            let Some(format) = format else {
                values.push(data.to_values(record).map_err(|fault| fault.to_string())?);
                continue;
            };
            let conversion =
                Conversion::new(record, format).map_err(|fault| format!("{name}: {fault}"))?;
            let bytes = conversion.to_native(data.bytes(), &[]);
            let raw = RecordData::from_bytes(record, bytes.clone()).map_err(|it| it.to_string())?;
            values.push(raw.to_json(record).map_err(|fault| fault.to_string())?);
            native.push((conversion, bytes));
        }
        let names: Vec<_> = workspaces.iter().map(|workspace| &workspace.name).collect();
        let mut work = json!({
            "work": "procedure",
            "procedure": procedure,
            "task": submitter.task,
            "user": submitter.user,
            "names": names,
        });
        work["workspaces"] = values.into();
        Ok(Call { work, native })
    }

    /// Each workspace that has changed, by its place.
    pub fn results(
        &self,
        workspaces: &[Workspace],
        returned: Option<Vec<Value>>,
    ) -> Result<Vec<(usize, RecordData)>, String> {
        let Some(returned) = returned else { return Ok(Vec::new()) };
        if returned.len() != workspaces.len() {
            let (given, back) = (workspaces.len(), returned.len());
            return Err(format!("it was given {given} workspaces, and returned {back}"));
        }
        let mut changed = Vec::new();
        for (at, (Workspace { name, record, data }, value)) in
            workspaces.iter().zip(returned).enumerate()
        {
            if value.is_null() || value == self.work["workspaces"][at] {
                continue;
            }
            let data = match self.native.get(at) {
                None => data.with_values(record, &value).map_err(|fault| fault.to_string())?,
                Some(_) if !value.is_string() => {
                    return Err(format!("{name}: expected hex digits"));
                }
                Some((conversion, sent)) => {
                    let raw = RecordData::from_json(record, &value).map_err(|it| it.to_string())?;
                    data.with_bytes(&conversion.to_vms_over(raw.bytes(), sent, data.bytes()))
                }
            };
            changed.push((at, data));
        }
        Ok(changed)
    }
}
