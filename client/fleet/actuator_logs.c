#include "client/fleet/actuator_logs.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "client/fleet/appending.h"
#include "shared/cli/format.h"
#include "shared/cli/output_file.h"

enum {
    BUFFERED_BYTES = 4096
};

struct sc_actuator_log {
    struct sc_actuator_logs *owner;
    char *path;
    sc_bytes unwritten;
    bool has_created_file;
};

int sc_actuator_logs_check(const struct sc_settings *settings, struct sc_failure *failure)
{
    for (size_t i = 0; i < settings->run.actuators.count; i++) {
        for (uint32_t index = 0; index < sc_settings_device_count(settings); index++) {
            char *path = sc_expand_id(settings->run.actuators.items[i].path,
                                      sc_settings_device_id(settings, index));
            int status = sc_output_check(path, failure);
            free(path);
            if (status < 0)
                return sc_fail(failure, "--actuator: %s", failure->message);
        }
    }
    return 0;
}

static void flush(struct sc_actuator_log *log)
{
    int stream = sc_output_descriptor(log->path);
    int error = stream >= 0 ? sc_write_all(stream, &log->unwritten)
                            : sc_append_to_file(log->path, &log->unwritten, &log->has_created_file);
    if (error && !log->owner->failure) {
        struct sc_failure failure;
        sc_failure_set(&failure, "--actuator: cannot write %s: %s", log->path, strerror(error));
        log->owner->failure = sc_copy_text(failure.message);
    }
    free(log->unwritten.items);
    log->unwritten = (sc_bytes){0};
}

static void append(struct sc_actuator_log *log, const char *row)
{
    sc_bytes_append(&log->unwritten, row, strlen(row));
    if (log->unwritten.count >= BUFFERED_BYTES)
        flush(log);
}

static void record(void *log, sc_picoseconds time, uint32_t value)
{
    append(log,
           sc_format("%" PRIu64 ".%09" PRIu64 ",%" PRIu32 "\n", (uint64_t)(time / SC_PS_PER_SECOND),
                     (uint64_t)(time % SC_PS_PER_SECOND / SC_PS_PER_NS), value)
               .text);
}

void sc_actuator_logs_open(struct sc_actuator_logs *logs, const struct sc_run_options *run,
                           uint32_t id)
{
    *logs = (struct sc_actuator_logs){.count = run->actuators.count};
    if (!logs->count)
        return;
    logs->actuators = sc_alloc(logs->count, sizeof *logs->actuators);
    logs->logs = sc_alloc(logs->count, sizeof *logs->logs);
    for (size_t i = 0; i < logs->count; i++) {
        const struct sc_actuator_option *option = &run->actuators.items[i];
        logs->logs[i] = (struct sc_actuator_log){logs, .path = sc_expand_id(option->path, id)};
        logs->actuators[i] = (struct sc_actuator){option->address, record, &logs->logs[i]};
        append(&logs->logs[i], "time_s,value\n");
    }
}

void sc_actuator_logs_flush(struct sc_actuator_logs *logs)
{
    for (size_t i = 0; i < logs->count; i++) {
        if (logs->logs[i].unwritten.count)
            flush(&logs->logs[i]);
    }
}

void sc_actuator_logs_free(struct sc_actuator_logs *logs)
{
    for (size_t i = 0; i < logs->count; i++) {
        free(logs->logs[i].path);
        free(logs->logs[i].unwritten.items);
    }
    free(logs->logs);
    free(logs->actuators);
    free(logs->failure);
    *logs = (struct sc_actuator_logs){0};
}
