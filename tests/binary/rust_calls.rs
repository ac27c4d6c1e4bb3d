//! The `goldkey-calls` crate. The program is this test binary, run again for one ignored test.

use std::sync::mpsc;

use goldkey_calls::tss::{self, Channel, Library};
use goldkey_calls::{Error, Status, cli, message};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::support::{Folder, Gateway, fixture};

#[test]
fn rust_makes_every_call() {
    let folder = Folder::new();
    for file in ["dispatch", "calls"].iter().flat_map(|it| std::fs::read_dir(fixture(it)).unwrap())
    {
        let file = file.unwrap();
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let this = std::env::current_exe().unwrap();
    let arguments = "'--ignored', '--exact', '--nocapture', 'rust_calls::program'";
    folder.write("goldkey.toml", format!("program = [{this:?}, {arguments}]"));
    let gateway = Gateway::start(&folder, &["serve", ".", "--no-login"]);
    let target = format!("telnet://{}", gateway.telnet());
    folder.run(&["drive", "--timeout", "30", &target, "every_call.drive"]).succeeds();
    assert!(folder.read("copy.txt").ends_with("\nPage two\n"));
}

#[derive(Debug, Default, Deserialize, PartialEq, Serialize)]
#[serde(rename_all = "UPPERCASE")]
struct Parcel {
    item: String,
    quantity: i16,
    weight: f32,
}

fn status<T>(result: Result<T, Error>) -> Status {
    result.err().map_or(Status::NORMAL, |error| error.status())
}

#[test]
#[ignore = "rust_makes_every_call runs it, as the gateway's program"]
fn program() -> Result<(), Error> {
    assert!(std::env::var_os("GOLDKEY_PIPE").is_some(), "only the gateway can run this");
    assert_eq!(tss::trace_off()?, Status::TRAOFF);
    let library = Library::open("DISPATCH")?;
    assert_eq!(library.records("add_parcel"), Some(vec![("PARCEL", 17), ("TOTALS", 12)]));
    let closed = Channel::open_a(None)?.wait()?;
    closed.close(true)?;
    assert_eq!(status(closed.cancel()), Status::INVCHN);

    let channel = Channel::open(Some("SYS$INPUT"))?;
    assert_eq!(channel.session()["line"], "telnet");
    assert_eq!(goldkey_calls::call(json!({"call": "fao", "control": "a!!"}))?["text"], "a!");
    let (cancelling, in_routine) = (channel.clone(), channel.clone());
    channel.declare_key(1, move |_| assert_eq!(cancelling.cancel(), Ok(Status::NORMAL)))?;
    let (seen, sight) = mpsc::channel();
    let routine = move |_| seen.send(status(in_routine.write_message("x"))).unwrap();
    channel.broadcast_a("Quiet", false)?.then(routine);
    assert_eq!(sight.recv(), Ok(Status::SYNASTLVL));

    assert_eq!(channel.read_message("First? ")?, "one");
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    assert_eq!(runtime.block_on(channel.read_message_a("Second? ")?)?, "two");
    let mut records = (Parcel::default(), json!({}));
    assert_eq!(status(channel.request(&library, "ADD_PARCEL", &mut ())), Status::INVARG);
    assert_eq!(channel.request(&library, "ADD_PARCEL", &mut records)?, Status::NORMAL);
    assert_eq!(records.0, Parcel { item: "VT220".into(), quantity: 3, weight: 11.25 });
    assert_eq!(status(channel.request_a(&library, "ADD_PARCEL", records)?.wait()), Status::CANCEL);
    channel.undeclare_key(1)?;
    let open = channel.read_message_a("")?;
    assert_eq!(status(channel.close(false)), Status::IOINPROG);
    assert_eq!((channel.cancel()?, status(open.wait())), (Status::NORMAL, Status::CANCEL));
    channel.write_message("Page two")?;
    assert_eq!(channel.copy_screen(Some("copy.txt"), true)?, Status::NORMAL);
    drop(channel);
    library.close()?;

    cli::dcl_parse("DEPOT_TABLE", None, Some("Depot> "))?;
    assert_eq!((cli::dispatch()?.as_str(), cli::present("RUSH")?), ("SEND_VANS", Status::NEGATED));
    assert_eq!(cli::get_value("VANS")?, Some(("7".into(), Status::COMMA)));
    message::put("DEPOT_SENT", &[2.into(), "Leeds".into()])?;
    assert_eq!(cli::get_input("Done? ")?, None);
    let fatal = message::get("DEPOT_NOVAN", &[])?;
    tss::signal(&Error::new(fatal.status, fatal.line));
    std::process::exit(1)
}

/// Each library has the values written out, since it is built without the engine.
#[test]
fn the_libraries_values_are_those_of_the_message_files() {
    let (folder, top) = (Folder::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let read = |name| std::fs::read_to_string(format!("{top}/gateway/clients/{name}")).unwrap();
    let header = read("c/include/goldkey.h");
    let others = [
        "c/include/goldkey.cpy",
        "c/include/goldkey.f90",
        "calls/src/status.rs",
        "python/src/goldkey/_status.py",
    ];
    let others = others.map(|name| Vec::from_iter(read(name).split_whitespace()).join(" "));
    let mut checked = 0;
    for facility in ["tss", "cli"] {
        let file = format!("{top}/engine/system/{facility}.msg");
        let symbols = crate::support::json(&folder.run(&["inspect", &file]).succeeds());
        for (symbol, value) in symbols["symbols"].as_object().unwrap() {
            if !header.contains(&format!("#define {symbol} ")) {
                continue;
            }
            let (value, (facility, name)) =
                (value.as_u64().unwrap(), symbol.split_once("$_").unwrap());
            assert!(header.contains(&format!("#define {symbol} {value}\n")), "{symbol}");
            let wanted = [
                format!(" {facility}-{name} VALUE {value}."),
                format!(" {symbol} = {value} "),
                format!(" {name} = 0x{value:X},"),
                format!(" {name} = 0x{value:X} "),
            ];
            others.iter().zip(wanted).for_each(|(text, it)| assert!(text.contains(&it), "{it}"));
            checked += 1;
        }
    }
    assert!(checked >= 55, "{checked}");
}
