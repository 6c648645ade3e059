/*
 * Linked between the stock firmware's objects with --wrap. For each trap that the core handles it
 * writes a line to stderr: the kind, and the instructions outside the UART's functions.
 */
#include "client/core/code/core.h"
#include "shared/cache/arch/rv32/exits.h"

enum {
    SYS_WRITE0 = 0x04,
    MAX_PARTITIONS = 4096
};

extern struct sc_core client;

int32_t sc_host_call(uint32_t operation, const void *argument);
int __real_sc_client_start(const struct sc_config *config, uint32_t *pc);
int __real_sc_client_trap(uint32_t *pc, uint32_t ra, uint32_t tp);

static struct sc_config board, probed;
static uint32_t in_uart, received_bytes;
static struct {
    uint32_t offset, guest_address;
} before[MAX_PARTITIONS];
static uint32_t before_count;

static inline __attribute__((always_inline)) uint32_t retired(void)
{
    uint32_t count;
    __asm__ volatile("csrr %0, minstret" : "=r"(count) : : "memory");
    return count;
}

static int probed_send(void *context, const uint8_t *bytes, uint32_t count)
{
    uint32_t start = retired();
    int result = board.send(context, bytes, count);
    in_uart += retired() - start;
    return result;
}

static int probed_receive(void *context)
{
    uint32_t start = retired();
    int byte = board.receive(context);
    received_bytes++;
    in_uart += retired() - start;
    return byte;
}

int __wrap_sc_client_start(const struct sc_config *config, uint32_t *pc)
{
    for (uint32_t i = 0; i < sizeof board; i++)
        ((uint8_t *)&board)[i] = ((uint8_t *)&probed)[i] = ((const uint8_t *)config)[i];
    probed.send = probed_send;
    probed.receive = probed_receive;
    return __real_sc_client_start(&probed, pc);
}

static void note_partitions(const struct sc_tcache *tcache)
{
    before_count = 0;
    for (uint32_t at = tcache->bounds[0];
         at < sc_tcache_end(tcache) && before_count < MAX_PARTITIONS;
         at = sc_tcache_next(tcache, at)) {
        if (!sc_tcache_is_hole(tcache, at)) {
            before[before_count].offset = at;
            before[before_count++].guest_address = sc_tcache_guest_address(tcache, at);
        }
    }
}

static bool lost_a_partition(const struct sc_tcache *tcache)
{
    for (uint32_t i = 0; i < before_count; i++) {
        uint32_t at = before[i].offset;
        if (sc_tcache_holder(tcache, at) != at || sc_tcache_is_hole(tcache, at) ||
            sc_tcache_guest_address(tcache, at) != before[i].guest_address)
            return true;
    }
    return false;
}

static void print_number(uint32_t value)
{
    char text[12];
    char *start = text + sizeof text - 1;
    *start = 0;
    do
        *--start = (char)('0' + value % 10);
    while (value /= 10);
    *--start = ' ';
    sc_host_call(SYS_WRITE0, start);
}

int __wrap_sc_client_trap(uint32_t *pc, uint32_t ra, uint32_t tp)
{
    uint32_t word = sc_load32((const uint8_t *)*pc);
    if ((word & 0x7f) != SC_EXIT_OPCODE)
        return __real_sc_client_trap(pc, ra, tp);
    note_partitions(&client.tcache);
    in_uart = received_bytes = 0;

    uint32_t start = retired();
    int error = __real_sc_client_trap(pc, ra, tp);
    uint32_t instructions = retired() - start - in_uart;

    const char *kind = word == SC_EXIT_TO_RA || word == SC_EXIT_TO_TP ? "lookup" : "link";
    if (received_bytes)
        kind = lost_a_partition(&client.tcache) ? "eviction" : "miss";
    sc_host_call(SYS_WRITE0, kind);
    print_number(instructions);
    print_number(received_bytes);
    sc_host_call(SYS_WRITE0, "\n");
    return error;
}
