//! Tells the crate whether R is 4.5 or later, and 4.6 or later. Some of the C API changed in each.

fn main() {
    let part =
        |name| std::env::var(name).ok().and_then(|value| value.parse::<u32>().ok()).unwrap_or(0);
    for minor in [5, 6] {
        println!("cargo:rustc-check-cfg=cfg(r_4_{minor})");
        if (part("DEP_R_R_VERSION_MAJOR"), part("DEP_R_R_VERSION_MINOR")) >= (4, minor) {
            println!("cargo:rustc-cfg=r_4_{minor}");
        }
    }
}
