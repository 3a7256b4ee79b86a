//! Runs every routine of the standard library on an emulated CPU, as assembled in each dialect.

mod hardware;
mod library;
mod next;

mod files;
mod input;
mod interrupts;
mod memory;
mod sound;
mod text;
mod tilemap;
mod video;
