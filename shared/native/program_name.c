/*
 * picolibc's start-up has a stand-in for argv[0]. Until July 2023 it always used it, before it
 * asked for the command line; since then, only for an empty line. No symbol or string tells the
 * two apart, so a trial run watches which pointers start-up puts in its argv.
 */
#include "shared/native/program_name.h"

#include <string.h>

#include "shared/guest_calls/semihosting.h"
#include "shared/native/native.h"

enum {
    MAX_TRIAL_INSTRUCTIONS = 100000000, /* enough to clear 16 MB of variables by bytes */
    SPLITTING_INSTRUCTIONS = 1000,      /* enough to split the trial's line, unoptimised */
};

static const char stand_in[] = "program-name";
static const char *const trial_words[] = {"1", "trial-word"};

static bool has_stand_in(const struct sc_program *program)
{
    for (size_t i = 0; i < program->segment_count; i++) {
        const struct sc_segment *segment = &program->segments[i];
        if (segment->file_bytes &&
            memmem(segment->bytes, segment->file_bytes, stand_in, sizeof stand_in))
            return true;
    }
    return false;
}

static bool read_guest(struct sc_native *trial, uint32_t address, void *bytes, size_t size)
{
    uint32_t refused;
    return sc_memory_read(&trial->machine.memory, address, bytes, size, &refused) == SC_ACCESS_OK;
}

/* `text` is no longer than the stand-in. */
static bool points_to(struct sc_native *trial, uint32_t address, const char *text)
{
    uint32_t pointer;
    char found[sizeof stand_in];
    size_t size = strlen(text) + 1;
    return sc_memory_unit_was_written(&trial->machine.memory, address) &&
           read_guest(trial, address, &pointer, sizeof pointer) && pointer &&
           read_guest(trial, pointer, found, size) && memcmp(found, text, size) == 0;
}

static bool has_variable_for(struct sc_native *trial, const char *text)
{
    for (size_t i = 0; i < trial->program->segment_count; i++) {
        const struct sc_segment *segment = &trial->program->segments[i];
        if (!segment->is_writable)
            continue;
        for (uint64_t at = (0U - segment->run_address) % 4; at < segment->memory_bytes; at += 4)
            if (points_to(trial, segment->run_address + (uint32_t)at, text))
                return true;
    }
    return false;
}

/* Stops before the call, whose number is where its result will be. */
static bool run_to_command_line(struct sc_native *trial)
{
    struct sc_machine *machine = &trial->machine;
    while (!sc_machine_has_stopped(machine)) {
        if (sc_machine_run(machine, UINT64_MAX) != SC_RUN_TRAP)
            continue;
        if (sc_machine_register(machine, SC_ROLE_CALL_RESULT) == SC_SYS_GET_CMDLINE)
            return true;
        machine->cpu.ops->serve_instruction(machine, trial->program);
    }
    return false;
}

/* Without clear signs the answer is no. */
static bool takes_name(const struct sc_program *program)
{
    const struct sc_machine_config config = {
        .max_instructions = MAX_TRIAL_INSTRUCTIONS,
        .args = trial_words,
        .arg_count = sizeof trial_words / sizeof *trial_words,
        .discards_file_changes = true,
    };
    struct sc_native trial;
    struct sc_failure failure;
    if (!has_stand_in(program) || sc_native_start(&trial, program, &config, NULL, &failure) < 0)
        return false;
    bool takes = run_to_command_line(&trial) && !has_variable_for(&trial, stand_in);
    if (takes) {
        sc_native_run(&trial, SPLITTING_INSTRUCTIONS);
        takes = has_variable_for(&trial, trial_words[1]) && !has_variable_for(&trial, stand_in);
    }
    sc_native_free(&trial);
    return takes;
}

void sc_program_name_settle(struct sc_program *program, enum sc_program_name setting)
{
    if (setting == SC_PROGRAM_NAME_AUTO && takes_name(program))
        setting = SC_PROGRAM_NAME_YES;
    program->start_flags = sc_start_flags_overrule(program->start_flags, setting);
}
