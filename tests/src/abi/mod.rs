//! Checks calling conventions and layouts against GCC's, on random signatures.
//!
//! One source holds both sides of each call. One compiler builds the callers and the other the callees.

mod types;

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

use fastrand::Rng;
use types::{Leaf, Type, Types};

use crate::command::{PATIENT_SECONDS, run, scratch, write};
use crate::platform::Platform;

fn assignments(object: &str, leaves: &[Leaf]) -> String {
    leaves.iter().map(|Leaf { path, value }| format!("    {object}{path} = {value};\n")).collect()
}

fn checks(object: &str, leaves: &[Leaf]) -> String {
    leaves.iter().map(|Leaf { path, value }| format!("    CHECK({object}{path} == {value});\n")).collect()
}

struct Signature {
    seed: u64,
    definitions: String,
    result: (Type, Vec<Leaf>),
    arguments: Vec<(Type, Vec<Leaf>)>,
    /// How many of the arguments have parameters; the rest are variable.
    named: usize,
}

impl Signature {
    fn new(seed: u64) -> Signature {
        let (random, mut definitions) = (&mut Rng::with_seed(seed), String::new());
        let (count, is_variadic, has_favourite) = (random.usize(1..14), random.u32(..4) == 0, random.bool());
        let named = if is_variadic { random.usize(1..=count) } else { count };
        let mut types = Types { random, definitions: &mut definitions, prefix: format!("t{seed}"), favourite: None };
        types.favourite = has_favourite.then(|| types.scalar());
        let mut valued = |must_be_promoted: bool| loop {
            let made = types.any(3);
            if made.is_promoted || !must_be_promoted {
                let leaves = made.leaves(types.random);
                return (made, leaves);
            }
        };
        let result = valued(false);
        let arguments = (0..count).map(|index| valued(named < count && index + 1 >= named)).collect();
        Signature { seed, definitions, result, arguments, named }
    }

    fn prototype(&self) -> String {
        let named =
            self.arguments[..self.named].iter().enumerate().map(|(index, (it, _))| format!("{} a{index}", it.name));
        let parameters: Vec<String> = named.chain((self.named < self.arguments.len()).then(|| "...".into())).collect();
        format!("{} f{}({})", self.result.0.name, self.seed, parameters.join(", "))
    }

    /// A number that changes if any of the types changes its size or alignment.
    fn layout(&self) -> String {
        let types = self.arguments.iter().chain([&self.result]);
        types.fold("0".into(), |sum, (it, _)| format!("({sum}) * 31 + sizeof({0}) * 7 + __alignof__({0})", it.name))
    }

    fn callee(&self) -> String {
        let mut text =
            format!("unsigned long long layout{} = {};\n{} {{\n", self.seed, self.layout(), self.prototype());
        for (index, (Type { name, .. }, leaves)) in self.arguments.iter().enumerate() {
            if index == self.named {
                text += &format!("    __builtin_va_list list;\n    __builtin_va_start(list, a{});\n", index - 1);
            }
            if index >= self.named {
                text += &format!("    {name} a{index} = __builtin_va_arg(list, {name});\n");
            }
            text += &checks(&format!("a{index}"), leaves);
        }
        text + &format!("    static {} r;\n{}    return r;\n}}\n", self.result.0.name, assignments("r", &self.result.1))
    }

    fn caller(&self) -> String {
        let seed = self.seed;
        let mut text =
            format!("extern unsigned long long layout{seed};\n{};\nvoid call{seed}(void) {{\n", self.prototype());
        text += &format!("    CHECK(layout{seed} == {});\n", self.layout());
        for (index, (Type { name, .. }, leaves)) in self.arguments.iter().enumerate() {
            text += &format!("    static {name} a{index};\n{}", assignments(&format!("a{index}"), leaves));
        }
        let list: Vec<String> = (0..self.arguments.len()).map(|index| format!("a{index}")).collect();
        text + &format!(
            "    {} r = f{seed}({});\n{}}}\n",
            self.result.0.name,
            list.join(", "),
            checks("r", &self.result.1)
        )
    }
}

/// The program for `seeds`. It names each check that fails. The callees need `-DCALLEE`.
pub fn program(seeds: Range<u64>) -> String {
    let mut text = "void failed(const char *);\n#define CHECK(holds) if (!(holds)) failed(#holds)\n".to_owned();
    for signature in seeds.clone().map(Signature::new) {
        text += &format!(
            "{}#ifdef CALLEE\n{}#else\n{}#endif\n",
            signature.definitions,
            signature.callee(),
            signature.caller()
        );
    }
    let calls: String = seeds.map(|seed| format!("    call{seed}();\n")).collect();
    text + &format!(
        "#ifndef CALLEE\nint printf(const char *, ...);\nstatic int status;\n\
         void failed(const char *check) {{ printf(\"%.*s; \", (int)__builtin_strcspn(check, \" \"), check); status = 1; }}\n\
         int main(void) {{\n{calls}    return status;\n}}\n#endif\n"
    )
}

/// Builds and runs the program for `seeds` with each compiler on each side. Returns what went wrong.
fn try_both_ways(seeds: Range<u64>, own: &[String], level: &str, platform: &Platform) -> Result<(), String> {
    let (scratch, gcc) = (scratch(), platform.reference());
    let folder = scratch.path();
    write(folder.join("abi.c"), program(seeds));
    for (compiler, name, flags) in [(own, "own", level), (&gcc, "gcc", "-O0")] {
        run(compiler, &format!("-w {flags} -c abi.c -o {name}-caller.o"), folder)?;
        run(compiler, &format!("-w {flags} -DCALLEE -c abi.c -o {name}-callee.o"), folder)?;
    }
    ["own-caller.o gcc-callee.o", "gcc-caller.o own-callee.o"].into_iter().try_for_each(|objects| {
        run(&gcc, &format!("{objects} -o main.exe"), folder)?;
        platform.execute(folder, PATIENT_SECONDS).ok().map(drop).map_err(|account| format!("{objects}\n{account}"))
    })
}

/// The seeds on which attrcc and GCC disagree, each with an account. One that GCC fails on its own does not count.
pub fn disagreements(seeds: Range<u64>, compiler: &Path, level: &str, platform: &Platform) -> BTreeSet<(u64, String)> {
    let Err(account) = try_both_ways(seeds.clone(), &platform.attrcc(compiler), level, platform) else {
        return BTreeSet::new();
    };
    if seeds.end - seeds.start > 1 {
        let middle = seeds.start.midpoint(seeds.end);
        let halves = [seeds.start..middle, middle..seeds.end];
        return halves.into_iter().flat_map(|half| disagreements(half, compiler, level, platform)).collect();
    }
    let is_valid = try_both_ways(seeds.clone(), &platform.reference(), "-O0", platform).is_ok();
    is_valid.then_some((seeds.start, account)).into_iter().collect()
}
