/* Starts as a Linux C library does: it finds its thread-local data by the auxiliary vector. */
#include <stdint.h>

enum {
    WRITE = 64,
    EXIT = 93,
    KEYS = 32,
    RANDOM_WORDS = 4
};

enum {
    AT_NULL = 0,
    AT_PHDR = 3,
    AT_PHENT = 4,
    AT_PHNUM = 5,
    AT_PAGESZ = 6,
    AT_RANDOM = 25,
    PT_TLS = 7
};

struct program_header {
    uint32_t p_type, p_offset, p_vaddr, p_paddr, p_filesz;
};

static __thread volatile uint32_t serial = 0x5e71a1;
static uint32_t values[KEYS], thread_block[4];

static void call(uint32_t number, uintptr_t first, const void *second, uint32_t third)
{
    register uintptr_t a0 __asm__("a0") = first, a1 __asm__("a1") = (uintptr_t)second;
    register uint32_t a2 __asm__("a2") = third, a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}

static void print(uint32_t word)
{
    char line[9] = {[8] = '\n'};
    for (int i = 7; i >= 0; i--, word >>= 4)
        line[i] = "0123456789abcdef"[word % 16];
    call(WRITE, 1, line, sizeof line);
}

static void set_up_thread(void)
{
    for (uint32_t i = 0; i < values[AT_PHNUM]; i++) {
        const struct program_header *header =
            (const void *)(values[AT_PHDR] + i * values[AT_PHENT]);
        for (uint32_t at = 0; header->p_type == PT_TLS && at < header->p_filesz; at += 4)
            thread_block[at / 4] = *(const volatile uint32_t *)(header->p_vaddr + at);
    }
    __asm__ volatile("mv tp, %0" : : "r"(thread_block) : "memory");
}

/* Given an argument, it also prints the random bytes, which QEMU does not repeat. */
void start(const uint32_t *stack)
{
    const uint32_t *next = stack + 1 + stack[0] + 1;
    while (*next++)
        continue;
    for (; next[0] != AT_NULL; next += 2)
        if (next[0] < KEYS)
            values[next[0]] = next[1];
    set_up_thread();
    print(serial);
    print(values[AT_PHDR]);
    print(values[AT_PHENT]);
    print(values[AT_PHNUM]);
    print(values[AT_PAGESZ]);
    for (int i = 0; stack[0] > 1 && values[AT_RANDOM] && i < RANDOM_WORDS; i++)
        print(((const uint32_t *)values[AT_RANDOM])[i]);
    call(EXIT, !values[AT_RANDOM], 0, 0);
}

__asm__(".globl _start\n_start: mv a0, sp\nj start");
