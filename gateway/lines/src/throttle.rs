//! How fast passwords may be guessed. Nobody is locked out: a try only waits for its turn.

use std::collections::HashMap;
use std::net::IpAddr;
use std::time::Duration;

use tokio::time::Instant;

/// More than any user's name has.
const LONGEST_NAME: usize = 64;

/// What failures are counted against.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Suspect {
    NameAt(String, Place),
    Place(Place),
    Name(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Address(IpAddr),
    Port(String),
}

impl Suspect {
    /// Whether or not there is such a user. What the network does never slows a port.
    pub(crate) fn all(name: &str, place: &Place) -> Vec<Suspect> {
        let name = name.chars().take(LONGEST_NAME).collect::<String>().to_lowercase();
        let anywhere = matches!(place, Place::Address(_)).then(|| Suspect::Name(name.clone()));
        let here = [Suspect::NameAt(name, place.clone()), Suspect::Place(place.clone())];
        here.into_iter().chain(anywhere).collect()
    }

    /// The failures that cost no wait, and the time in which one is forgiven.
    fn allowance(&self) -> (u32, Duration) {
        match self {
            Suspect::NameAt(..) => (5, Duration::from_secs(15)),
            Suspect::Place(_) | Suspect::Name(_) => (60, Duration::from_secs(1)),
        }
    }
}

/// When each suspect's failures will all have been forgiven.
#[derive(Debug, Default)]
pub(crate) struct Throttle(HashMap<Suspect, Instant>);

impl Throttle {
    pub(crate) fn wait(&self, suspects: &[Suspect], now: Instant) -> Duration {
        let wait = |suspect: &Suspect| {
            let (free, each) = suspect.allowance();
            Some((*self.0.get(suspect)? - now).saturating_sub(each * (free - 1)))
        };
        suspects.iter().filter_map(wait).max().unwrap_or_default()
    }

    pub(crate) fn failed(&mut self, suspects: Vec<Suspect>, now: Instant) {
        // Each failure took a password check, so few are recent enough to be kept.
        self.0.retain(|_, forgiven| *forgiven > now);
        for suspect in suspects {
            let (_, each) = suspect.allowance();
            *self.0.entry(suspect).or_insert(now) += each;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(name: &str, host: u8) -> Vec<Suspect> {
        Suspect::all(name, &Place::Address([192, 0, 2, host].into()))
    }

    /// Guesses as fast as it may, and gives the seconds that it waited.
    fn guess(throttle: &mut Throttle, now: &mut Instant, suspects: Vec<Suspect>) -> u64 {
        let wait = throttle.wait(&suspects, *now);
        *now += wait;
        throttle.failed(suspects, *now);
        wait.as_secs()
    }

    #[test]
    fn guesses_at_one_name_slow_only_that_name_at_that_address() {
        let (mut throttle, mut now) = (Throttle::default(), Instant::now());
        let names = ["ann", "ANN", "Ann", "ann", "ann", "aNN", "ann"];
        let waits = names.map(|name| guess(&mut throttle, &mut now, at(name, 1)));
        assert_eq!(waits, [0, 0, 0, 0, 0, 15, 15]);
        assert!(throttle.wait(&at("ann", 2), now).is_zero());
        assert!(throttle.wait(&at("bob", 1), now).is_zero());
        throttle.failed(Vec::new(), now + Duration::from_secs(75));
        assert!(throttle.0.is_empty());
    }

    #[test]
    fn many_names_or_many_addresses_get_one_guess_a_second_and_a_port_is_spared() {
        for spread in [|n: u8| at(&n.to_string(), 1), |n| at("ann", n)] {
            let (mut throttle, mut now) = (Throttle::default(), Instant::now());
            let waited: u64 = (0..100).map(|n| guess(&mut throttle, &mut now, spread(n))).sum();
            assert_eq!(waited, 40);
            let on_port = Suspect::all("ann", &Place::Port("/dev/ttyS0".into()));
            assert!(throttle.wait(&on_port, now).is_zero());
        }
    }
}
