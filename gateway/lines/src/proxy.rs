//! The header by which a proxy says who is calling: HAProxy's PROXY protocol, versions 1 and 2.

use std::io;
use std::net::SocketAddr;

use ppp::{v1, v2};
use tokio::io::{AsyncRead, AsyncReadExt};

const LONGEST_TEXT: usize = 107;
/// Of version 2's addresses and extensions together.
const LONGEST_BODY: usize = 4096;

/// Reads the header and not a byte more. Gives `None` if the proxy speaks for itself, as in a
/// health check.
pub(crate) async fn caller(
    stream: &mut (impl AsyncRead + Unpin),
) -> io::Result<Option<SocketAddr>> {
    let wrong = || io::Error::new(io::ErrorKind::InvalidData, "not a PROXY protocol header");
    let mut header = vec![0; 6];
    stream.read_exact(&mut header).await?;
    if header == b"PROXY " {
        while !header.ends_with(b"\n") && header.len() < LONGEST_TEXT {
            header.push(stream.read_u8().await?);
        }
        let text = str::from_utf8(&header).ok().filter(|t| t.is_ascii() && t.ends_with("\r\n"));
        let header = v1::Header::try_from(text.ok_or_else(wrong)?).map_err(|_| wrong())?;
        return Ok(match header.addresses {
            v1::Addresses::Tcp4(from) => Some((from.source_address, from.source_port).into()),
            v1::Addresses::Tcp6(from) => Some((from.source_address, from.source_port).into()),
            v1::Addresses::Unknown => None,
        });
    }
    if !v2::PROTOCOL_PREFIX.starts_with(&header) {
        return Err(wrong());
    }
    header.resize(16, 0);
    stream.read_exact(&mut header[6..]).await?;
    let length = usize::from(u16::from_be_bytes([header[14], header[15]]));
    if length > LONGEST_BODY {
        return Err(wrong());
    }
    header.resize(16 + length, 0);
    stream.read_exact(&mut header[16..]).await?;
    let header = v2::Header::try_from(&header[..]).map_err(|_| wrong())?;
    Ok(match header.addresses {
        _ if header.command == v2::Command::Local => None,
        v2::Addresses::IPv4(from) => Some((from.source_address, from.source_port).into()),
        v2::Addresses::IPv6(from) => Some((from.source_address, from.source_port).into()),
        v2::Addresses::Unix(_) | v2::Addresses::Unspecified => None,
    })
}

#[cfg(test)]
mod tests {
    use std::pin::pin;
    use std::task::{Context, Poll, Waker};

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const HEADERS: [(&[u8], Option<&str>); 5] = [
        (b"PROXY TCP4 192.0.2.7 192.0.2.1 4000 22\r\n", Some("192.0.2.7:4000")),
        (b"PROXY TCP6 2001:db8::7 ::1 4000 22\r\n", Some("[2001:db8::7]:4000")),
        (b"PROXY UNKNOWN\r\n", None),
        (b"\r\n\r\n\0\r\nQUIT\n\x20\0\0\0", None),
        (
            b"\r\n\r\n\0\r\nQUIT\n\x21\x11\0\x10\xc0\0\x02\x07\xc0\0\x02\x01\x0f\xa0\0\x16\x04\0\x01\0",
            Some("192.0.2.7:4000"),
        ),
    ];

    fn read(mut stream: impl AsyncRead + Unpin) -> io::Result<Option<String>> {
        match pin!(caller(&mut stream)).poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(caller) => Ok(caller?.map(|address| address.to_string())),
            Poll::Pending => unreachable!("bytes in memory are always ready"),
        }
    }

    #[test]
    fn a_header_split_anywhere_is_read_to_its_end_and_no_further() {
        for (header, expected) in HEADERS {
            let whole = [header, b"SSH-2.0"].concat();
            for at in 0..header.len() {
                let (start, mut rest) = whole.split_at(at);
                assert_eq!(read(start.chain(&mut rest)).unwrap().as_deref(), expected);
                assert_eq!(rest, b"SSH-2.0");
                assert!(read(start).is_err());
            }
        }
    }

    #[test]
    fn anything_else_is_refused_without_waiting_for_its_end() {
        for start in [&b"SSH-2.0"[..], b"PROXY TCP4 ", b"\r\n\r\n\0\r\nQUIT\n\x21\x11\xff\xff"] {
            let error = read(start.chain(&[b'1'; 200][..])).unwrap_err();
            assert_eq!(error.kind(), io::ErrorKind::InvalidData);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]
        #[test]
        fn a_damaged_header_never_panics(which in 0..HEADERS.len(), damage: [(u8, u8); 2]) {
            let mut header = HEADERS[which].0.to_vec();
            for (at, byte) in damage {
                let at = usize::from(at) % header.len();
                header[at] = byte;
            }
            let _ = read(&header[..]);
        }
    }
}
