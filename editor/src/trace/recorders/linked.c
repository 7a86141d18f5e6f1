/* Linked into a C or C++ program that is recorded. */
#include <stddef.h>
#include <stdio.h>
#ifdef DARN_IOSTREAM
#include <iostream>
#endif
#ifdef __cplusplus
extern "C" {
#endif

/* The sizes of blocks on the heap, by a hash of their address, for gdb_memory.py. A freed block's size is -1. */
long darn_blocks[4096][2];

int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void *, size_t), void (*)(const volatile void *))
    __attribute__((weak));

static void darn_allocated(const volatile void *block, size_t size) {
    long *entry = darn_blocks[(size_t)block / 16 % 4093];
    entry[0] = (long)block;
    entry[1] = (long)size;
}

static void darn_freed(const volatile void *block) {
    darn_allocated(block, (size_t)-1);
}

/* Output that waits in a buffer could not be tied to the step that made it. */
__attribute__((constructor(101))) static void darn_start(void) {
    setvbuf(stdout, NULL, _IONBF, 0);
#ifdef DARN_IOSTREAM
    static std::ios_base::Init streams;
    std::cout << std::unitbuf;
#endif
    if (__sanitizer_install_malloc_and_free_hooks)
        __sanitizer_install_malloc_and_free_hooks(darn_allocated, darn_freed);
}

#ifdef __cplusplus
}
#endif
