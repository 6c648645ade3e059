#include "tests/unit/unit.h"

#include <ctype.h>
#include <string.h>

#include "shared/cache/entries.h"
#include "tests/unit/policies/rig.h"

enum {
    FIRST_OFFSET = 16,
    C_NOP = 0x0001
};

struct rig rig;
static uint8_t memory[1 << 14];

static uint32_t address_of(char name)
{
    return 0x80000000u + 32 * (uint32_t)toupper(name);
}

static char name_at(uint32_t partition)
{
    return (char)(sc_tcache_guest_address(&rig.tcache, partition) / 32);
}

/* One instruction that holds the name, and then ones that pack well. */
static uint32_t halfword_of(char name, uint32_t offset)
{
    return offset == SC_HEADER_BYTES ? (uint32_t)toupper(name) << 8 | C_NOP : C_NOP;
}

static void count_evictions(struct sc_tcache *tcache, uint32_t start, uint32_t end)
{
    for (uint32_t at = start; at < end; at = sc_tcache_next(tcache, at))
        rig.evictions += !sc_tcache_is_hole(tcache, at);
}

static void count_detachments(struct sc_tcache *tcache, uint32_t start, uint32_t end)
{
    for (uint32_t at = start; at < end; at = sc_tcache_next(tcache, at))
        rig.detachments += !sc_tcache_is_hole(tcache, at);
}

static void count_event(struct sc_tcache *tcache, enum sc_policy_event event, uint32_t number)
{
    (void)tcache;
    rig.moves += event == SC_POLICY_MOVED;
    rig.restorations += event == SC_POLICY_RESTORED;
    rig.flushes += event == SC_POLICY_FLUSHED;
    if (event == SC_POLICY_L2_SIZED)
        rig.l2_bytes = number;
}

void rig_lay_out(uint32_t pinned, uint32_t first, uint32_t second, uint32_t third)
{
    memset(memory, 0xff, sizeof memory);
    rig = (struct rig){
        .tcache = {memory, sizeof memory, .evicting = count_evictions},
        .manager = {&rig.tcache, .detach = count_detachments, .report = count_event},
    };
    sc_tcache_reset(&rig.tcache, FIRST_OFFSET);
    const uint32_t sizes[] = {pinned, first, second, third};
    for (uint32_t buffer = 0; buffer < SC_BUFFER_UNCACHED; buffer++)
        assert_int_equal(sc_tcache_resize(&rig.tcache, buffer, sizes[buffer]), 0);
}

void rig_set_table(const uint8_t *table, uint32_t bytes)
{
    memcpy(memory + sc_tcache_end(&rig.tcache), table, bytes);
    rig.manager.table_bytes = bytes;
}

int rig_start(struct sc_policy_settings settings)
{
    rig.manager.settings = settings;
    return sc_manager_start(&rig.manager);
}

int32_t rig_place(char name, uint32_t bytes)
{
    uint32_t blueprint = SC_BUFFER_FIRST | (islower(name) ? SC_BLUEPRINT_MARKED : 0);
    int32_t partition =
        rig.manager.policy
            ? sc_manager_place(&rig.manager, blueprint, address_of(name), bytes)
            : sc_tcache_place(&rig.tcache, SC_BUFFER_PINNED, address_of(name), bytes);
    for (uint32_t offset = SC_HEADER_BYTES; partition >= 0 && offset < bytes; offset += 2)
        sc_store16(memory + partition + offset, halfword_of(name, offset));
    return partition;
}

void rig_load(const char *names)
{
    for (; *names; names++)
        assert_true(rig_place(*names, RIG_BYTES) >= 0);
}

bool rig_want(char name)
{
    sc_manager_recall(&rig.manager, address_of(name));
    return sc_entries_find(&rig.tcache, address_of(name)) != 0;
}

static char checked_name(uint32_t partition)
{
    char name = name_at(partition);
    uint32_t bytes = sc_tcache_next(&rig.tcache, partition) - partition;
    for (uint32_t offset = SC_HEADER_BYTES; offset < bytes; offset += 2)
        assert_int_equal(sc_load16(memory + partition + offset), halfword_of(name, offset));
    return (char)(sc_load16(memory + partition) & SC_HEADER_MARKED ? tolower(name) : name);
}

const char *rig_show(uint32_t buffer)
{
    static char text[sizeof memory / SC_HEADER_BYTES];
    size_t length = 0;
    uint32_t at = rig.tcache.bounds[buffer];
    for (; at < rig.tcache.bounds[buffer + 1]; at = sc_tcache_next(&rig.tcache, at)) {
        if (!sc_tcache_is_hole(&rig.tcache, at))
            text[length++] = checked_name(at);
        else if (!length || text[length - 1] != '.')
            text[length++] = '.';
    }
    assert_int_equal(at, rig.tcache.bounds[buffer + 1]);
    text[length] = '\0';
    return text;
}
