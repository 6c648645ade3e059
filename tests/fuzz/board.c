#include "tests/fuzz/board.h"

#include <stdlib.h>
#include <string.h>

#include "shared/cache/arch/rv32/exits.h"
#include "tests/fuzz/fuzz.h"

enum {
    SIZE_MASK = 0x03,
    HAS_KEY = 0x04,
    IS_FIRMWARE = 0x80, /* has no listener, so the core puts off zeros */
    L2_BYTES = 3 << 10,
};

static int send_up(void *context, const uint8_t *bytes, uint32_t count)
{
    struct board *board = context;
    if (board->data.sizes.dcache_bytes)
        return 0;
    /* A hello that resumes comes in two parts, the second of which must end its frame. */
    if (board->owed_bytes) {
        FUZZ_REQUIRE(count == board->owed_bytes);
        board->owed_bytes = 0;
        return 0;
    }
    uint32_t frame_bytes =
        bytes[0] < 0x80 ? 1u + bytes[0] : 2u + bytes[0] % 0x80u + bytes[1] * 0x80u;
    FUZZ_REQUIRE(count <= frame_bytes);
    board->owed_bytes = frame_bytes - count;
    return 0;
}

static int receive_down(void *context)
{
    struct board *board = context;
    return board->next < board->end ? *board->next++ : -1;
}

/* Like the cache, each extent is a block of its own, so that a byte too far is noticed. */
static int claim(void *context, enum sc_extent_kind kind, uint32_t address, uint32_t bytes,
                 uint8_t **bytes_at)
{
    struct board *board = context;
    if (board->data.sizes.dcache_bytes && sc_dcache_claim(&board->dcache, kind, address, bytes) < 0)
        return -1;
    if (kind != SC_EXTENT_DATA)
        return 0;
    if (bytes > BOARD_MOST_EXTENT_BYTES)
        return -1;
    free(board->extent);
    *bytes_at = board->extent = sc_alloc(bytes, 1);
    return 0;
}

static void make_nonce(void *context, uint8_t *nonce)
{
    (void)context;
    memset(nonce, 0, SC_NONCE_BYTES);
}

static void resize_cache(struct board *board, uint32_t cache_bytes)
{
    size_t below = (size_t)board->data.sizes.dcache_bytes + board->data.sizes.scache_bytes;
    board->memory = sc_resize(board->memory, below + cache_bytes, 1);
    board->core.tcache.memory = board->config.cache = board->memory + below;
}

static bool has_registers(void *context, uint32_t address, uint32_t bytes)
{
    (void)context, (void)bytes;
    return address >> 16 == 0x0200;
}

static void notify(void *context, enum sc_event event, uint32_t first, uint32_t second)
{
    struct board *board = context;
    uint32_t cache_bytes = board->core.tcache.bytes;
    FUZZ_REQUIRE(cache_bytes <= board->config.cache_bytes + L2_BYTES);
    if (event == SC_EVENT_MEMORY)
        resize_cache(board, first);
    else if (event == SC_EVENT_WRITTEN)
        FUZZ_REQUIRE((uint64_t)first + second <= cache_bytes);
    else if (event == SC_EVENT_EVICTING)
        FUZZ_REQUIRE(first <= second && second <= cache_bytes);
}

void board_open(struct board *board, const uint8_t *data, size_t size, struct sc_data_sizes sizes)
{
    static const uint8_t key[SC_KEY_BYTES];
    uint32_t cache_bytes = (uint32_t)SC_CACHE_MIN_BYTES << (data[0] & SIZE_MASK);
    *board =
        (struct board){.next = data + 1, .end = data + size, .data = {sizes, has_registers, NULL}};
    board->config = (struct sc_config){
        .cache_address = 0x80000000,
        .cache_bytes = cache_bytes,
        .key = data[0] & HAS_KEY ? key : NULL,
        .context = board,
        .send = send_up,
        .receive = receive_down,
        .claim = claim,
        .make_nonce = make_nonce,
        .notify = data[0] & IS_FIRMWARE ? NULL : notify,
        .l2_bytes = data[0] & IS_FIRMWARE ? 0 : L2_BYTES,
    };
    resize_cache(board, cache_bytes);
    memset(board->config.cache, 0, cache_bytes);
    FUZZ_REQUIRE(sc_core_init(&board->core, &board->config) == 0);
    if (sizes.dcache_bytes)
        FUZZ_REQUIRE(sc_dcache_init(&board->dcache, &board->core, &board->data) == 0);
}

int board_take_an_exit(struct sc_core *core, uint32_t random)
{
    const struct sc_tcache *tcache = &core->tcache;
    uint32_t halfwords = tcache->bytes / 2 - 1;
    for (uint32_t i = 0; i < halfwords; i++) {
        uint32_t offset = 2 * ((random + i) % halfwords);
        uint32_t target = core->wanted + (random >> 28);
        if ((tcache->memory[offset] & 0x7f) != SC_EXIT_OPCODE)
            continue;
        int status = sc_core_trap(core, offset, target, target);
        if (status != SC_ERR_NOT_EXIT)
            return status;
    }
    return SC_ERR_NOT_EXIT;
}

void board_close(struct board *board)
{
    free(board->memory);
    free(board->extent);
}
