//! The servers that the measures start on loopback. Each ends when it is dropped.

mod bare;
pub mod echo;
mod gateway;
mod process;
pub mod ssh_echo;
mod sshd;

pub use gateway::Gateway;
pub use process::Process;
pub use sshd::Sshd;
