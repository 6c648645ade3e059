#include "client/core/wire/request.h"

uint8_t *sc_put_number(uint8_t *end, uint32_t key, uint32_t value)
{
    return sc_put_varint(sc_put_varint(end, key), value);
}

uint8_t *sc_put_fixed64(uint8_t *end, uint32_t key, const uint8_t value[SC_FIXED64_BYTES])
{
    end = sc_put_varint(end, key);
    for (uint32_t i = 0; i < SC_FIXED64_BYTES; i++)
        *end++ = value[i];
    return end;
}

int sc_request_send(struct sc_stream *stream, uint8_t *frame, const uint8_t *end)
{
    sc_set_short_length(frame, end);
    return sc_stream_send(stream, frame, (uint32_t)(end - frame));
}
