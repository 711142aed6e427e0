// An extension that only asm text uses reaches the assembler.
// TARGETS: aarch64
// RUN: $CC $OPT -c $S -o t.o; llvm-objdump -d --mattr=+aes,+sha3,+rdm t.o | FileCheck $S
// CHECK: aese
// CHECK: sha512h
// CHECK: sqrdmlah
__attribute__((target("+aes"))) void encrypt(void) { __asm__("aese v0.16b, v1.16b" ::: "v0"); }
__attribute__((target("arch=armv8.2-a+sha3+i8mm"))) void hash(void) { __asm__("sha512h q0, q1, v2.2d" ::: "v0"); }
__attribute__((target("+rdma"))) void round_up(void) { __asm__("sqrdmlah v0.4s, v1.4s, v2.4s" ::: "v0"); }
__attribute__((target("+sve2+sm4+bf16+fp16fml+rng+memtag+pauth+sb+flagm+mops"))) void rest(void) { __asm__("sb"); }
__attribute__((target("arch=armv8.5-a"))) void implied(void) { __asm__("sb\n udot v0.4s, v1.16b, v2.16b" ::: "v0"); }
__attribute__((target("+nothing+crc"))) void baseline(void) {}
