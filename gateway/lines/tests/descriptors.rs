//! Alone in its process, because it uses up every file descriptor.

use std::sync::Arc;
use std::time::Duration;

use goldkey_lines::{Admission, Limits, telnet};
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use tokio::io::AsyncReadExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::time::timeout;

#[tokio::test]
async fn a_listener_survives_running_out_of_descriptors() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let mut client = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
    let limit = getrlimit(Resource::Nofile);
    setrlimit(Resource::Nofile, Rlimit { current: Some(3), ..limit }).unwrap();
    tokio::spawn(telnet::serve(listener, Admission::new(Limits::default()), Arc::new(|_, _| {})));
    assert!(timeout(Duration::from_millis(300), client.read_u8()).await.is_err());
    setrlimit(Resource::Nofile, limit).unwrap();
    assert_eq!(timeout(Duration::from_secs(60), client.read_u8()).await.unwrap().unwrap(), 0xFF);
}
