/* Has no handlers. 0: strays twice in each way. 1 and 2: fills a heap that lies over the finisher.
 */
#include "bare.h"

#define WORD(address) (*(volatile uint32_t *)(address))

enum {
    FINISHER = 0x100000,
    SYS_BRK = 214,
};

static volatile uintptr_t null;

__attribute__((noipa)) static void poll_missing_register(uintptr_t address)
{
    for (int tries = 0; tries < 100 && !WORD(address); tries++) {
    }
}

__attribute__((noipa)) static void set_field(uintptr_t address)
{
    WORD(address) = 1;
}

int guest_main(uint32_t selector, const char *first_argument)
{
    if (selector == 1)
        system_call(2 * FINISHER, 0, 0, 0, 0, SYS_BRK);
    if (selector) {
        for (uintptr_t at = selector == 1 ? FINISHER : FINISHER - 256; at <= FINISHER; at += 4)
            WORD(at) = 0x55555555;
        print_word(WORD(FINISHER));
        return 9;
    }
    for (uintptr_t i = 0; i < 2; i++) {
        poll_missing_register(0x50000000 + 256 * i);
        set_field(null + 0x108 + 256 * i);
    }
    return 0;
}
