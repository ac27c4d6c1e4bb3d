//! Request libraries.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};

use serde_json::{Value, json};

use super::trace;
use crate::{Error, Status, logical, pending};

/// An open request library, which serves every channel. A clone is the same library.
#[derive(Clone)]
pub struct Library(pub(super) Arc<Opened>);

pub(super) struct Opened {
    /// Opening the same name again makes another, since the file may have been rebuilt.
    pub id: u64,
    pub spec: String,
    requests: Value,
    in_progress: AtomicUsize,
    is_closed: AtomicBool,
}

/// Held while one of its requests is in progress.
pub(super) struct InUse(Arc<Opened>);

impl Library {
    /// TSS$OPEN_RLB. `spec` names a built `.RLB` file, or a library of the application.
    pub fn open(spec: &str) -> Result<Library, Error> {
        static LAST_ID: AtomicU64 = AtomicU64::new(0);
        pending::may_wait()?;
        let spec = logical::translate(spec);
        let reply = crate::call(json!({"call": "open_library", "library": spec}));
        let status = reply.as_ref().map_or_else(Error::status, |_| Status::NORMAL);
        trace::note(format_args!("TSS$OPEN_RLB {spec:?}: {status:?}"));
        Ok(Library(Arc::new(Opened {
            id: LAST_ID.fetch_add(1, SeqCst),
            requests: reply?["requests"].take(),
            spec,
            in_progress: AtomicUsize::new(0),
            is_closed: AtomicBool::new(false),
        })))
    }

    /// TSS$CLOSE_RLB.
    pub fn close(&self) -> Result<(), Error> {
        pending::may_wait()?;
        self.check_open()?;
        if self.0.in_progress.load(SeqCst) > 0 {
            return Err(Error::new(Status::RLBINUSE, "a request from the library is in progress"));
        }
        self.0.is_closed.store(true, SeqCst);
        trace::note(format_args!("TSS$CLOSE_RLB {:?}: {:?}", self.0.spec, Status::NORMAL));
        Ok(())
    }

    /// For the C library: the name and the size in bytes of each record that a request takes.
    #[doc(hidden)]
    pub fn records(&self, request: &str) -> Option<Vec<(&str, usize)>> {
        let records = self.0.requests[request.trim().to_uppercase()].as_array()?.iter();
        records.map(|it| Some((it["name"].as_str()?, it["size"].as_u64()? as usize))).collect()
    }

    pub(super) fn begin(&self) -> Result<InUse, Error> {
        self.check_open()?;
        self.0.in_progress.fetch_add(1, SeqCst);
        Ok(InUse(self.0.clone()))
    }

    fn check_open(&self) -> Result<(), Error> {
        match self.0.is_closed.load(SeqCst) {
            true => Err(Error::new(Status::INVRLBID, "the request library has been closed")),
            false => Ok(()),
        }
    }
}

impl Drop for InUse {
    fn drop(&mut self) {
        self.0.in_progress.fetch_sub(1, SeqCst);
    }
}
