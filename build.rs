//! Generates the parsers and embeds the standard library.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=grammar");
    println!("cargo::rerun-if-changed=stdlib");
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(&out).process()?;

    // A native Lua library looks for Lua's functions in the program that loads it.
    if env::var_os("CARGO_FEATURE_LUA").is_some() && env::var("CARGO_CFG_TARGET_FAMILY")? == "unix" {
        if env::var("CARGO_CFG_TARGET_OS")? == "linux" {
            // Exporting everything would keep unused code, whose addresses have to be patched at each start.
            fs::write(out.join("exports"), "{ lua*; };")?;
            // Unlike `-Wl,`, this lets the path hold a comma.
            println!("cargo::rustc-link-arg-bins=-Xlinker");
            println!("cargo::rustc-link-arg-bins=--dynamic-list={}", out.join("exports").display());
        } else {
            println!("cargo::rustc-link-arg-bins=-rdynamic");
        }
    }

    // Lua opens files through the C library, which then takes their names as UTF-8.
    if env::var_os("CARGO_CFG_WINDOWS").is_some() {
        embed_manifest::embed_manifest(embed_manifest::new_manifest("nexasm"))?;
    }

    let mut table = String::from("&[\n");
    list_library(&Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("stdlib"), "", &mut table)?;
    fs::write(out.join("stdlib.rs"), table + "]")?;
    Ok(())
}

fn list_library(folder: &Path, prefix: &str, table: &mut String) -> Result<(), Box<dyn Error>> {
    let mut entries = fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let (path, name) = (entry.path(), format!("{prefix}{}", entry.file_name().display()));
        if path.is_dir() {
            list_library(&path, &format!("{name}/"), table)?;
        } else {
            writeln!(table, "({name:?}, include_bytes!({path:?})),")?;
        }
    }
    Ok(())
}
