//! TDMS requests and libraries, with their forms and records. Each request that compiles is run.

use goldkey_engine::application::Application;

use super::desk::Desk;
use super::folder::Folder;

pub fn run(input: &[u8]) -> bool {
    let folder = Folder::new("input.rdf", input);
    folder.load().is_some_and(|application| run_all(&application, folder.typed.as_deref()))
}

/// Says whether there was any. One that is completed is run again on what it returned.
pub(crate) fn run_all(application: &Application, typed: Option<&[u8]>) -> bool {
    let mut desk = Desk::new(typed);
    let requests = application.request_names().filter_map(|name| application.request(name).ok());
    let requests = Vec::from_iter(requests.take(4));
    for request in &requests {
        if let Some(records) = desk.request(request, request.initial_records()) {
            desk.request(request, records);
        }
        desk.paint();
    }
    !requests.is_empty()
}
