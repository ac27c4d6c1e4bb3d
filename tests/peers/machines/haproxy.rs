//! HAProxy: in front of the gateways, and as a path to the database that can be cut.

use std::net::{SocketAddr, TcpListener};
use std::os::fd::OwnedFd;
use std::path::Path;
use std::process::{Child, Command};

use crate::support::{Folder, Gateway};

pub struct HaProxy(Child);

impl HaProxy {
    /// With the shipped settings, and only their addresses and size changed. Gives those of SSH
    /// and telnet.
    pub fn before(folder: &Folder, gateways: [&Gateway; 2]) -> (HaProxy, [SocketAddr; 2]) {
        let mut settings = include_str!("../../../ops/haproxy.cfg")
            .replace("maxconn 30000", "maxconn 50\n nbthread 1")
            .replace("bind :22\n", "bind fd@0\n")
            .replace("bind :992\n", "bind fd@1\n");
        for (host, gateway) in ["10.0.0.5", "10.0.0.6"].into_iter().zip(gateways) {
            for (port, address) in [(2222, gateway.ssh()), (2992, gateway.telnet())] {
                let check = format!("{address} check port {}", gateway.metrics().port());
                settings = settings
                    .replace(&format!("{host}:{port} check port 9422"), &check)
                    .replace(&format!("{host}:{port}"), &address.to_string());
            }
        }
        let mut orders = settings.lines().filter(|it| !it.starts_with('#'));
        assert_eq!(orders.find(|it| it.contains("10.0.0.") || it.contains("bind :")), None);
        let sockets = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let addresses = sockets.each_ref().map(|it| it.local_addr().unwrap());
        let [ssh, telnet] = sockets.map(OwnedFd::from);
        let child = command(folder, &settings).stdin(ssh).stdout(telnet).spawn().unwrap();
        (HaProxy(child), addresses)
    }

    pub fn tunnel(folder: &Folder, from: &Path, to: &Path) -> HaProxy {
        let _ = std::fs::remove_file(from);
        let socket = OwnedFd::from(std::os::unix::net::UnixListener::bind(from).unwrap());
        let settings = format!(
            "global\n maxconn 50\n nbthread 1\nlisten tunnel\n mode tcp\n timeout connect 1m\n \
             timeout client 1h\n timeout server 1h\n bind fd@0\n server database unix@{}\n",
            to.display()
        );
        HaProxy(command(folder, &settings).stdin(socket).spawn().unwrap())
    }
}

fn command(folder: &Folder, settings: &str) -> Command {
    folder.write("haproxy.cfg", settings);
    let mut command = Command::new("/usr/sbin/haproxy");
    command.args(["-db", "-f"]).arg(folder.join("haproxy.cfg"));
    command.stderr(std::fs::File::create(folder.join("haproxy.log")).unwrap());
    command
}

impl Drop for HaProxy {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
