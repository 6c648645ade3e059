/* The second flash bank of QEMU's virt: two 16-bit CFI chips side by side, with Intel's commands.
 */
#include <stdbool.h>

#include "client/firmware/flash.h"
#include "client/firmware/handlers.h"
#include "shared/cache/format.h"

#define BANK ((volatile uint32_t *)0x22000000)

enum {
    SECTOR_BYTES = 256 * 1024,
    BOTH_CHIPS = 0x10001,

    COMMAND_ERASE = 0x20 * BOTH_CHIPS,
    COMMAND_PROGRAM = 0x40 * BOTH_CHIPS,
    COMMAND_CLEAR_STATUS = 0x50 * BOTH_CHIPS,
    COMMAND_CONFIRM = 0xd0 * BOTH_CHIPS,
    COMMAND_READ = 0xff * BOTH_CHIPS,

    STATUS_READY = 0x80 * BOTH_CHIPS,
    STATUS_ERRORS = 0x3a * BOTH_CHIPS, /* erasing, programming, the voltage, and a lock */
};

/* Neither the firmware nor a handler runs from this bank, so both go on while it is busy. */
static bool carry_out(volatile uint32_t *at, uint32_t command, uint32_t operand)
{
    *at = command;
    *at = operand;
    do
        sc_handlers_poll();
    while ((*at & STATUS_READY) != STATUS_READY);
    return !(*at & STATUS_ERRORS);
}

/* Until this, every read gives the status. */
static int finish(bool has_succeeded)
{
    if (!has_succeeded)
        *BANK = COMMAND_CLEAR_STATUS;
    *BANK = COMMAND_READ;
    return has_succeeded ? 0 : -1;
}

static int flash_program(void *context, uint32_t offset, const void *bytes, uint32_t count)
{
    (void)context;
    bool has_succeeded = true;
    for (uint32_t done = 0; done < count && has_succeeded; done += 4)
        has_succeeded = carry_out(BANK + (offset + done) / 4, COMMAND_PROGRAM,
                                  sc_load32((const uint8_t *)bytes + done));
    return finish(has_succeeded);
}

static int flash_erase(void *context, uint32_t offset)
{
    (void)context;
    return finish(carry_out(BANK + offset / 4, COMMAND_ERASE, COMMAND_CONFIRM));
}

void sc_board_flash_open(struct sc_nor_flash *flash)
{
    flash->context = (void *)BANK;
    flash->sector_bytes = SECTOR_BYTES;
    flash->program = flash_program;
    flash->erase = flash_erase;
}
