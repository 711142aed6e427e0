/* What compiled code may call when there is no C library. */
void *memcpy(void *to, const void *from, __SIZE_TYPE__ size) {
    while (size--) ((volatile char *)to)[size] = ((const char *)from)[size];
    return to;
}

void *memmove(void *to, const void *from, __SIZE_TYPE__ size) {
    if (to > from) return memcpy(to, from, size);
    for (__SIZE_TYPE__ at = 0; at < size; at++) ((volatile char *)to)[at] = ((const char *)from)[at];
    return to;
}

void *memset(void *to, int byte, __SIZE_TYPE__ size) {
    while (size--) ((volatile char *)to)[size] = byte;
    return to;
}

/* Linux grows a stack without probes. */
#ifdef _WIN32
__attribute__((naked)) void __chkstk(void) { __asm__("ret"); }
#endif
