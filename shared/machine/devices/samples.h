/* Recorded samples, which a guest reads one by one from a fixed address. */
#ifndef SC_MACHINE_DEVICES_SAMPLES_H
#define SC_MACHINE_DEVICES_SAMPLES_H

#include <stddef.h>
#include <stdint.h>

#include "shared/base/failure.h"

/* Never changed once loaded, so any number of machines may share one. */
struct sc_samples {
    uint32_t *values;
    size_t count;           /* at least 1 */
    size_t empty_cell_line; /* of the first that was skipped before a sample, or 0 */
};

struct sc_sensor {
    uint32_t address;
    const struct sc_samples *samples;
    uint64_t period_ns; /* between samples; 0 if each load takes the next */
    uint32_t irq;       /* the source that each new sample raises; 0 for none */
};

/* Reads one whole number a line. Returns 0, or -1 with a message that names the line. */
int sc_samples_load(struct sc_samples *samples, const char *path, struct sc_failure *failure);

/* The same for a file's content; `name` is for messages. */
int sc_samples_parse(struct sc_samples *samples, const char *name, const void *bytes, size_t size,
                     struct sc_failure *failure);

void sc_samples_free(struct sc_samples *samples);

#endif
