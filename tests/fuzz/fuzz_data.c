/*
 * A server's bytes at a core with a data cache, which loads, stores and moves its stack between the
 * replies. Bits 3 and 4 of the first byte pick the data cache.
 */
#include <string.h>

#include "shared/cache/arch/rv32/data_checks.h"
#include "tests/fuzz/board.h"
#include "tests/fuzz/fuzz.h"

enum {
    DATA_SHIFT = 3,
    MOST_STEPS = 300,
    STEPS_PER_FRAME = 16,
    NEARBY_BYTES = 4096,
    SP = 2,
};

static int receive_welcome(struct board *board)
{
    int status = sc_core_hello(&board->core);
    while (status == SC_CORE_AWAITS_REPLY)
        status = sc_core_receive(&board->core);
    return status;
}

/* Near what the server holds, so that most steps fetch, and some stacks run into the pins. */
static uint32_t address_for(const struct sc_dcache *dcache, uint32_t step)
{
    uint32_t random = step * 2654435761u >> 8;
    uint32_t block = dcache->remote_count ? dcache->remote[step % dcache->remote_count].address : 0;
    return (step % 5 ? block << dcache->layout.block_shift : dcache->pins.address - 1024) +
           random % NEARBY_BYTES;
}

static int take_step(struct board *board, uint32_t step, uint32_t address, uint32_t *x)
{
    struct sc_dcache *dcache = &board->dcache;
    if (!step)
        return sc_dcache_start(dcache, x);
    if (step % STEPS_PER_FRAME == 0) {
        x[SP] = address - sc_dcache_guest_sp(dcache, 0);
        return sc_dcache_trap(dcache, SC_TRAP_STACK, x, &(uint32_t){0});
    }
    uint8_t *at;
    int status = sc_dcache_reach(dcache, address, step % 2, &at);
    if (!status && at) {
        FUZZ_REQUIRE(at >= board->memory && at < board->config.cache);
        *at |= step % 2;
    }
    return status;
}

static int finish_exchange(struct sc_dcache *dcache, int status)
{
    while (status == SC_CORE_AWAITS_REPLY || status == SC_ERR_PROTOCOL || status == SC_ERR_TAG)
        status =
            status == SC_CORE_AWAITS_REPLY ? sc_dcache_receive(dcache) : sc_dcache_hello(dcache);
    if (status == SC_ERR_REFUSED)
        FUZZ_REQUIRE(memchr(dcache->refusal, 0, sizeof dcache->refusal));
    return status;
}

static void run_guest(struct board *board)
{
    uint32_t x[32] = {[SP] = 0xc0000000};
    for (uint32_t step = 0; step < MOST_STEPS; step++) {
        uint32_t address = address_for(&board->dcache, step);
        int status;
        while ((status = take_step(board, step, address, x)) == SC_CORE_AWAITS_REPLY) {
            if (finish_exchange(&board->dcache, status))
                return;
        }
        if (status && status != SC_ERR_CONSTANT)
            return;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size)
        return 0;
    struct board board;
    board_open(&board, data, size, fuzz_data_caches[data[0] >> DATA_SHIFT & 3]);
    if (receive_welcome(&board) == 0)
        run_guest(&board);
    board_close(&board);
    return 0;
}
