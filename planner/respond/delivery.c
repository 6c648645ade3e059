#include "planner/respond/delivery.h"

#include "shared/cache/format.h"

static uint32_t zigzag_halfwords(uint32_t distance)
{
    return (int32_t)distance < 0 ? ~distance : distance;
}

void sc_delivery_encode(const struct sc_delivery *delivery, sc_bytes *code)
{
    uint32_t guest_address = delivery->missed_guest_address;
    for (size_t i = 0; i < delivery->parcels.count; i++) {
        const struct sc_parcel *parcel = &delivery->parcels.items[i];
        const struct sc_partition *partition = parcel->partition;
        uint32_t distance = partition->address - guest_address;
        SC_PUSH(*code, (uint8_t)(parcel->blueprint | partition->form |
                                 (distance ? SC_BLUEPRINT_MOVED : 0)));
        if (distance)
            sc_bytes_append_varint(code, zigzag_halfwords(distance));
        sc_bytes_append(code, partition->wire.items, partition->wire.count);
        guest_address = partition->address;
    }
}

uint32_t sc_delivery_code_bytes(const struct sc_delivery *delivery)
{
    uint32_t bytes = 0;
    uint32_t guest_address = delivery->missed_guest_address;
    for (size_t i = 0; i < delivery->parcels.count; i++) {
        const struct sc_partition *partition = delivery->parcels.items[i].partition;
        uint32_t distance = partition->address - guest_address;
        bytes += 1 + (distance ? sc_varint_bytes(zigzag_halfwords(distance)) : 0) +
                 (uint32_t)partition->wire.count;
        guest_address = partition->address;
    }
    return bytes;
}

static uint32_t with_length(uint32_t bytes)
{
    return sc_varint_bytes(bytes) + bytes;
}

uint32_t sc_miss_frame_bytes(uint32_t guest_address, uint32_t code_base)
{
    return with_length(1 + sc_varint_bytes((guest_address - code_base) / 2));
}

uint32_t sc_delivery_frame_bytes(const struct sc_delivery *delivery)
{
    uint32_t sizes = 0;
    for (uint32_t i = 0; i < delivery->buffer_count; i++)
        sizes += sc_varint_bytes(delivery->buffers[i]);
    return with_length((sizes ? 1 + with_length(sizes) : 0) + 1 +
                       with_length(sc_delivery_code_bytes(delivery)));
}
