/*
 * A tcache under a policy, with partitions named by letters. A partition's code follows from its
 * name, and is checked whenever it is shown. Lower case stands for a marked partition.
 */
#ifndef SC_TESTS_POLICIES_RIG_H
#define SC_TESTS_POLICIES_RIG_H

#include "shared/cache/policies/policy.h"

enum {
    RIG_BYTES = 20 /* of a partition, unless a test says otherwise */
};

extern struct rig {
    struct sc_tcache tcache;
    struct sc_manager manager;
    uint32_t evictions, detachments, moves, restorations, flushes, l2_bytes;
} rig;

/* Sizes the pinned buffer and the three sub-buffers. */
void rig_lay_out(uint32_t pinned, uint32_t first, uint32_t second, uint32_t third);

/* Puts a packing table after the buffers. */
void rig_set_table(const uint8_t *table, uint32_t bytes);

/* Returns as sc_manager_start() does. */
int rig_start(struct sc_policy_settings settings);

/* Places a partition, in the pinned buffer if no policy has started. Returns as that does. */
int32_t rig_place(char name, uint32_t bytes);

/* Places one partition of RIG_BYTES for each letter. */
void rig_load(const char *names);

/* Does what a trap does, and returns whether no request is needed. */
bool rig_want(char name);

/* A buffer's partitions in address order, with a dot for each stretch of free space. */
const char *rig_show(uint32_t buffer);

#endif
