/* A model of NOR flash: the time and energy of each operation. docs/store.md has the figures. */
#ifndef SC_MEASURE_FLASH_H
#define SC_MEASURE_FLASH_H

#include "shared/base/failure.h"
#include "shared/measure/counters.h"

/* X(field, name in --flash, kind of value, default) */
#define SC_FLASH_FIGURE_LIST(X)                                                                    \
    X(sector_bytes, "sector", SC_FLASH_SIZE, 4096)                                                 \
    X(page_bytes, "page", SC_FLASH_SIZE, 256)                                                      \
    X(read_ns, "read_time", SC_FLASH_TIME, 50000)                                                  \
    X(read_bytes_per_s, "read_rate", SC_FLASH_COUNT, 4000000)                                      \
    X(program_ns, "program_time", SC_FLASH_TIME, 50000)                                            \
    X(program_byte_ns, "program_byte_time", SC_FLASH_TIME, 2500)                                   \
    X(erase_ns, "erase_time", SC_FLASH_TIME, 45000000)                                             \
    X(read_nw, "read_mw", SC_FLASH_POWER, 8000000)                                                 \
    X(write_nw, "write_mw", SC_FLASH_POWER, 45000000)                                              \
    X(erase_cycles, "cycles", SC_FLASH_COUNT, 100000)

enum sc_flash_kind {
    SC_FLASH_SIZE,
    SC_FLASH_COUNT,
    SC_FLASH_TIME,
    SC_FLASH_POWER,
};

enum {
    SC_LEAST_STORE_BYTES = 512,
    SC_MOST_STORE_BYTES = 1 << 30,
};

#define SC_FLASH_INDEX(field, name, kind, value) SC_FLASH_FIGURE_##field,
enum {
    SC_FLASH_FIGURE_LIST(SC_FLASH_INDEX) SC_FLASH_FIGURE_COUNT
};

#define SC_FLASH_FIELD(field, name, kind, value) uint64_t field;
struct sc_flash {
    union {
        struct {
            SC_FLASH_FIGURE_LIST(SC_FLASH_FIELD)
        };
        uint64_t values[SC_FLASH_FIGURE_COUNT];
    };
};

/* A serial NOR chip. */
struct sc_flash sc_flash_default(void);
/* Takes `NAME=VALUE`, or several between commas. */
int sc_flash_parse(const char *text, struct sc_flash *flash, struct sc_failure *failure);
/* Whether --flash takes this value for that figure. */
bool sc_flash_allows(size_t figure, uint64_t value);
/* The figure's field, by which reports name it. */
const char *sc_flash_field_name(size_t figure);

/* The time of one read. */
uint64_t sc_flash_read_ns(const struct sc_flash *flash, uint64_t bytes);
/* The time to program these bytes, which takes one command for each page that they touch. */
uint64_t sc_flash_program_ns(const struct sc_flash *flash, uint64_t offset, uint64_t bytes);

/* Each adds one operation to the counters, and returns its time. `store_wait_ns` is left to the
 * caller, as a device may run handlers meanwhile. */
uint64_t sc_flash_count_read(const struct sc_flash *flash, uint64_t bytes,
                             struct sc_counters *counters);
uint64_t sc_flash_count_program(const struct sc_flash *flash, uint64_t offset, uint64_t bytes,
                                struct sc_counters *counters);
uint64_t sc_flash_count_erase(const struct sc_flash *flash, struct sc_counters *counters);

/* The energy of all the operations in the counters. */
double sc_flash_energy_j(const struct sc_flash *flash, const struct sc_counters *counters);
/* How long the most worn sector would last at this device's rate; infinite with no erase. */
double sc_flash_lifetime_s(const struct sc_flash *flash, const struct sc_counters *counters);

#endif
