/* Runs a guest natively, for the comparison with QEMU: run_guest PROGRAM.elf [GUEST_ARG...] */
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "shared/native/native.h"

static void write_console(void *context, int stream, const void *bytes, size_t size)
{
    (void)context;
    fwrite(bytes, 1, size, stream == SC_STDERR ? stderr : stdout);
}

static size_t read_console(void *context, void *bytes, size_t size)
{
    (void)context;
    return fread(bytes, 1, size, stdin);
}

static void warn(void *context, const char *message)
{
    (void)context;
    fprintf(stderr, "warning: %s\n", message);
}

static int run(const struct sc_program *program, const struct sc_machine_config *config)
{
    struct sc_native native;
    struct sc_failure text;
    if (sc_native_start(&native, program, config, NULL, &text) < 0) {
        fprintf(stderr, "%s\n", text.message);
        return SC_EXIT_FAILURE;
    }
    sc_native_finish(&native);
    const struct sc_guest_stop *stop = &native.machine.stop;
    int status = stop->reason == SC_GUEST_FAULT ? SC_EXIT_FAILURE : stop->exit_status;
    sc_native_describe_stop(&native, &text);
    fprintf(stderr, "%s after %" PRIu64 " instructions\n", text.message,
            native.machine.cpu.instructions);
    sc_native_free(&native);
    return status;
}

int main(int argc, char **argv)
{
    if (argc < 2)
        return SC_EXIT_USAGE;
    struct sc_program program;
    struct sc_failure failure;
    if (sc_program_load(&program, argv[1], &failure) < 0) {
        fprintf(stderr, "%s\n", failure.message);
        return SC_EXIT_FAILURE;
    }
    struct sc_machine_config config = {
        .args = (const char *const *)argv + 2,
        .arg_count = (size_t)argc - 2,
        .console = {NULL, write_console, read_console, warn},
    };
    int status = run(&program, &config);
    sc_program_free(&program);
    return status;
}
