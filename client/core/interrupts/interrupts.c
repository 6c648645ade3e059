#include "client/core/interrupts/interrupts.h"

#include "client/core/code/linker.h"
#include "shared/cache/clear.h"
#include "shared/cache/search.h"

void sc_interrupts_init(struct sc_interrupts *interrupts, struct sc_core *core)
{
    sc_clear_words(interrupts, sizeof *interrupts);
    interrupts->core = core;
}

SC_INLINE bool runs_in_wait(const struct sc_interrupts *interrupts)
{
    return interrupts->mode == SC_MODE_RUNS_IN_WAIT;
}

SC_INLINE uint32_t due_bits(const struct sc_interrupts *interrupts,
                            const struct sc_trap_frame *frame)
{
    return frame->pending & sc_isa_enabled(&interrupts->state);
}

/* In a wait, only code that cannot be interrupted may run: the reply may evict any other. */
SC_INLINE bool needs_known_point(const struct sc_interrupts *interrupts,
                                 const struct sc_trap_frame *frame)
{
    return sc_isa_is_unmasked(&interrupts->state) &&
           (due_bits(interrupts, frame) || runs_in_wait(interrupts));
}

SC_INLINE uint32_t task_at(const struct sc_trap_frame *frame, sc_guest_address address)
{
    return address ^ frame->x[SC_ISA_STACK_REGISTER] << 8;
}

static struct sc_known_point *recent_slot(struct sc_interrupts *interrupts,
                                          sc_guest_address address)
{
    if (interrupts->core->has_lost_code) {
        interrupts->core->has_lost_code = false;
        sc_clear_words(interrupts->recent, sizeof interrupts->recent);
    }
    return &interrupts->recent[(address >> 1 ^ address >> 4) % SC_RECENT_POINTS];
}

/* Lets the guest go on at `offset`, in steps if it must stop at a known point. */
static int run_from(struct sc_interrupts *interrupts, struct sc_trap_frame *frame,
                    sc_cache_offset offset, bool has_looked)
{
    const struct sc_core *core = interrupts->core;
    sc_guest_address unused;
    frame->is_unmasked = sc_isa_is_unmasked(&interrupts->state);
    frame->enabled = sc_isa_enabled(&interrupts->state);
    if (needs_known_point(interrupts, frame)) {
        if (!has_looked)
            sc_stepper_look(&interrupts->stepper, core, offset, &unused);
        if (sc_stepper_plant(&interrupts->stepper, core, &offset, frame->x))
            frame->enabled = 0;
        else
            interrupts->fairness.grace = 0;
    } else if (frame->is_unmasked) {
        sc_fairness_note_calm(&interrupts->fairness);
        interrupts->calm_start = offset;
    }
    frame->pc = core->config->cache_address + offset;
    return 0;
}

static int park(struct sc_interrupts *interrupts, const struct sc_trap_frame *frame,
                sc_guest_address address)
{
    struct sc_core *core = interrupts->core;
    const struct sc_shelved_jump *shelved = &interrupts->shelved;
    core->wanted = shelved->wanted;
    core->site = shelved->site;
    core->resume = shelved->resume;
    core->entered = shelved->entered;
    core->arrived = shelved->arrived;
    core->index.zones = shelved->zones;
    interrupts->mode = SC_MODE_PARKED;
    interrupts->parked = address;
    if (!sc_isa_is_unmasked(&interrupts->state))
        interrupts->fairness.has_missed = true;
    else if (!due_bits(interrupts, frame))
        sc_fairness_note_calm(&interrupts->fairness);
    return SC_INTERRUPTS_PARKED;
}

/* All that lies above the pins may be half read, and the index may hold the reply's backlog. */
static struct sc_found_code find_pinned(struct sc_interrupts *interrupts, sc_guest_address address)
{
    const struct sc_tcache *tcache = &interrupts->core->tcache;
    const struct sc_known_point *recent = recent_slot(interrupts, address);
    sc_cache_offset end = tcache->bounds[SC_BUFFER_FIRST];
    if (recent->address == address && recent->code && recent->code < end)
        return (struct sc_found_code){recent->code, 0};
    const uint8_t *header = tcache->memory + tcache->bounds[SC_BUFFER_PINNED];
    SC_COUNT_STEPS(PLACE_SOUGHT, 1);
    uint32_t offset = header < tcache->memory + end
                          ? sc_search_headers(&header, tcache->memory + end, address)
                          : 0;
    sc_cache_offset partition = (uint32_t)(header - tcache->memory);
    return (struct sc_found_code){offset ? partition + offset : 0, partition};
}

