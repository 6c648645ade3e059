#include "planner/plan/plan_file.h"

#include <errno.h>
#include <sodium.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "planner/plan/saved_plan.h"
#include "shared/cli/format.h"
#include "shared/cli/output_file.h"
#include "shared/cli/scheme_name.h"

#define MAGIC "softcache plan"
/* Field 1, with its length. */
#define OPENING "\x0a\x0e" MAGIC

enum {
    CHECKSUM_BYTES = 32,
    FILE_MAX_BYTES = 1 << 30,
    READ_BYTES = 1 << 16
};

static sc_bytes pack(const ProtobufCMessage *message)
{
    sc_bytes bytes = {0};
    protobuf_c_message_pack(message,
                            sc_bytes_extend(&bytes, protobuf_c_message_get_packed_size(message)));
    return bytes;
}

Sc__Saved__Content sc_plan_file_content(const struct sc_program *program, const char *scheme,
                                        enum sc_partition_kind kind, const sc_numbers *seeds)
{
    Sc__Saved__Content content = SC__SAVED__CONTENT__INIT;
    content.program_hash = (ProtobufCBinaryData){sizeof program->hash, (uint8_t *)program->hash};
    content.program_name = (ProtobufCBinaryData){strlen(program->name), (uint8_t *)program->name};
    content.scheme = (char *)scheme;
    content.partition = (char *)sc_partition_kind_names[kind];
    content.n_seeds = seeds->count;
    content.seeds = seeds->items;
    return content;
}

int sc_plan_file_write(const char *path, const struct sc_plan_set *set, struct sc_failure *failure)
{
    Sc__Saved__Content content =
        sc_plan_file_content(set->program, set->scheme, set->kind, set->seeds);
    content.n_plans = set->count;
    content.plans = sc_alloc(set->count, sizeof(Sc__Saved__Plan *));
    for (size_t i = 0; i < set->count; i++)
        content.plans[i] = sc_plan_save(set->plans[i], set->data_format);
    int status = sc_plan_file_write_content(path, &content, failure);
    for (size_t i = 0; i < set->count; i++)
        protobuf_c_message_free_unpacked(&content.plans[i]->base, NULL);
    free(content.plans);
    return status;
}

int sc_plan_file_write_content(const char *path, const Sc__Saved__Content *saved,
                               struct sc_failure *failure)
{
    sc_bytes content = pack(&saved->base);
    uint8_t checksum[CHECKSUM_BYTES];
    crypto_generichash(checksum, sizeof checksum, content.items, content.count, NULL, 0);
    Sc__Saved__File file = SC__SAVED__FILE__INIT;
    file.magic = MAGIC;
    file.version = SC_PLAN_FILE_VERSION;
    file.has_content = file.has_checksum = true;
    file.content = (ProtobufCBinaryData){content.count, content.items};
    file.checksum = (ProtobufCBinaryData){sizeof checksum, checksum};
    sc_bytes whole = pack(&file.base);
    int status = sc_output_write_bytes(path, whole.items, whole.count, failure);
    free(whole.items);
    free(content.items);
    return status;
}

static bool checksum_passes(const Sc__Saved__File *file)
{
    uint8_t checksum[CHECKSUM_BYTES];
    crypto_generichash(checksum, sizeof checksum, file->content.data, file->content.len, NULL, 0);
    return file->checksum.len == sizeof checksum &&
           !memcmp(checksum, file->checksum.data, sizeof checksum);
}

static Sc__Saved__Content *open_envelope(const uint8_t *bytes, size_t size,
                                         struct sc_failure *failure)
{
    if (!size || memcmp(bytes, OPENING, SC_MIN(size, sizeof OPENING - 1)) != 0) {
        sc_failure_set(failure,
                       size ? "is not a plan file, or is damaged" : "is empty or cut short");
        return NULL;
    }
    Sc__Saved__File *file = sc__saved__file__unpack(NULL, size, bytes);
    Sc__Saved__Content *content = NULL;
    if (file && file->version > SC_PLAN_FILE_VERSION)
        sc_failure_set(failure, "has format version %u, which is newer than this program's %d",
                       file->version, SC_PLAN_FILE_VERSION);
    else if (!file || !file->has_checksum || !file->has_content)
        sc_failure_set(failure, "is cut short or damaged");
    else if (!file->version || !checksum_passes(file))
        sc_failure_set(failure, "is damaged: its checksum is wrong");
    else if (!(content = sc__saved__content__unpack(NULL, file->content.len, file->content.data)))
        sc_failure_set(failure, "is damaged: its content cannot be read");
    if (file)
        sc__saved__file__free_unpacked(file, NULL);
    return content;
}

