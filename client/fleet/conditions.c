#include "client/fleet/conditions.h"

#include <inttypes.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "shared/cli/format.h"

enum {
    DIGEST_BYTES = 16,
    READ_BYTES = 16384
};

struct digest {
    crypto_generichash_state state;
    bool is_unknown;
};

static void start(struct digest *digest)
{
    crypto_generichash_init(&digest->state, NULL, 0, DIGEST_BYTES);
    digest->is_unknown = false;
}

/* Numbers go in as text, which is the same on every host. */
static void add_text(struct digest *digest, const char *text)
{
    crypto_generichash_update(&digest->state, (const uint8_t *)text, strlen(text) + 1);
}

static void add_number(struct digest *digest, uint64_t number)
{
    add_text(digest, sc_format("%" PRIu64, number).text);
}

static void add_words(struct digest *digest, const struct sc_words *words)
{
    add_number(digest, words->count);
    for (size_t i = 0; i < words->count; i++)
        add_text(digest, words->items[i]);
}

/* Reading a pipe would take its bytes from the run. */
static void add_file(struct digest *digest, const char *path)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file) {
        digest->is_unknown = true;
        return;
    }
    add_number(digest, (uint64_t)status.st_size);
    uint8_t bytes[READ_BYTES];
    for (size_t count = sizeof bytes; count == sizeof bytes;) {
        count = fread(bytes, 1, sizeof bytes, file);
        crypto_generichash_update(&digest->state, bytes, count);
    }
    digest->is_unknown |= ferror(file) != 0;
    fclose(file);
}

/* Leaves the digest ready for the next condition. */
static void report_digest(struct sc_run_report *report, const char *name, struct digest *digest)
{
    uint8_t hash[DIGEST_BYTES];
    char text[2 * DIGEST_BYTES + 1];
    crypto_generichash_final(&digest->state, hash, sizeof hash);
    if (!digest->is_unknown)
        sc_run_report_add_condition(report, name,
                                    sodium_bin2hex(text, sizeof text, hash, sizeof hash));
    start(digest);
}

static void report_number(struct sc_run_report *report, const char *name, uint64_t number)
{
    sc_run_report_add_condition(report, name, sc_format("%" PRIu64, number).text);
}

static void report_training(const struct sc_planning_options *planning, struct digest *digest,
                            struct sc_run_report *report)
{
    for (size_t i = 0; i < planning->training.count; i++) {
        const struct sc_train_option *run = &planning->training.items[i];
        add_words(digest, &run->arguments);
        if (!run->stdin_path)
            add_number(digest, 0);
        else if (strcmp(run->stdin_path, "-") == 0)
            digest->is_unknown = true;
        else
            add_file(digest, run->stdin_path);
    }
    report_digest(report, "--train", digest);
}

/* An option that the scheme does not use makes no difference. */
static void report_planning(const struct sc_planning_options *planning, struct digest *digest,
                            struct sc_run_report *report)
{
    struct sc_planning_needs needs = sc_planning_own_needs(planning);
    if (planning->plan_path)
        add_file(digest, planning->plan_path);
    report_digest(report, "--plan", digest);
    report_training(planning, digest, report);
    add_words(digest, &planning->pins);
    report_digest(report, "--pin", digest);
    for (size_t i = 0; needs.shares && i < planning->share_count; i++)
        add_number(digest, planning->shares[i]);
    report_digest(report, "--sub-buffers", digest);
    for (size_t i = 0; needs.ratios && i < planning->ratio_count; i++)
        add_text(digest, sc_format("%.17g", planning->ratios[i]).text);
    report_digest(report, "--ratios", digest);
    if (needs.miss_window) {
        report_number(report, "--window", planning->window);
        report_number(report, "--threshold", planning->threshold);
    }
    if (needs.second_level) {
        report_number(report, "--l2", planning->l2_bytes);
        report_number(report, "--l2-max", SC_MAX(planning->l2_bytes, planning->l2_max_bytes));
        report_number(report, "--l2-cycles", planning->l2_cycles);
    }
}

static void add_samples(struct digest *digest, const struct sc_samples *samples)
{
    for (size_t i = 0; i < samples->count; i++)
        add_number(digest, samples->values[i]);
}

/* With {id}, shards have nothing in common but the files of the whole fleet. */
static void add_files_of_fleet(struct digest *digest, const char *pattern, uint64_t devices)
{
    for (uint32_t id = 0; id < devices && !digest->is_unknown; id++) {
        char *path = sc_expand_id(pattern, id);
        add_file(digest, path);
        free(path);
    }
}

static int by_value(const void *left, const void *right)
{
    return SC_ORDER(*(const uint32_t *)left, *(const uint32_t *)right);
}

static void report_sensors(const struct sc_settings *settings, const struct sc_inputs *inputs,
                           struct digest *digest, struct sc_run_report *report)
{
    size_t count = settings->run.sensors.count;
    uint32_t *addresses = sc_alloc(count, sizeof *addresses);
    for (size_t i = 0; i < count; i++) {
        const struct sc_sensor_option *sensor = &settings->run.sensors.items[i];
        addresses[i] = sensor->address;
        if (strstr(sensor->path, "{id}"))
            add_files_of_fleet(digest, sensor->path, settings->devices);
        else
            add_samples(digest, inputs->sensors.items[i].items);
        report_digest(report, sc_format("--sensor 0x%08x", sensor->address).text, digest);
    }
    sc_sort(addresses, count, sizeof *addresses, by_value);
    for (size_t i = 0; i < count; i++)
        add_number(digest, addresses[i]);
    report_digest(report, "--sensor", digest);
    free(addresses);
}

static void report_devices(const struct sc_settings *settings, struct digest *digest,
                           struct sc_run_report *report)
{
    report_number(report, "--devices", settings->devices);
    for (size_t i = 0; i < settings->caches.count; i++)
        add_number(digest, settings->caches.items[i]);
    report_digest(report, "--cache", digest);
    report_number(report, "--dcache", settings->data.dcache_bytes);
    report_number(report, "--scache", settings->data.scache_bytes);
    report_number(report, "--dcache-for", settings->data.holds_constants_only);
    report_number(report, "--program-name", settings->run.program_name);
    report_number(report, "--ram", settings->run.ram_bytes);
    report_number(report, "--duration", settings->run.duration_ns);
    report_number(report, "--max-instructions", settings->run.max_instructions);
    /* Any key costs the same bytes, and nothing of it may reach a report. */
    report_number(report, "--key-file", settings->key_path && !settings->native);
    add_words(digest, &settings->arguments.guest);
    report_digest(report, "list of guest arguments", digest);
}

void sc_conditions_report(const struct sc_settings *settings, const struct sc_inputs *inputs,
                          struct sc_run_report *report)
{
    struct digest digest;
    start(&digest);
    if (settings->program_path) {
        add_file(&digest, settings->program_path);
        report_digest(report, "program", &digest);
    }
    if (settings->program_path && !settings->native)
        report_planning(&settings->planning, &digest, report);
    report_devices(settings, &digest, report);
    report_sensors(settings, inputs, &digest, report);
}
