/* What can be proven about the copies of callees in one partition. */
#ifndef SC_PARTITION_CALLEE_COPIES_H
#define SC_PARTITION_CALLEE_COPIES_H

#include "planner/partition/partition.h"

/* The copies that one call or jump leads to. They are reached in no other way. */
struct sc_copy_group {
    sc_guest_address address;         /* just after that instruction */
    uint8_t link;                     /* the register that the call writes; 0 for a jump */
    uint32_t written, read, returned; /* masks of the registers that the copies use in each way */
    bool keeps_link;                  /* so a return through it needs no test */
    bool defers_link; /* nothing looks at it, so it is written only if a copy is left */
};

struct sc_callee_copies {
    SC_ARRAY(struct sc_copy_group) groups;
    struct sc_index_map by_address;
};

void sc_callee_copies_study(struct sc_callee_copies *copies, const struct sc_translator *translator,
                            const struct sc_outline *outline);
void sc_callee_copies_free(struct sc_callee_copies *copies);

/* All zeros if the address has no copies. */
struct sc_copy_group sc_copy_group_at(const struct sc_callee_copies *copies,
                                      sc_guest_address address);

#endif
