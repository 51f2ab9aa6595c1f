//! Tests of the real binary and of the public library.

mod capabilities;
mod church_mutants;
mod commands;
mod docs;
mod encodings;
mod features;
mod fixtures;
mod folders;
mod formatter;
mod incremental;
mod inference;
mod layers;
mod limits;
mod normal_order;
mod projects;
mod protocol;
mod replacing;
mod sarif;
mod sentences;
mod settings;
mod shared;
mod small_terms;
mod support;
mod textbook;
mod traps;
mod witnesses;
