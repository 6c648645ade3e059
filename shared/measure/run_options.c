#include "shared/measure/run_options.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "shared/cli/command_files.h"
#include "shared/cli/unused_options.h"

#define FASTEST_CPU_HZ UINT64_C(100000000000)
#define ADDRESS_SPACE_BYTES (UINT64_C(1) << 32)

static int read_link(const struct sc_option *option, const char *text, void *field,
                     struct sc_failure *failure)
{
    (void)option;
    return sc_link_parse(text, field, failure);
}

static int read_sensor(const struct sc_option *option, const char *text, void *field,
                       struct sc_failure *failure)
{
    (void)option;
    struct sc_run_options *options = field;
    const char *equals = strchr(text, '=');
    char number[64];
    uint64_t address;
    snprintf(number, sizeof number, "%.*s", (int)strcspn(text, "="), text);
    if (!equals || !equals[1] || sc_parse_count(number, &address, failure) < 0 ||
        address >= ADDRESS_SPACE_BYTES)
        return sc_fail(failure,
                       "'%.100s' is not ADDRESS=FILE with a 32-bit address; write for example "
                       "0x40000000=samples.txt",
                       text);
    for (size_t i = 0; i < options->sensors.count; i++)
        if (options->sensors.items[i].address == address)
            return sc_fail(failure, "%s has a sensor already; give each its own address", number);
    SC_PUSH(options->sensors, (struct sc_sensor_option){(uint32_t)address, equals + 1});
    return 0;
}

static int read_program_name(const struct sc_option *option, const char *text, void *field,
                             struct sc_failure *failure)
{
    (void)option;
    static const char *const words[] = {[SC_PROGRAM_NAME_AUTO] = "auto",
                                        [SC_PROGRAM_NAME_YES] = "yes",
                                        [SC_PROGRAM_NAME_NO] = "no"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strcasecmp(text, words[i]) == 0) {
            *(enum sc_program_name *)field = (enum sc_program_name)i;
            return 0;
        }
    }
    return sc_fail(failure, "'%.100s' is no choice; write auto, yes or no", text);
}

static void list_sensor_files(const struct sc_option *option, const void *field,
                              struct sc_command_files *files)
{
    const struct sc_run_options *options = field;
    for (size_t i = 0; i < options->sensors.count; i++)
        sc_command_files_add_pattern(files, option, options->sensors.items[i].path, SC_FILE_READ);
}

#define FIELD(name) .offset = offsetof(struct sc_run_options, name)

static const struct sc_option table[] = {
    {"link", "NAME|RATE,RTT",
     "paper (default), 802.15.4, ble, nb-iot, lora, uart, none, or for example 9600bps,150ms",
     read_link, FIELD(link)},
    {"cpu", "HZ", "the device's clock, at one instruction a cycle (default 66MHz)", sc_option_hertz,
     FIELD(cpu_hz), .least = 1, .most = FASTEST_CPU_HZ},
    {"ram", "SIZE", "the most data memory that a guest may use (default 64M)", sc_option_size,
     FIELD(ram_bytes), .least = 64, .most = ADDRESS_SPACE_BYTES},
    {"dir", "DIR", "the only folder whose files a guest may open (default: the current one)",
     sc_option_text, FIELD(dir), .list_files = sc_option_no_files},
    {"sensor", "ADDRESS=FILE", "each load from ADDRESS gives the file's next number; repeatable",
     .read = read_sensor, .is_repeatable = true, .list_files = list_sensor_files},
    {"program-name", "auto|yes|no",
     "whether a semihosting guest's command line starts with its name (default auto)",
     read_program_name, FIELD(program_name)},
    {"duration", "TIME", "stop a guest after this much virtual time, such as 24h", sc_option_time,
     FIELD(duration_ns), .least = 1},
    {"max-instructions", "N", "stop a guest after this many instructions", sc_option_count,
     FIELD(max_instructions), .least = 1},
    {0},
};

struct sc_option_group sc_run_group(struct sc_run_options *options)
{
    *options = (struct sc_run_options){
        .link = sc_link_default(),
        .cpu_hz = 66000000,
        .dir = ".",
        .ram_bytes = 64 << 20,
    };
    return (struct sc_option_group){"The device and its link", table, options, &options->given};
}

void sc_run_options_warn_unused(const struct sc_planning_options *planning, bool is_server,
                                struct sc_arguments *arguments)
{
    if (!sc_planning_own_needs(planning).link)
        sc_warn_unused(arguments, "link",
                       planning->plan_path ? "with --plan, whose plans are made already"
                                           : "on the plans of this scheme");
    if (planning->training.count)
        return;
    const char *reason = "without --train, as no guest runs here";
    sc_warn_unused(arguments, "cpu,dir,sensor,duration,max-instructions", reason);
    if (!is_server)
        sc_warn_unused(arguments, "ram,program-name", reason);
}

void sc_run_options_free(struct sc_run_options *options)
{
    free(options->sensors.items);
    sc_words_free(&options->given);
    *options = (struct sc_run_options){0};
}
