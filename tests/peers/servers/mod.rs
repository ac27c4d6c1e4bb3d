//! Procedure servers, their pools and their transactions, with real compilers and databases.

mod commands;
mod kills;
mod languages;
mod pools;
mod postgres;
mod rig;
mod sql;
mod transactions;
