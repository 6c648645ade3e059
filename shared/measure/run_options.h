/* The options that describe a guest's surroundings. They apply to live runs, to training and to
 * comparisons alike. */
#ifndef SC_MEASURE_RUN_OPTIONS_H
#define SC_MEASURE_RUN_OPTIONS_H

#include "shared/cache/traps.h"
#include "shared/cli/planning_options.h"
#include "shared/guest_calls/start_flags.h"
#include "shared/machine/devices/board_model.h"
#include "shared/measure/flash.h"
#include "shared/measure/link.h"
#include "shared/measure/peripheral_options.h"

struct sc_run_options {
    struct sc_link link; /* default paper */
    uint64_t cpu_hz;     /* default 66 MHz */
    const char *dir;     /* default "."; may hold {id} */
    SC_ARRAY(struct sc_sensor_option) sensors;
    SC_ARRAY(struct sc_actuator_option) actuators;
    enum sc_board_model board;
    uint64_t duration_ns;      /* 0: none */
    uint64_t max_instructions; /* 0: none */
    uint64_t ram_bytes;        /* default 64M */
    uint64_t store_bytes;      /* 0: no store */
    struct sc_flash flash;
    enum sc_program_name program_name;
    enum sc_trap_choice traps;
    struct sc_words given; /* these options as typed, to hand on to a server */
};

/* Sets the defaults, and returns the group that parses into `options`. */
struct sc_option_group sc_run_group(struct sc_run_options *options);
/* Warns for a command that runs the guest only to train. A server has other uses for --ram
 * and --program-name. */
void sc_run_options_warn_unused(const struct sc_planning_options *planning, bool is_server,
                                struct sc_arguments *arguments);
/* Warns of the options that the chosen board, or a command that only trains, has no use for. */
void sc_run_options_warn_of_board(const struct sc_run_options *options, bool runs_devices,
                                  struct sc_arguments *arguments);
/* Frees the lists. */
void sc_run_options_free(struct sc_run_options *options);

#endif
