//! Gives the module a stack so large that the browser's own limit on calls is reached first.

fn main() {
    println!("cargo::rustc-link-arg=-zstack-size={}", 8 << 20);
}
