//! ACMS: applications, tasks and menus (ACMS ADU Reference Manual).

pub mod model;
