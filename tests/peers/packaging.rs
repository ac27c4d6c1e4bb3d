//! The Debian package, unpacked by dpkg and used from where it was unpacked.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::support::{BINARY, Folder, Gateway, assert_has, eventually, fixture};

const OPS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../ops");

#[track_caller]
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?}\n{errors}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_package_has_a_working_gateway_library_and_manual() {
    let folder = Folder::new();
    let library = Path::new(BINARY).with_file_name("deps/libgoldkey.so");
    let mut package = Command::new(format!("{OPS}/package"));
    package.arg(BINARY).arg(library).arg(folder.path()).env("DPKG_DEB_COMPRESSOR_TYPE", "none");
    let package = output(&mut package);
    let shell = |script: &str| {
        let mut command = Command::new("bash");
        command.args(["-ec", script]).current_dir(folder.path()).env("PACKAGE", package.trim());
        output(command.env("PATH", format!("{}/usr/bin:/usr/bin:/bin", folder.path().display())))
    };
    assert_has(&shell("dpkg-deb -x $PACKAGE . && dpkg-deb -f $PACKAGE Depends"), "libc6");
    assert_has(&shell("man -l usr/share/man/man1/goldkey-serve.1.gz"), "--authorized-keys");
    let complete = ". usr/share/bash-completion/completions/goldkey
        COMP_WORDS=(goldkey broa) COMP_CWORD=1; _goldkey goldkey broa goldkey; echo $COMPREPLY";
    assert_eq!(shell(complete), "broadcast\n");
    shell("PYTHONPATH=usr/lib/python3/dist-packages python3 -c 'import goldkey.drive'");

    folder.write("trace.c", "#include <goldkey.h>\nint main(void) { return !TSS$TRACE_OFF(); }\n");
    shell("gcc -I usr/include trace.c -L usr/lib/*-linux-* -lgoldkey");

    let mut demo = Command::new(folder.path().join("usr/bin/goldkey"));
    demo.args(["--state", "state", "demo", "--telnet", "0"]).current_dir(folder.path());
    let invitation = folder.path().join("invitation");
    demo.stdout(std::fs::File::create(&invitation).unwrap()).stderr(Stdio::null());
    let _demo = Ended(demo.spawn().unwrap());
    let port = eventually("the demo", || {
        let text = std::fs::read_to_string(&invitation).unwrap();
        Some(text.split_once("telnet localhost ")?.1.split_once('\n')?.0.to_owned())
    });

    // An upgrade replaces the file of the running gateway, which then has a SQL server to start.
    shell("cp usr/bin/goldkey new && mv new usr/bin/goldkey");
    let order = fixture("warehouse/tests/enter_order.drive");
    shell(&format!("goldkey --state state drive telnet://127.0.0.1:{port} '{order}'"));
}

#[test]
fn systemd_takes_every_line_of_the_unit() {
    let folder = Folder::new();
    let unit = std::fs::read_to_string(format!("{OPS}/goldkey.service")).unwrap();
    folder.write("goldkey.service", unit.replace("/usr/bin/goldkey", BINARY));
    let mut verify = Command::new("systemd-analyze");
    verify.args(["verify", "--man=no"]).arg(folder.path().join("goldkey.service"));
    let verified = verify.output().unwrap();
    let complaints = String::from_utf8_lossy(&verified.stderr);
    assert!(verified.status.success() && !complaints.contains("goldkey.service"), "{complaints}");
}

#[test]
fn the_units_reload_command_reaches_the_gateway_that_it_starts() {
    let folder = Folder::with_starter();
    let unit = std::fs::read_to_string(format!("{OPS}/goldkey.service")).unwrap();
    let unit = unit.replace("/var/lib/goldkey", "lib").replace("/srv/goldkey", "app");
    let arguments = |key| {
        let line = unit.lines().find_map(|line| line.strip_prefix(key)).unwrap();
        Vec::from_iter(line.strip_prefix("=/usr/bin/goldkey ").unwrap().split(' '))
    };
    let _gateway = Gateway::start(&folder, &arguments("ExecStart"));
    assert_has(&folder.run(&arguments("ExecReload")).succeeds(), "Reloaded");
    folder.write("app/goldkey.toml", "request = 'absent'");
    folder.run(&arguments("ExecReload")).fails(1, "Not reloaded");
}

struct Ended(std::process::Child);

impl Drop for Ended {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
