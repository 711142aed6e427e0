//! Compiles C from memory, and shows the diagnostics and the size of the object.

const SOURCE: &str = "__attribute__((weak)) int answer(void) { int spare; return ANSWER; }";

fn main() {
    let compiled = attrcc::compile("answer.c", SOURCE, ["--target=aarch64-linux-gnu", "-O2", "-Wall", "-DANSWER=42"]);
    for diagnostic in &compiled.diagnostics {
        eprint!("{diagnostic}");
    }
    println!("{} bytes", compiled.object.expect("the source has no error").len());
}
