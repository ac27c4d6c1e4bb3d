use std::time::Duration;

use proptest::prelude::*;

use super::*;

/// A schedule whose processes are nothing, and whose time is in seconds.
struct Desk {
    schedule: Schedule<()>,
    start: Instant,
}

fn limits(minimum: u16, maximum: Option<u16>) -> PoolSettings {
    PoolSettings { minimum, maximum, ..PoolSettings::default() }
}

fn eager(minimum: u16, maximum: Option<u16>) -> PoolSettings {
    let none = Duration::ZERO;
    PoolSettings { creation_delay: none, creation_interval: none, ..limits(minimum, maximum) }
}

impl Desk {
    fn new(pools: &[PoolSettings], maximum: Option<u16>) -> Desk {
        let pools = pools.iter().map(|settings| Pool::new(*settings, false)).collect();
        Desk { schedule: Schedule::new(pools, maximum), start: Instant::now() }
    }

    fn time(&self, seconds: u64) -> Instant {
        self.start + Duration::from_secs(seconds)
    }

    fn at(&mut self, seconds: u64) -> String {
        let word = |order| match order {
            Order::Grant { holder, process: None, .. } => format!("{holder} starts one"),
            Order::Grant { holder, .. } => format!("{holder} gets one"),
            Order::Start { pool } => format!("start {pool}"),
            Order::Recover { pool, .. } => format!("recover {pool}"),
            Order::Retire { pool, .. } => format!("retire {pool}"),
            Order::Refuse { holder, is_deadlock: true, .. } => format!("{holder} is deadlocked"),
            Order::Refuse { holder, .. } => format!("{holder} is refused"),
        };
        Vec::from_iter(self.schedule.review(self.time(seconds)).into_iter().map(word)).join(", ")
    }

    fn ask(&mut self, seconds: u64, pool: usize, holder: Holder) -> String {
        self.schedule.wait(pool, holder, self.time(seconds));
        self.at(seconds)
    }

    fn back(&mut self, seconds: u64, pool: usize, holder: Holder, what: Returned<()>) -> String {
        self.schedule.give_back(pool, holder, what, self.time(seconds));
        self.at(seconds)
    }
}

const FREE: Returned<()> = Returned::Free(());

#[test]
fn the_first_process_comes_at_once_and_the_rest_by_delay_and_interval() {
    let mut desk = Desk::new(&[limits(0, Some(3))], None);
    assert_eq!(desk.ask(0, 0, 1), "1 starts one");
    (2..=4).for_each(|holder| assert_eq!(desk.ask(1, 0, holder), ""));
    let seen = [10, 11, 20, 21, 99].map(|seconds| desk.at(seconds));
    assert_eq!(seen, ["", "2 starts one", "", "3 starts one", ""]);
    assert_eq!(desk.back(99, 0, 2, FREE), "4 gets one");
}

#[test]
fn with_no_interval_all_that_are_needed_start_together() {
    let settings = PoolSettings { creation_interval: Duration::ZERO, ..limits(0, None) };
    let mut desk = Desk::new(&[settings], None);
    (1..=3).for_each(|holder| drop(desk.ask(0, 0, holder)));
    assert_eq!(desk.at(10), "2 starts one, 3 starts one");
}

#[test]
fn a_surplus_goes_by_delay_and_interval_down_to_the_minimum() {
    let mut desk = Desk::new(&[eager(1, None)], None);
    (1..=3).for_each(|holder| drop(desk.ask(0, 0, holder)));
    (1..=3).for_each(|holder| drop(desk.back(0, 0, holder, FREE)));
    let seen = [29, 30, 44, 45, 999].map(|seconds| desk.at(seconds));
    assert_eq!(seen, ["", "retire 0", "", "retire 0", ""]);
}

#[test]
fn a_lost_process_is_replaced_without_delay_but_a_failed_start_rests() {
    let mut desk = Desk::new(&[limits(0, None)], None);
    (1..=3).for_each(|holder| drop(desk.ask(0, 0, holder)));
    assert_eq!(desk.at(10), "2 starts one");
    assert_eq!(desk.back(11, 0, 1, Returned::Lost), "3 starts one");

    let mut desk = Desk::new(&[limits(1, None)], None);
    assert_eq!(desk.at(0), "start 0");
    desk.schedule.rest(0, desk.time(5));
    assert_eq!(desk.back(0, 0, UPKEEP, Returned::NeverStarted), "");
    assert_eq!(desk.at(5), "start 0");
}

