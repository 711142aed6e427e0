/* Commands that register themselves: the linker gathers one section into a table. */
#include <stdio.h>

struct command { const char *name; int (*run)(int); };
extern const struct command __start_commands[], __stop_commands[];

__attribute__((const, aligned(64))) static int square(int n) { return n * n; }
__attribute__((stdcall)) static int negate(int n) { return -n; }

__attribute__((used, section("commands"))) static const struct command table[] = {{"square", square}, {"negate", negate}};

__attribute__((constructor)) static void greet(void) { puts("before main"); }

int main(void) {
    for (const struct command *command = __start_commands; command < __stop_commands; command++)
        printf("%s(7) = %d\n", command->name, command->run(7));
}
