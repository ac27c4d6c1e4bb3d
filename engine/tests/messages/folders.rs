//! The message files of an application, and its translations.

use std::path::Path;

use goldkey_engine::application::Application;
use goldkey_engine::source::{Files, Severity};

const ORDERS: (&str, &str) =
    ("orders.msg", ".FACILITY ORDERS,12\n.SEVERITY ERROR\nNOPART <no !AS>/FAO=1\nLATE <too late>");

/// The warnings about `text` in `path`, beside the application's own file.
fn warnings(path: &str, text: &str) -> String {
    let (application, report) =
        Application::load(Files::Memory(&[ORDERS, (path, text)]), Path::new(""));
    assert!(application.is_some());
    report.diagnostics(Severity::Warning).collect()
}

#[test]
fn each_folder_under_languages_is_kept_apart_from_the_rest() {
    let files = [ORDERS, ("Languages/FR/a.msg", ORDERS.1), ("sub/b.MSG;2", ".LITERAL B")];
    let (application, report) = Application::load(Files::Memory(&files), Path::new(""));
    assert_eq!(report.diagnostics(Severity::Information).count(), 0);
    let application = application.unwrap();
    assert_eq!(application.messages().own().len(), 2);
    assert_eq!(Vec::from_iter(application.messages().languages().keys()), ["fr"]);
}

#[test]
fn a_translation_that_cannot_work_draws_a_warning_and_its_mend() {
    let french = "languages/fr/a.msg";
    for (path, text, id, mend) in [
        (
            french,
            ".FACILITY ORDERS,12\nLATE <trop tard>/ERROR",
            "RENUMBERED",
            "put .BASE 2 above it",
        ),
        (
            french,
            ".FACILITY ORDERS,21\nNOPART <rien>/ERROR",
            "RENUMBERED",
            "the original's .FACILITY",
        ),
        (french, ".FACILITY ORDERS,12\nNOPART <!AS !AS>/FAO=2/ERROR", "MOREARGS", "is <no !AS>"),
        (french, ".FACILITY OPERATOR,1\nFULL <!UL>/FAO=1/ERROR", "MOREARGS", "is <Field full>"),
        (french, ".FACILITY OPERATOR,1\nREQUIRD <Requis>/ERROR", "NOORIGINAL", "mean REQUIRED?"),
        (
            "stock.msg",
            ".FACILITY STOCK,12\nLOW <low>/ERROR",
            "DUPNUMBER",
            "different facility numbers",
        ),
    ] {
        let said = warnings(path, text);
        assert!(said.starts_with(&format!("%MESSAGE-W-{id}")) && said.contains(mend), "{said}");
    }
    assert_eq!(warnings(french, ".FACILITY ORDERS,12\n.BASE 2\nLATE <trop tard>/ERROR"), "");
    assert_eq!(warnings("mine.msg", ".FACILITY OPERATOR,12\nFULL <No room>/ERROR"), "");
}
