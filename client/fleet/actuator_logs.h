/* The CSV files of one device's --actuator options. */
#ifndef SC_FLEET_ACTUATOR_LOGS_H
#define SC_FLEET_ACTUATOR_LOGS_H

#include "client/fleet/settings.h"
#include "shared/machine/devices/peripheral.h"

/* All zeros has none. Once open, it must not move. */
struct sc_actuator_logs {
    struct sc_actuator *actuators; /* for the machine */
    struct sc_actuator_log *logs;
    size_t count;
    char *failure; /* why rows were lost */
};

/* Checks, before any device runs, that each file can be written. It changes none. */
int sc_actuator_logs_check(const struct sc_settings *settings, struct sc_failure *failure);

void sc_actuator_logs_open(struct sc_actuator_logs *logs, const struct sc_run_options *run,
                           uint32_t id);

/* Writes the rows that are still buffered. A log with none gets its header. */
void sc_actuator_logs_flush(struct sc_actuator_logs *logs);

void sc_actuator_logs_free(struct sc_actuator_logs *logs);

#endif
