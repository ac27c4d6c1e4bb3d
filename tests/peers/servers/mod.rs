//! Procedure servers, their pools and their transactions, with real compilers and databases.

mod commands;
mod kills;
mod languages;
mod pools;
pub mod postgres;
pub mod rig;
mod sql;
mod transactions;
