//! Lists the files of baselines and generators, and turns on the AVX-512 kernels where the compiler has them
//! (Rust 1.89 and later).

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(has_avx512)");
    let is_x86 = env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64");
    if is_x86 && version_check::is_min_version("1.89.0") == Some(true) {
        println!("cargo::rustc-cfg=has_avx512");
    }
    ["baseline", "generator"].into_iter().try_for_each(list_parts)
}

/// Writes the macro `declare_parts`, which makes a module of each file in a folder of `src/family`. A new
/// part then needs no `mod` line.
fn list_parts(folder: &str) -> io::Result<()> {
    let path = format!("src/family/{folder}");
    println!("cargo::rerun-if-changed={path}");
    let mut items = Vec::new();
    for entry in fs::read_dir(path)? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        if let Some(name) = file.strip_suffix(".rs").filter(|name| *name != "mod" && !name.starts_with('.')) {
            items.push(format!("mod {name}; #[allow(unused_imports)] pub(super) use {name}::*;"));
        }
    }
    items.sort();
    let text = format!("macro_rules! declare_parts {{ () => {{\n{}\n}} }}\n", items.join("\n"));
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out).join(format!("{folder}.rs")), text)
}
