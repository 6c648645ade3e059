/* The data image: every loaded byte that is not proven to be an instruction. */
#ifndef SC_DISCOVER_IMAGE_H
#define SC_DISCOVER_IMAGE_H

#include <protobuf-c/protobuf-c.h>

#include "planner/discover/code_map.h"
#include "shared/base/bytes.h"

/* One range of the guest's memory at start-up. */
struct sc_image_extent {
    uint32_t kind_address_bytes[3]; /* as Reply.extent has them */
    ProtobufCBinaryData data;       /* as Reply.data has it; empty unless SC_EXTENT_DATA */
};

struct sc_image {
    SC_ARRAY(struct sc_image_extent) extents;
    uint32_t data_bytes;     /* unpacked */
    uint32_t withheld_bytes; /* the guest's code */
    uint32_t download_bytes; /* of both at once, packed */
};

void sc_image_build(struct sc_image *image, const struct sc_code_map *map);
void sc_image_free(struct sc_image *image);

/* Fails, with the addresses and the missing bytes, unless the guest's data fits that RAM. */
int sc_image_check_ram(const struct sc_image *image, uint32_t ram_start, uint32_t ram_bytes,
                       struct sc_failure *failure);

#endif