static int begin_wait(struct sc_interrupts *interrupts, const struct sc_trap_frame *frame,
                      int status)
{
    SC_COUNT_STEPS(GUEST_WAIT, 1);
    interrupts->mode = SC_MODE_PARKED;
    interrupts->parked = interrupts->core->wanted;
    interrupts->waiting_task = task_at(frame, interrupts->parked);
    sc_fairness_note_request(&interrupts->fairness, interrupts->waiting_task,
                             sc_isa_is_unmasked(&interrupts->state));
    /* A link that is down is a wait too, which begins with a new connection. */
    interrupts->request_status = (int8_t)status;
    return SC_CORE_AWAITS_REPLY;
}

/* Goes to `core->wanted`, and links `core->site` to it. */
static int go_to_wanted(struct sc_interrupts *interrupts, struct sc_trap_frame *frame)
{
    struct sc_core *core = interrupts->core;
    sc_guest_address address = core->wanted;
    struct sc_known_point *recent = recent_slot(interrupts, address);
    if (runs_in_wait(interrupts)) {
        struct sc_found_code pinned = find_pinned(interrupts, address);
        if (!pinned.code)
            return park(interrupts, frame, address);
        sc_linker_link_to(core, pinned);
    } else if (core->site == SC_SITE_NONE && recent->address == address && recent->code) {
        core->resume = recent->code;
    } else {
        SC_COUNT_STEPS(PLACE_SOUGHT, core->site == SC_SITE_NONE);
        core->arrived = 0;
        int status = sc_core_reach_wanted(core);
        if (status)
            return begin_wait(interrupts, frame, status);
    }
    if (core->site == SC_SITE_NONE)
        *recent = (struct sc_known_point){core->resume, address};
    sc_fairness_note_run(&interrupts->fairness, task_at(frame, address));
    return run_from(interrupts, frame, core->resume, false);
}

static void want(struct sc_core *core, sc_guest_address address)
{
    core->wanted = address;
    core->site = SC_SITE_NONE;
}

static void enter_interrupt(struct sc_interrupts *interrupts, const struct sc_trap_frame *frame,
                            sc_guest_address address)
{
    uint32_t cause = sc_isa_interrupt_cause(due_bits(interrupts, frame));
    SC_COUNT_STEPS(HANDLER_ENTERED, 1);
    want(interrupts->core, sc_isa_enter_trap(&interrupts->state, cause, address, 0));
    sc_fairness_note_delivery(&interrupts->fairness);
#if SC_CORE_EVENTS
    interrupts->delivered++;
#endif
}

/* The guest is at a known point, `core->wanted`. */
static int arrive(struct sc_interrupts *interrupts, struct sc_trap_frame *frame)
{
    if (needs_known_point(interrupts, frame)) {
        if (runs_in_wait(interrupts))
            return park(interrupts, frame, interrupts->core->wanted);
        if (interrupts->fairness.grace)
            interrupts->fairness.grace--;
        else
            enter_interrupt(interrupts, frame, interrupts->core->wanted);
    }
    return go_to_wanted(interrupts, frame);
}

static int jump(struct sc_interrupts *interrupts, struct sc_trap_frame *frame,
                sc_guest_address address)
{
    want(interrupts->core, address);
    return arrive(interrupts, frame);
}

/* The guest is at `offset`, which may be a known point. `ahead` is one, unless its code is 0. */
static int advance(struct sc_interrupts *interrupts, struct sc_trap_frame *frame,
                   sc_cache_offset offset, struct sc_known_point ahead)
{
    if (!needs_known_point(interrupts, frame))
        return run_from(interrupts, frame, offset, false);
    if (offset == SC_RETURN_LOOKUP && interrupts->core->table.ways)
        return jump(interrupts, frame, frame->x[SC_ISA_RETURN_REGISTER] & ~1u);
    if ((!offset || offset != ahead.code) &&
        !sc_stepper_look(&interrupts->stepper, interrupts->core, offset, &ahead.address))
        return run_from(interrupts, frame, offset, true);
    *recent_slot(interrupts, ahead.address) = (struct sc_known_point){offset, ahead.address};
    return jump(interrupts, frame, ahead.address);
}

static int enter_exception(struct sc_interrupts *interrupts, struct sc_trap_frame *frame,
                           uint32_t cause, sc_guest_address address, uint32_t value)
{
    if (address == sc_isa_vector(&interrupts->state, cause))
        return SC_ERR_BAD_VECTOR;
    SC_COUNT_STEPS(HANDLER_ENTERED, 1);
    return jump(interrupts, frame, sc_isa_enter_trap(&interrupts->state, cause, address, value));
}