int sc_plan_file_check(const Sc__Saved__Content *content, const struct sc_program *program,
                       const struct sc_data_format *data_format, struct sc_failure *failure)
{
    if (content->program_hash.len != sizeof program->hash ||
        memcmp(content->program_hash.data, program->hash, sizeof program->hash) != 0) {
        ProtobufCBinaryData name = content->program_name;
        char *shown = sc_printable(
            sc_format("%.*s", (int)SC_MIN(name.len, 60), name.len ? (char *)name.data : "").text);
        sc_failure_set(failure, "was made for another program, or another build of it (%s)", shown);
        free(shown);
        return -1;
    }
    struct sc_scheme_name scheme;
    if (sc_parse_scheme_name(content->scheme, &scheme, failure) < 0 || !content->n_plans ||
        sc_partition_kind_named(content->partition) == SC_KIND_COUNT)
        return sc_fail(failure, "is damaged: it names no known scheme, partition kind or size");
    for (size_t i = 0; i < content->n_plans; i++) {
        struct sc_plan *plan = sc_plan_restore(content->plans[i], program, data_format);
        if (!plan)
            return sc_fail(failure, "is damaged: its plan for %u bytes does not fit the program",
                           content->plans[i]->cache_bytes);
        sc_plan_free(plan);
    }
    return 0;
}

Sc__Saved__Content *sc_plan_file_parse(const char *name, const uint8_t *bytes, size_t size,
                                       const struct sc_program *program,
                                       const struct sc_data_format *data_format,
                                       struct sc_failure *failure)
{
    Sc__Saved__Content *content = open_envelope(bytes, size, failure);
    if (content && sc_plan_file_check(content, program, data_format, failure) == 0)
        return content;
    if (content)
        sc__saved__content__free_unpacked(content, NULL);
    sc_failure_set(failure, "the plan file %s %s; make a new one with softcache-plan plan", name,
                   failure->message);
    return NULL;
}

static int read_bytes(const char *path, sc_bytes *bytes, struct sc_failure *failure)
{
    FILE *file = fopen(path, "rb");
    /* Reading stops early at something that is plainly no plan, which may be endless. */
    while (file && !feof(file) && !ferror(file) && bytes->count < FILE_MAX_BYTES &&
           (!bytes->count || !memcmp(bytes->items, OPENING, sizeof OPENING - 1))) {
        size_t got = fread(sc_bytes_extend(bytes, READ_BYTES), 1, READ_BYTES, file);
        bytes->count -= READ_BYTES - got;
    }
    int status = 0;
    if (!file || ferror(file))
        status = sc_fail(failure, "cannot read the plan file %s: %s", path, strerror(errno));
    if (file)
        fclose(file);
    return status;
}

Sc__Saved__Content *sc_plan_file_read(const char *path, const struct sc_program *program,
                                      const struct sc_data_format *data_format,
                                      struct sc_failure *failure)
{
    sc_bytes bytes = {0};
    Sc__Saved__Content *content = NULL;
    if (read_bytes(path, &bytes, failure) == 0)
        content = sc_plan_file_parse(path, bytes.items, bytes.count, program, data_format, failure);
    free(bytes.items);
    return content;
}

Sc__Saved__Content *sc_plan_file_read_unchecked(const char *path, struct sc_failure *failure)
{
    sc_bytes bytes = {0};
    Sc__Saved__Content *content = NULL;
    if (read_bytes(path, &bytes, failure) == 0) {
        content = open_envelope(bytes.items, bytes.count, failure);
        if (!content)
            sc_failure_set(failure, "%s %s", path, failure->message);
    }
    free(bytes.items);
    return content;
}
