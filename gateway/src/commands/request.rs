//! `goldkey request`: one request on this terminal.

use std::path::Path;

use goldkey_engine::channel::{Completion, Wait};
use goldkey_engine::record::RecordData;
use goldkey_engine::request::Request;
use goldkey_lines::local;
use tokio::runtime::Builder;

use super::block_on;
use super::json_files::{Output, read_json};
use crate::error::Error;
use crate::session::End;
use crate::signals::told_to_stop;
use crate::site::{Loader, Site};
use crate::{own_terminal, records};

pub fn request(
    app: &Path,
    name: &str,
    records: Option<&Path>,
    output: Option<&Path>,
    state: &Path,
) -> Result<(), Error> {
    let (application, _, site) = Loader::load(app, None, state)?;
    let request = application.request(name)?;
    let records = records
        .map_or_else(|| Ok(request.initial_records()), |path| read_records(request, path))?;
    let output = Output::checked(output)?;

    let completion = block_on(Builder::new_current_thread(), run(request, records, &site))?;
    output.write(&records::completion(request, &completion)?)
}

async fn run(
    request: &Request,
    records: Vec<RecordData>,
    site: &Site,
) -> Result<Completion, Error> {
    let (stop, arrival) = (told_to_stop()?, local::open()?);
    let (_place, mut console) = own_terminal::console(arrival, site).await;
    let ended = tokio::select! {
        ended = console.request(request, records, Wait::AsWritten) => ended,
        () = stop => Err(End::Stopped),
    };
    console.close(true).await;
    Ok(ended??)
}

/// The file holds the records, or a whole completion from an earlier run.
fn read_records(request: &Request, path: &Path) -> Result<Vec<RecordData>, Error> {
    let json = read_json(path)?;
    let is_wrapped =
        json["status"].is_string() || !request.records().iter().any(|(name, _)| name == "RECORDS");
    let given = json.get("records").filter(|_| is_wrapped).unwrap_or(&json);
    records::from_json(request, given)
        .map_err(|cause| Error::RecordsFile { path: path.into(), cause })
}
