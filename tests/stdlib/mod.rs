//! Runs every routine of the standard library on the machine of `nexasm test`, as assembled in each dialect.

mod hardware;
mod library;
mod next;

mod far;
mod files;
mod input;
mod interrupts;
mod memory;
mod sound;
mod text;
mod tilemap;
mod video;
