#include "planner/respond/delivery.h"

#include "proto/sizes.h"
#include "shared/cache/code_format.h"

void sc_delivery_encode(const struct sc_delivery *delivery, sc_bytes *code)
{
    uint32_t guest_address = delivery->missed_guest_address;
    for (size_t i = 0; i < delivery->parcels.count; i++) {
        const struct sc_parcel *parcel = &delivery->parcels.items[i];
        const struct sc_partition *partition = parcel->partition;
        uint32_t distance = partition->address - guest_address;
        struct sc_wire_form form = sc_delivery_form(delivery, i);
        uint32_t blueprint =
            parcel->blueprint | partition->form | (distance ? SC_BLUEPRINT_MOVED : 0);
        if (form.is_coded)
            blueprint = sc_blueprint_to_coded(blueprint & ~(uint32_t)SC_BLUEPRINT_PACKED);
        SC_PUSH(*code, (uint8_t)blueprint);
        if (distance)
            sc_bytes_append_varint(code, sc_zigzag_make(distance));
        sc_bytes_append(code, form.bytes->items, form.bytes->count);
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
        bytes += 1 + (distance ? sc_varint_bytes(sc_zigzag_make(distance)) : 0) +
                 (uint32_t)sc_delivery_form(delivery, i).bytes->count;
        guest_address = partition->address;
    }
    return bytes;
}

uint32_t sc_miss_frame_bytes(uint32_t guest_address, uint32_t code_base)
{
    return sc_wire_frame_bytes(
        sc_wire_number_bytes(SC_REQUEST_MISS_KEY, (guest_address - code_base) / 2));
}

uint32_t sc_delivery_frame_bytes(const struct sc_delivery *delivery)
{
    return sc_wire_frame_bytes(
        sc_wire_packed_bytes(SC_REPLY_BUFFERS_KEY, delivery->buffers, delivery->buffer_count) +
        sc_wire_sized_bytes(SC_REPLY_CODE_KEY, sc_delivery_code_bytes(delivery)));
}
