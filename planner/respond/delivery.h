/* The code in one reply, and how it is written on the wire. */
#ifndef SC_RESPOND_DELIVERY_H
#define SC_RESPOND_DELIVERY_H

#include "planner/partition/wire_forms.h"

struct sc_parcel {
    const struct sc_partition *partition;
    uint8_t blueprint; /* the buffer, and whether promoted */
};

struct sc_delivery {
    uint32_t missed_guest_address; /* or the code base; the first distance counts from it */
    const uint32_t *buffers;       /* new sizes, sent before the code; or NULL */
    uint32_t buffer_count;
    uint32_t decoder_byte_cycles; /* the plan's `byte_cycles`; 0 for a device with no decoder */
    SC_ARRAY(struct sc_parcel) parcels;
};

static inline struct sc_wire_form sc_delivery_form(const struct sc_delivery *delivery, size_t index)
{
    return sc_wire_form_for(delivery->parcels.items[index].partition,
                            delivery->decoder_byte_cycles);
}

/* Appends the content of Reply.code. */
void sc_delivery_encode(const struct sc_delivery *delivery, sc_bytes *code);

/* The length of what sc_delivery_encode() appends. */
uint32_t sc_delivery_code_bytes(const struct sc_delivery *delivery);

/* The whole frames of a miss and of its reply, without a key. */
uint32_t sc_miss_frame_bytes(uint32_t guest_address, uint32_t code_base);
uint32_t sc_delivery_frame_bytes(const struct sc_delivery *delivery);

#endif
