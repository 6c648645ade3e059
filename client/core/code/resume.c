#include "client/core/code/resume.h"

#include "client/core/code/managed.h"
#include "client/core/code/unlinker.h"

#if SC_CORE_TABLES

void sc_resume_read_plan(struct sc_core *core)
{
    struct sc_resume *resume = &core->resuming;
    if (core->phase != SC_PHASE_WELCOME)
        return;
    sc_stream_read(&core->stream, resume->plan, sizeof resume->plan);
    resume->source = SC_FILLED_BY_PLAN;
}

/* One span holds them all. If a buffer wraps, it takes in some good code too. */
void sc_resume_note_placed(struct sc_core *core, int32_t placed)
{
    struct sc_resume *resume = &core->resuming;
    if (placed < 0) {
        sc_resume_give_up(core);
        return;
    }
    sc_cache_offset start = (uint32_t)placed, end = sc_tcache_next(&core->tcache, start);
    if (!resume->end || start < resume->start)
        resume->start = start;
    if (end > resume->end)
        resume->end = end;
}

static void drop_partitions(struct sc_core *core)
{
    const struct sc_resume *resume = &core->resuming;
    struct sc_tcache *tcache = &core->tcache;
    /* The index may not know of the last one. */
    uint16_t zones = core->index.zones;
    core->index.zones = 0;
    sc_unlinker_evict(tcache, resume->start, resume->end);
    core->index.zones = zones;
    sc_tcache_make_hole(tcache, resume->start, resume->end);

    /* A cursor goes back to where it stood, or to its buffer's start, as links rely on. */
    for (uint32_t buffer = SC_BUFFER_FIRST; buffer < SC_BUFFERS; buffer++) {
        sc_cache_offset cursor = tcache->cursors[buffer], first = tcache->bounds[buffer];
        if (cursor > resume->start && cursor <= resume->end)
            tcache->cursors[buffer] = first > resume->start ? first : resume->start;
    }
}

void sc_resume_drop_reply(struct sc_core *core)
{
    const struct sc_resume *resume = &core->resuming;
    /* A policy may have moved new code elsewhere, and only a welcome brings back a pin. */
    bool is_beyond_repair = resume->end && (sc_managed_is_on(core) ||
                                            resume->start < core->tcache.bounds[SC_BUFFER_FIRST]);
    if (is_beyond_repair || core->refused)
        sc_resume_give_up(core);
    if (resume->source == SC_FILLED_BY_UNKNOWN || core->phase != SC_PHASE_RUNNING)
        return;
    sc_stream_fail(&core->stream, SC_ERR_PROTOCOL); /* so that slow work reads no further */
    core->stream.backlog.spilled_bytes = 0;
    if (resume->end)
        drop_partitions(core);
    sc_index_rebuild(&core->index, &core->tcache, &core->stream);
}

bool sc_resume_begin(struct sc_core *core)
{
    bool is_whole = core->phase == SC_PHASE_RUNNING || sc_resume_has_kept(core);
    if (core->resuming.source == SC_FILLED_BY_UNKNOWN || !is_whole)
        return false;
    core->arrived = 0;
    core->resuming.state = SC_RESUME_ASKED;
    core->phase = SC_PHASE_WELCOME;
    return true;
}

bool sc_resume_admits_field(struct sc_core *core, uint32_t key)
{
    if (!sc_resume_has_kept(core) || core->phase == SC_PHASE_RUNNING)
        return true;
    /* Every welcome starts with `entry`, and a refusal's text goes into the tcache. */
    if (key == SC_REPLY_ENTRY_KEY || key == SC_REPLY_REFUSAL_KEY) {
        uint8_t phase = core->phase;
        sc_core_forget_connection(core);
        core->phase = phase;
        return true;
    }
    if (key == SC_REPLY_RESUMES_KEY && core->phase == SC_PHASE_WELCOME && sc_resume_plan(core))
        core->resuming.state = SC_RESUME_GRANTED;
    return SC_CORE_STORE && key == SC_REPLY_RELEASE_KEY;
}

#endif