static int ask_for_place(struct sc_interrupts *interrupts, const struct sc_trap_frame *frame)
{
    struct sc_core *core = interrupts->core;
    core->exception.is_asked = true;
    want(core, core->exception.place[SC_PLACE_ADDRESS]);
    return begin_wait(interrupts, frame, sc_core_reach_wanted(core));
}

int sc_interrupts_raise(struct sc_interrupts *interrupts, struct sc_trap_frame *frame)
{
    struct sc_core *core = interrupts->core;
    const struct sc_tcache *tcache = &core->tcache;
    sc_cache_offset offset = frame->pc - core->config->cache_address;
    if (!sc_interrupts_take_exceptions(interrupts) || offset < tcache->bounds[0] ||
        offset >= sc_tcache_end(tcache))
        return SC_ERR_NOT_EXIT;
    sc_cache_offset partition = sc_tcache_holder(tcache, offset);
    core->exception.place[SC_PLACE_ADDRESS] = sc_tcache_guest_address(tcache, partition);
    core->exception.place[SC_PLACE_BYTES] = sc_header_bytes(tcache->memory + partition);
    core->exception.place[SC_PLACE_OFFSET] = offset - partition;
    interrupts->unplaced_cause = (uint8_t)(frame->cause + 1);
    return runs_in_wait(interrupts) ? park(interrupts, frame, 0) : ask_for_place(interrupts, frame);
}

static int take_exit(struct sc_interrupts *interrupts, struct sc_trap_frame *frame,
                     sc_cache_offset offset)
{
    int status = sc_linker_take_exit(interrupts->core, offset, frame->x[SC_ISA_RETURN_REGISTER],
                                     frame->x[SC_ISA_SCRATCH_REGISTER]);
    SC_COUNT_STEPS(GUEST_EXIT, 1);
    if (status == SC_LINKER_WANTS_CODE)
        return arrive(interrupts, frame);
    return status
               ? status
               : advance(interrupts, frame, interrupts->core->resume, (struct sc_known_point){0});
}

static int take_word(struct sc_interrupts *interrupts, struct sc_trap_frame *frame,
                     sc_cache_offset offset)
{
    uint32_t word = sc_load32(interrupts->core->tcache.memory + offset);
    switch (sc_isa_guest_word(word)) {
    case SC_WORD_EXIT:
        return take_exit(interrupts, frame, offset);
    case SC_WORD_TRAP_CSR:
        if (!sc_isa_serve_trap_csr(&interrupts->state, word, frame->x))
            break;
        SC_COUNT_STEPS(GUEST_CSR, 1);
        return advance(interrupts, frame, offset + SC_ISA_EXIT_BYTES, (struct sc_known_point){0});
    case SC_WORD_TRAP_RETURN:
        SC_COUNT_STEPS(GUEST_TRAP, 1);
        SC_COUNT_STEPS(HANDLER_LEFT, 1);
        return jump(interrupts, frame, sc_isa_leave_trap(&interrupts->state));
    case SC_WORD_CALL:
        if (!sc_interrupts_take_exceptions(interrupts))
            break;
        SC_COUNT_STEPS(GUEST_TRAP, 1);
        return enter_exception(interrupts, frame, SC_ISA_CAUSE_CALL,
                               frame->x[SC_ISA_SCRATCH_REGISTER], 0);
    case SC_WORD_BREAKPOINT:
        frame->cause = SC_ISA_CAUSE_BREAKPOINT;
        return sc_interrupts_raise(interrupts, frame);
    case SC_WORD_ILLEGAL:
        return sc_interrupts_raise(interrupts, frame);
    case SC_WORD_JUMP_TO_SELF:
        interrupts->fairness.grace = 0;
        break;
    case SC_WORD_FOR_BOARD:
        break;
    }
    return SC_ERR_NOT_EXIT;
}

/* An interrupt that always comes just as the last handler ends would let nothing else run. */
static void note_interrupted_place(struct sc_interrupts *interrupts, sc_cache_offset offset)
{
    if (offset >= SC_ISA_EXIT_BYTES &&
        sc_isa_follows_sleep(interrupts->core->tcache.memory + offset))
        sc_fairness_end_watch(&interrupts->fairness);
    else if (offset == interrupts->calm_start)
        interrupts->fairness.grace |= 1;
    interrupts->calm_start = 0;
}

