/* Figures 4 and 6 of Zhou, Childers and Soffa: which sub-buffer each partition is assigned to. */
#ifndef SC_SCHEMES_ASSIGN_H
#define SC_SCHEMES_ASSIGN_H

#include "shared/base/index_map.h"
#include "shared/cache/format.h"

enum sc_criterion {
    SC_BY_FREQUENCY,
    SC_BY_DENSITY
};

enum {
    SC_UNASSIGNED = UINT8_MAX
};

/* A partition that ran in training. */
struct sc_assignee {
    uint32_t bytes;
    uint64_t frequency;
};

struct sc_sub_buffers {
    uint32_t count;
    uint32_t bytes[SC_SUB_BUFFERS];
    double ratios[SC_SUB_BUFFERS]; /* assigned bytes for each byte of room; may be INFINITY */
};

/* The partitions in both orders, so that many configurations can be tried. */
struct sc_assigner {
    const struct sc_assignee *assignees;
    uint32_t count;
    uint32_t *by_frequency, *by_density;
};

/* `assignees` must outlive the assigner. Ties keep their order. */
void sc_assigner_open(struct sc_assigner *assigner, const struct sc_assignee *assignees,
                      uint32_t count);
void sc_assigner_close(struct sc_assigner *assigner);

/* Sets `choices[i]` to a sub-buffer's number, or to SC_UNASSIGNED. */
void sc_assign(const struct sc_assigner *assigner, enum sc_criterion criterion,
               const struct sc_sub_buffers *buffers, uint8_t *choices);

#endif
