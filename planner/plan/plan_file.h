/* Plan files: the envelope, with its version, its checksum and the program that it is for. */
#ifndef SC_PLAN_PLAN_FILE_H
#define SC_PLAN_PLAN_FILE_H

#include "planner/plan/data_format.h"
#include "planner/plan/plan.h"
#include "proto/plan.pb-c.h"

enum {
    SC_PLAN_FILE_VERSION = 2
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

/* The same in two steps, for plans in their saved form. The content borrows, and has no plans yet.
 */
Sc__Saved__Content sc_plan_file_content(const struct sc_program *program, const char *scheme,
                                        enum sc_partition_kind kind, const sc_numbers *seeds);
int sc_plan_file_write_content(const char *path, const Sc__Saved__Content *saved,
                               struct sc_failure *failure);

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

/* The same in two steps: the envelope, and the content. The second's reason lacks a subject. */
Sc__Saved__Content *sc_plan_file_read_unchecked(const char *path, struct sc_failure *failure);
int sc_plan_file_check(const Sc__Saved__Content *content, const struct sc_program *program,
                       const struct sc_data_format *data_format, struct sc_failure *failure);

#endif