#[test]
fn a_pool_with_nothing_takes_a_place_from_one_that_is_always_busy() {
    let mut desk = Desk::new(&[eager(0, None), eager(0, None)], Some(2));
    (1..=3).for_each(|holder| drop(desk.ask(0, 0, holder)));
    assert_eq!(desk.ask(1, 1, 4), "");
    assert_eq!(desk.back(2, 0, 1, FREE), "retire 0");
    assert_eq!(desk.back(2, 0, UPKEEP, Returned::Retired), "4 starts one");
}

#[test]
fn the_last_task_to_close_a_ring_gives_way() {
    let mut desk = Desk::new(&[eager(0, Some(1)), eager(0, Some(1))], None);
    assert_eq!([desk.ask(0, 0, 1), desk.ask(0, 1, 2)], ["1 starts one", "2 starts one"]);
    assert_eq!([desk.ask(1, 1, 3), desk.ask(2, 1, 1)], ["", ""]);
    assert_eq!(desk.ask(3, 0, 2), "2 is deadlocked");
    assert_eq!(desk.back(3, 1, 2, FREE), "1 gets one", "since it holds another, it goes first");
}

#[test]
fn a_server_that_can_have_no_process_refuses_at_once() {
    assert_eq!(Desk::new(&[eager(0, Some(0))], None).ask(0, 0, 1), "1 is refused");
    let mut desk = Desk::new(&[eager(1, None), eager(0, None)], Some(1));
    assert_eq!(desk.ask(0, 1, 1), "start 0, 1 is refused");
}

#[test]
fn recovery_goes_before_the_queue() {
    let mut desk = Desk::new(&[eager(0, Some(1))], None);
    (1..=2).for_each(|holder| drop(desk.ask(0, 0, holder)));
    desk.schedule.recover_by(0, desk.time(1));
    assert_eq!(desk.back(1, 0, 1, Returned::Lost), "recover 0");
    assert_eq!(desk.back(1, 0, UPKEEP, FREE), "2 gets one");
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]
    /// Each task takes its pools in turn, and keeps them all to its end.
    #[test]
    fn every_task_ends_and_no_limit_is_passed(
        pools in prop::array::uniform3((0..2u16, 1..4u16)),
        spare in 0..4u16,
        mut tasks in prop::collection::vec(prop::collection::vec(0..3usize, 1..4), 1..12),
        turns in prop::collection::vec(any::<usize>(), 16),
    ) {
        let most = pools.iter().map(|(minimum, _)| minimum).sum::<u16>() + spare;
        let mut desk = Desk::new(&pools.map(|(least, most)| eager(least, Some(most))), Some(most));
        let mut running = Vec::from_iter((1..=tasks.len() as Holder).map(|it| (it, None)));
        let (mut held, mut ended) = (vec![Vec::new(); tasks.len() + 1], 0);
        for turn in 0.. {
            if running.is_empty() {
                break;
            }
            let now = desk.start + Duration::from_millis(turn as u64);
            match running.swap_remove(turns[turn % 16] % running.len()) {
                (holder, Some((pool, what))) => desk.schedule.give_back(pool, holder, what, now),
                (holder, None) => match tasks[holder as usize - 1].pop() {
                    Some(pool) => desk.schedule.wait(pool, holder, now),
                    None => {
                        ended += 1;
                        for pool in held[holder as usize].drain(..) {
                            desk.schedule.give_back(pool, holder, FREE, now);
                        }
                    }
                },
            }
            for order in desk.schedule.review(now) {
                running.push(match order {
                    Order::Grant { pool, holder, .. } => {
                        held[holder as usize].push(pool);
                        (holder, None)
                    }
                    Order::Refuse { holder, .. } => {
                        tasks[holder as usize - 1].clear();
                        (holder, None)
                    }
                    Order::Retire { pool, .. } => (UPKEEP, Some((pool, Returned::Retired))),
                    Order::Start { pool } | Order::Recover { pool, .. } => (UPKEEP, Some((pool, FREE))),
                });
            }
            let sizes = Vec::from_iter(desk.schedule.pools.iter().map(Pool::size));
            prop_assert!(sizes.iter().sum::<usize>() <= most.into() && turn < 10_000);
            prop_assert!(sizes.iter().zip(pools).all(|(size, (_, most))| *size <= most.into()));
        }
        prop_assert_eq!(ended, tasks.len());
    }
}
