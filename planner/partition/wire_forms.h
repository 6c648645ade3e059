/* The ways in which a partition's body can be sent, and the choice between them. */
#ifndef SC_PARTITION_WIRE_FORMS_H
#define SC_PARTITION_WIRE_FORMS_H

#include "planner/partition/partition.h"

struct sc_wire_form {
    const sc_bytes *bytes; /* the body's length and the body; the partition owns them */
    bool is_coded;
    uint32_t decoding_instructions; /* beyond those for a body that is not coded */
};

/*
 * The form that a device has soonest, if a byte on its link takes as long as `decoder_byte_cycles`
 * instructions. With 0, for a device that has no decoder, it is `partition->wire`. Threads may ask
 * at once.
 */
struct sc_wire_form sc_wire_form_for(const struct sc_partition *partition,
                                     uint32_t decoder_byte_cycles);

#endif
