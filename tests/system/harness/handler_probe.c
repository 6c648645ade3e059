/*
 * Linked between the stock firmware's objects with --wrap. For the start, and for each trap that
 * the core handles, it writes a line to stderr: the kind, the instructions outside the link's
 * driver, the bytes received, and the most bytes that a UART's FIFO would have had to hold.
 */
#include "client/core/code/core.h"
#include "shared/cache/arch/rv32/exits.h"

enum {
    SYS_WRITE0 = 0x04,
    /* 115,200 baud with ten bits to a byte, at 16 MHz and one instruction a cycle. */
    BYTE_INSTRUCTIONS = 16000000 / 11520,
    DRIVER_INSTRUCTIONS = 40, /* allowed for taking a byte out of the FIFO */
};

struct counted {
    int status;
    uint32_t instructions; /* since the last callback */
};

typedef void evicting_function(struct sc_tcache *tcache, sc_cache_offset start,
                               sc_cache_offset end);

extern struct sc_core client;

int32_t sc_host_call(uint32_t operation, const void *argument);
int __real_sc_client_trap(uint32_t *pc, uint32_t ra, uint32_t tp);

/* In handler_probe.S. */
int counted_send(void *context, const uint8_t *bytes, uint32_t count);
int counted_receive(void *context);
evicting_function counted_evicting;
struct counted counted_start(const struct sc_config *config, uint32_t *pc);
struct counted counted_trap(uint32_t *pc, uint32_t ra, uint32_t tp);

static struct sc_config board, probed;
static evicting_function *evicting;
static bool has_evicted, has_scanned;
static uint32_t instructions, received_bytes, most_waiting_bytes;

/* How long the next byte has been in the FIFO; negative while it is on its way. */
static int32_t byte_age;

/* The worst server answers at once, and leaves no gap between bytes. */
int probe_send(void *context, const uint8_t *bytes, uint32_t count, uint32_t ran)
{
    instructions += ran;
    byte_age = -BYTE_INSTRUCTIONS;
    return board.send(context, bytes, count);
}

int probe_receive(void *context, uint32_t ran)
{
    instructions += ran;
    received_bytes++;
    byte_age += (int32_t)ran;
    if (byte_age < 0)
        byte_age = 0;
    byte_age += DRIVER_INSTRUCTIONS;
    uint32_t waiting_bytes = 1 + (uint32_t)byte_age / BYTE_INSTRUCTIONS;
    if (waiting_bytes > most_waiting_bytes)
        most_waiting_bytes = waiting_bytes;
    byte_age -= BYTE_INSTRUCTIONS;
    return board.receive(context);
}

evicting_function *probe_evicting(struct sc_tcache *tcache, sc_cache_offset start,
                                  sc_cache_offset end, uint32_t ran)
{
    instructions += ran;
    byte_age += (int32_t)ran;
    has_evicted = true;
    has_scanned |= !client.links.capacity;
    for (sc_cache_offset at = start; at < end; at = sc_tcache_next(tcache, at))
        has_scanned |= (sc_load16(tcache->memory + at) & SC_HEADER_MARKED) != 0;
    return evicting;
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

static int report(const char *kind, struct counted last)
{
    sc_host_call(SYS_WRITE0, kind);
    print_number(instructions + last.instructions);
    print_number(received_bytes);
    print_number(most_waiting_bytes);
    sc_host_call(SYS_WRITE0, "\n");
    instructions = received_bytes = most_waiting_bytes = 0;
    has_evicted = has_scanned = false;
    return last.status;
}

int __wrap_sc_client_start(const struct sc_config *config, uint32_t *pc)
{
    for (uint32_t i = 0; i < sizeof board; i++)
        ((uint8_t *)&board)[i] = ((uint8_t *)&probed)[i] = ((const uint8_t *)config)[i];
    probed.send = counted_send;
    probed.receive = counted_receive;
    int status = report("start", counted_start(&probed, pc));
    evicting = client.tcache.evicting;
    client.tcache.evicting = counted_evicting;
    return status;
}

int __wrap_sc_client_trap(uint32_t *pc, uint32_t ra, uint32_t tp)
{
    uint32_t word = sc_load32((const uint8_t *)*pc);
    if ((word & SC_OPCODE_MASK) != SC_EXIT_OPCODE)
        return __real_sc_client_trap(pc, ra, tp);
    bool is_lookup = *pc - board.cache_address < client.tcache.bounds[0] || word == SC_EXIT_TO_RA ||
                     word == SC_EXIT_TO_TP;
    struct counted last = counted_trap(pc, ra, tp);
    if (!received_bytes)
        return report(is_lookup ? "lookup" : "link", last);
    return report(has_scanned ? "scan" : has_evicted ? "eviction" : "miss", last);
}
