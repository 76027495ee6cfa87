//! Examples with known answers, through the public API.

mod common;
mod documents;
mod first_order;
mod generated;
mod limits;
mod paper;
mod paths;
mod steps;
mod workspaces;
