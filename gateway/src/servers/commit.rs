//! Two-phase commit, with abort presumed: only a decision to commit is ever logged.

use goldkey_engine::message::Message;
use goldkey_engine::message::system::server;

use super::coordinator::Transaction;
use super::lease::Lease;
use super::wire::{self, Vote};

/// Releases every process, whether or not it took part.
pub async fn commit(mut transaction: Transaction, mut leases: Vec<Lease>) -> Result<(), Message> {
    let mut parties: Vec<_> = leases.iter_mut().filter(|lease| lease.branch.is_some()).collect();
    let outcome = decide(&mut transaction, &mut parties).await;
    // Recovery leaves an open transaction alone, and starts when a place is given back.
    drop(transaction);
    Lease::release_all(leases).await;
    outcome
}

/// Whatever still has a branch afterwards is to be rolled back.
async fn decide(transaction: &mut Transaction, parties: &mut [&mut Lease]) -> Result<(), Message> {
    let votes = prepare(parties).await.map_err(|why| Message::from(server::ABORTED).then(why))?;
    let mut writers = (0..votes.len()).filter(|at| votes[*at] != Vote::ReadOnly);
    if let Some(alone) = votes.iter().position(|vote| *vote == Vote::Unprepared) {
        if let Some(other) = writers.find(|at| *at != alone) {
            let name = |at: usize| &parties[at].recipe().server.name;
            return Err(server::ONEWRITER.with(name(alone)).with(name(other)));
        }
        commit_alone(parties[alone]).await?;
    } else if let writers @ [_, ..] = &Vec::from_iter(writers)[..] {
        let owed = writers.iter().map(|at| parties[*at].recipe().party.clone());
        let logged = transaction.commit(owed.collect()).await;
        if logged.as_ref().is_err_and(|why| why.is(server::UNKNOWN)) {
            // Only the log, as the next run reads it, can say. Ending a process keeps its vote.
            for lease in parties.iter_mut() {
                (lease.branch, lease.is_in_doubt) = (None, false);
                lease.process().condemn(server::UNKNOWN.into());
            }
        }
        logged?;
    }
    tell_all(parties, "commit");
    for lease in parties.iter_mut().filter(|lease| lease.branch.is_some()) {
        lease.branch = None;
        match lease.process().answer().await {
            Ok(_) => {
                lease.is_in_doubt = false;
                transaction.acknowledge(&lease.recipe().party);
            }
            // The decision stands, and recovery will carry it out.
            Err(why) => lease.process().condemn(why),
        }
    }
    Ok(())
}

async fn prepare(parties: &mut [&mut Lease]) -> Result<Vec<Vote>, Message> {
    tell_all(parties, "prepare");
    let mut votes = Vec::new();
    for lease in parties {
        let vote = lease.process().answer().await.and_then(|answer| {
            answer.vote.ok_or_else(|| lease.process().breach("\"prepare\" needs a \"vote\""))
        });
        lease.is_in_doubt = !matches!(vote, Ok(Vote::ReadOnly | Vote::Unprepared));
        votes.push(vote);
    }
    votes.into_iter().collect()
}

/// All are told before any is waited for, so that their disks work at the same time.
fn tell_all(parties: &mut [&mut Lease], work: &str) {
    for lease in parties {
        if let Some(work) = lease.branch.as_deref().map(|branch| wire::ending(work, branch)) {
            lease.process().send(&work);
        }
    }
}

/// The store decides. If its server dies meanwhile, nobody here can know what it decided.
pub async fn commit_alone(lease: &mut Lease) -> Result<(), Message> {
    let Some(branch) = lease.branch.take() else { return Ok(()) };
    let process = lease.process();
    if process.has_died() || process.is_broken() {
        return Err(Message::from(server::ABORTED).then(process.fault()));
    }
    process.ask(&wire::ending("commit", &branch)).await.map(drop).map_err(|why| {
        let outcome = if process.is_broken() { server::UNKNOWN } else { server::ABORTED };
        Message::from(outcome).then(why)
    })
}
