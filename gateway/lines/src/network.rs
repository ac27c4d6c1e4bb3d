//! Sets of addresses.

use std::net::{IpAddr, Ipv6Addr};

use ipnet::IpNet;

#[derive(Debug, thiserror::Error)]
pub enum NetworkError {
    #[error("{0:?} is not an address or a network; write it as in 192.0.2.7 or 192.0.2.0/24")]
    Syntax(String),
    #[error("{0} is ambiguous; write {network} for the network, or {address} for the one address", network = .0.trunc(), address = .0.addr())]
    HostBits(IpNet),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Networks(Vec<IpNet>);

impl Networks {
    pub fn add(&mut self, text: &str) -> Result<(), NetworkError> {
        let bare = text.replace(['[', ']'], "");
        let single = |_| bare.parse().map(|address: IpAddr| address.to_canonical().into());
        let network: IpNet =
            bare.parse().or_else(single).map_err(|_| NetworkError::Syntax(text.into()))?;
        if network != network.trunc() {
            return Err(NetworkError::HostBits(network));
        }
        self.0.push(network);
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether every IPv4 address, or every IPv6 one, is in one of the networks.
    pub fn is_everyone(&self) -> bool {
        self.0.iter().any(|network| network.prefix_len() == 0)
    }

    pub fn contains(&self, address: IpAddr) -> bool {
        self.0.iter().any(|network| network.contains(&address.to_canonical()))
    }
}

/// What one caller can be taken to hold: an IPv4 address, or an IPv6 /64.
pub(crate) fn neighbourhood(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn networks_hold_what_they_name_and_no_more() {
        let mut networks = Networks::default();
        for text in ["192.0.2.0/25", "[2001:db8::]/32", "::ffff:198.51.100.7"] {
            networks.add(text).unwrap();
        }
        let holds = |address: &str| networks.contains(address.parse().unwrap());
        assert!(
            ["192.0.2.127", "::ffff:192.0.2.1", "2001:db8::9", "198.51.100.7"].map(holds)
                == [true; 4]
        );
        assert!(["192.0.2.128", "2001:db9::", "198.51.100.8"].map(holds) == [false; 3]);
        for text in ["", "office", "192.0.2", "192.0.2.0/33", "192.0.2.*", "192.0.2.7/24"] {
            assert!(networks.add(text).is_err(), "{text}");
        }
    }
}
