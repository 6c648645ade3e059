/* Plan files: the envelope, with its version, its checksum and the program that it is for. */
#ifndef SC_PLAN_PLAN_FILE_H
#define SC_PLAN_PLAN_FILE_H

#include "planner/plan/data_format.h"
#include "planner/plan/plan.h"
#include "proto/plan.pb-c.h"

enum {
    SC_PLAN_FILE_VERSION = 1
};

struct sc_plan_set {
    const struct sc_program *program;
    const char *scheme;
    enum sc_partition_kind kind;
    const sc_numbers *seeds;
    struct sc_plan *const *plans;
    size_t count;
    const struct sc_data_format *data_format;
};

/* Writes the file whole or not at all. */
int sc_plan_file_write(const char *path, const struct sc_plan_set *set, struct sc_failure *failure);

/*
 * Checks a file's content and every plan in it. `name` is for messages. Free the result with
 * sc__saved__content__free_unpacked(). Returns NULL with the reason for a refusal.
 */
Sc__Saved__Content *sc_plan_file_parse(const char *name, const uint8_t *bytes, size_t size,
                                       const struct sc_program *program,
                                       const struct sc_data_format *data_format,
                                       struct sc_failure *failure);

/* The same for a file. */
Sc__Saved__Content *sc_plan_file_read(const char *path, const struct sc_program *program,
                                      const struct sc_data_format *data_format,
                                      struct sc_failure *failure);

#endif
