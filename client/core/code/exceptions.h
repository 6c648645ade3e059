/* What a guest's handlers need of the core's exchanges. Without the option, this is no code. */
#ifndef SC_CORE_CODE_EXCEPTIONS_H
#define SC_CORE_CODE_EXCEPTIONS_H

#include "client/core/code/core.h"
#include "client/core/wire/request.h"

#if SC_CORE_INTERRUPTS

static inline void sc_core_note_lost_code(struct sc_core *core)
{
    core->has_lost_code = true;
}

static inline bool sc_exception_is_asked(const struct sc_core *core)
{
    return core->exception.is_asked;
}

static inline bool sc_exception_is_answered(const struct sc_core *core)
{
    return core->exception.is_answered;
}

static inline void sc_exception_forget_answer(struct sc_core *core)
{
    core->exception.is_answered = false;
}

/* Appends the request's field, and returns the new end. */
static inline uint8_t *sc_exception_put_place(const struct sc_core *core, uint8_t *end)
{
    uint8_t *length = sc_put_varint(end, SC_REQUEST_PLACE_KEY);
    end = length + SC_SHORT_LENGTH_BYTES;
    for (uint32_t i = 0; i < SC_PLACE_NUMBERS; i++)
        end = sc_put_varint(end, core->exception.place[i]);
    sc_set_short_length(length, end);
    return end;
}

static inline void sc_exception_read_answer(struct sc_core *core)
{
    for (uint32_t i = 0; i < SC_EXCEPTION_NUMBERS; i++)
        core->exception.answer[i] = sc_stream_varint(&core->stream);
    core->exception.is_answered =
        sc_stream_require(&core->stream, core->phase == SC_PHASE_RUNNING &&
                                             core->guest_flags & SC_GUEST_HAS_HANDLERS);
}

#else

static inline void sc_core_note_lost_code(struct sc_core *core)
{
    (void)core;
}

static inline bool sc_exception_is_asked(const struct sc_core *core)
{
    (void)core;
    return false;
}

static inline bool sc_exception_is_answered(const struct sc_core *core)
{
    (void)core;
    return false;
}

static inline void sc_exception_forget_answer(struct sc_core *core)
{
    (void)core;
}

static inline uint8_t *sc_exception_put_place(const struct sc_core *core, uint8_t *end)
{
    (void)core;
    return end;
}

#endif
#endif
