/* Coded partitions, decoded from the link straight to their place. Only with SC_CORE_DECODER. */
#ifndef SC_CORE_WIRE_DECODER_H
#define SC_CORE_WIRE_DECODER_H

#include "client/core/wire/stream.h"
#include "shared/cache/code_format.h"

/*
 * Fills exactly `bytes`, an even number, or records an error. The body is that of the partition at
 * `address`, and is aligned to a halfword.
 */
void sc_decoder_read(struct sc_stream *stream, uint8_t *body, uint32_t bytes,
                     sc_guest_address address, bool is_listed);

#endif
