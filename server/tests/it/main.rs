//! Tests of the real binary and of the public library.

mod commands;
mod docs;
mod encodings;
mod features;
mod fixtures;
mod formatter;
mod incremental;
mod layers;
mod limits;
mod normal_order;
mod protocol;
mod random_programs;
mod shared;
mod support;
