//! Tells the crate whether R is 4.5 or later, where some of the C API changed.

fn main() {
    let part =
        |name| std::env::var(name).ok().and_then(|value| value.parse::<u32>().ok()).unwrap_or(0);
    println!("cargo:rustc-check-cfg=cfg(r_4_5)");
    if (part("DEP_R_R_VERSION_MAJOR"), part("DEP_R_R_VERSION_MINOR")) >= (4, 5) {
        println!("cargo:rustc-cfg=r_4_5");
    }
}