int sc_interrupts_trap(struct sc_interrupts *interrupts, struct sc_trap_frame *frame)
{
    const struct sc_core *core = interrupts->core;
    struct sc_stepper *stepper = &interrupts->stepper;
    sc_cache_offset offset = frame->pc - core->config->cache_address;
    sc_isa_set_unmasked(&interrupts->state, frame->is_unmasked);
    frame->enabled = sc_isa_enabled(&interrupts->state);
    bool has_stopped = stepper->count && sc_stepper_remove(stepper, core, offset);
    if (offset >= sc_tcache_end(&core->tcache))
        return SC_ERR_NOT_EXIT;
    if (sc_isa_is_interrupt(frame->cause))
        note_interrupted_place(interrupts, offset);
    if (has_stopped || sc_isa_is_interrupt(frame->cause)) {
        SC_COUNT_STEPS(GUEST_TRAP, 1);
        return advance(interrupts, frame, offset,
                       has_stopped ? stepper->ahead : (struct sc_known_point){0});
    }
    if (frame->cause != SC_ISA_CAUSE_ILLEGAL)
        return sc_interrupts_raise(interrupts, frame);
    bool is_whole_word = offset + SC_ISA_EXIT_BYTES <= sc_tcache_end(&core->tcache);
    return is_whole_word ? take_word(interrupts, frame, offset) : SC_ERR_NOT_EXIT;
}

static int enter_placed_exception(struct sc_interrupts *interrupts, struct sc_trap_frame *frame,
                                  uint32_t cause)
{
    struct sc_exception *exception = &interrupts->core->exception;
    uint32_t base = exception->answer[SC_EXCEPTION_REGISTER] % SC_ISA_REGISTERS;
    exception->is_asked = false;
    interrupts->unplaced_cause = 0;
    return enter_exception(interrupts, frame, cause, exception->answer[SC_EXCEPTION_ADDRESS],
                           (base ? frame->x[base] : 0) + exception->answer[SC_EXCEPTION_ADDEND]);
}

int sc_interrupts_finish(struct sc_interrupts *interrupts, struct sc_trap_frame *frame)
{
    struct sc_core *core = interrupts->core;
    interrupts->mode = SC_MODE_RUNS;
    if (!(core->guest_flags & SC_GUEST_HAS_HANDLERS))
        return SC_ERR_OTHER_PLAN;
    if (core->exception.is_asked)
        return enter_placed_exception(interrupts, frame, interrupts->unplaced_cause - 1u);
    if (interrupts->unplaced_cause)
        return ask_for_place(interrupts, frame);
    if (interrupts->parked != core->wanted) {
        sc_fairness_note_vain_fetch(&interrupts->fairness, interrupts->waiting_task);
    } else if (core->exception.is_answered) {
        return sc_interrupts_take_exceptions(interrupts)
                   ? enter_placed_exception(interrupts, frame, SC_ISA_CAUSE_FETCH)
                   : SC_ERR_WILD_JUMP;
    } else {
        *recent_slot(interrupts, core->wanted) =
            (struct sc_known_point){core->resume, core->wanted};
    }
    return jump(interrupts, frame, interrupts->parked);
}

uint32_t sc_interrupts_awaited(const struct sc_interrupts *interrupts)
{
    const struct sc_core *core = interrupts->core;
    bool is_ready = interrupts->mode == SC_MODE_PARKED && core->phase == SC_PHASE_RUNNING &&
                    sc_isa_is_unmasked(&interrupts->state) && !interrupts->unplaced_cause &&
                    !interrupts->fairness.grace;
#if SC_CORE_DATA
    /* A handler might need a block, and the link is busy. */
    is_ready = is_ready && !core->extension;
#endif
    return is_ready ? sc_isa_enabled(&interrupts->state) : 0;
}

bool sc_interrupts_enter_in_wait(struct sc_interrupts *interrupts, struct sc_trap_frame *frame)
{
    struct sc_core *core = interrupts->core;
    uint32_t due = frame->pending & sc_interrupts_awaited(interrupts);
    if (!due)
        return false;
    sc_guest_address vector = sc_isa_vector(&interrupts->state, sc_isa_interrupt_cause(due));
    sc_cache_offset code = find_pinned(interrupts, vector).code;
    if (!code)
        return false;
    SC_COUNT_STEPS(RUN_IN_WAIT, 1);
    *recent_slot(interrupts, vector) = (struct sc_known_point){code, vector};
    interrupts->shelved = (struct sc_shelved_jump){core->wanted,  core->site,    core->resume,
                                                   core->entered, core->arrived, core->index.zones};
    core->entered = core->index.zones = 0;
    interrupts->mode = SC_MODE_RUNS_IN_WAIT;
    enter_interrupt(interrupts, frame, interrupts->parked);
    run_from(interrupts, frame, code, false);
    return true;
}
