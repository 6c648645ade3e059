/* LZ4 blocks, unpacked from the link straight to their place. */
#ifndef SC_CORE_WIRE_LZ4_H
#define SC_CORE_WIRE_LZ4_H

#include "client/core/wire/stream.h"

/* Reads a block that unpacks to exactly `count` bytes. */
void sc_lz4_read(struct sc_stream *stream, uint8_t *bytes, uint32_t count);

/* Reads a field that holds `count` bytes: as they are if it is that long, or else as a block. */
void sc_lz4_read_field(struct sc_stream *stream, uint8_t *bytes, uint32_t count);

#endif
