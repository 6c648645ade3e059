/* Everything that is known about one guest, and the plans made from it. */
#ifndef SC_API_PLANNER_H
#define SC_API_PLANNER_H

#include "planner/discover/image.h"
#include "proto/softcache.pb-c.h"
#include "shared/cache/data/dcache_layout.h"
#include "shared/cli/planning_options.h"
#include "shared/elf/program.h"
#include "shared/measure/run_options.h"

struct sc_planner;
struct sc_plan;

/*
 * Runs the training or reads the plan file, and finds the code. The three inputs must outlive
 * the planner. Afterwards it never changes, so threads may share it.
 */
int sc_planner_open(struct sc_planner **planner, const struct sc_program *program,
                    const struct sc_planning_options *planning, const struct sc_run_options *run,
                    struct sc_failure *failure);
void sc_planner_close(struct sc_planner *planner);

/* Plans for one cache size, which may take seconds. Fails if, say, the pins do not fit. */
int sc_planner_plan(const struct sc_planner *planner, uint32_t cache_bytes,
                    struct sc_data_sizes data, struct sc_plan **plan, struct sc_failure *failure);
void sc_plan_free(struct sc_plan *plan);

/* Fails, saying what to change, unless a device with this hello can run the plan's policy. */
int sc_plan_check_device(const struct sc_plan *plan, uint32_t abilities, uint32_t l2_bytes,
                         struct sc_failure *failure);

/* The guest address of the instruction `offset` bytes into a partition, or its start if unknown. */
uint32_t sc_plan_locate(const struct sc_plan *plan, uint32_t partition_address,
                        uint32_t partition_bytes, uint32_t offset);

/* What names the program when a device reconnects. */
uint64_t sc_planner_program_id(const struct sc_planner *planner);

/* The answer to `describe`. The planner owns it. */
const Sc__Wire__Description *sc_planner_description(const struct sc_planner *planner);

/* What a new device with that plan is sent. The planner or the plan owns it. */
const struct sc_image *sc_planner_image(const struct sc_planner *planner,
                                        const struct sc_plan *plan);

/* Fails, with the addresses and the missing bytes, unless the guest's data fits that RAM. */
int sc_planner_check_ram(const struct sc_planner *planner, uint32_t ram_start, uint32_t ram_bytes,
                         struct sc_failure *failure);

#endif
