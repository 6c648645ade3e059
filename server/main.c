/* softcache-server: serves one program to many devices. */
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "server/address.h"
#include "server/learning.h"
#include "server/server.h"
#include "server/settings.h"
#include "server/streams.h"
#include "shared/native/program_name.h"

/* Training may take minutes, and leaves nothing to finish. */
static void exit_at_once(int number)
{
    (void)number;
    _exit(0);
}

static struct sc_streams *streams;

static void announce_address(const char *what, const uv_tcp_t *listener)
{
    char line[256];
    snprintf(line, sizeof line, "%s on %s\n", what, sc_address_local(listener).text);
    sc_outlet_keep(&streams->out, line);
}

static void announce(const struct sc_server *server, bool has_metrics)
{
    sc_streams_end_start_up();
    announce_address("listening", &server->listener);
    if (has_metrics)
        announce_address("metrics", &server->http.listener);
}

static int exit_status(int status, const struct sc_failure *failure)
{
    if (status == 0)
        return 0;
    char line[sizeof failure->message + 32];
    snprintf(line, sizeof line, "softcache-server: %s\n", failure->message);
    sc_outlet_keep(&streams->errors, line);
    return SC_EXIT_FAILURE;
}

/* The one way out after a signal. Every connection is gone; the plans are still there. */
static int shut_down(struct sc_server *server, const char *learn_path, struct sc_failure *failure)
{
    sc_log(&server->log, "stopped after %s misses",
           sc_format_count((double)server->backend.counters.misses).text);
    int status = learn_path ? sc_learning_write(&server->backend.plans, learn_path, failure) : 0;
    /* A thread that plans cannot be interrupted, and exit() would wait for it. */
    if (sc_server_is_planning(server)) {
        status = exit_status(status, failure);
        sc_streams_drain();
        _exit(status);
    }
    return status;
}

static int serve(const struct sc_server_settings *settings, uv_loop_t *loop,
                 const struct sc_program *program, const uint8_t *key, struct sc_failure *failure)
{
    bool has_metrics = *settings->metrics.host;
    struct sc_planner *planner = NULL;
    struct sc_log warnings = {.out = &streams->errors, .keeps_lines = true};
    struct sc_server *server = sc_alloc(1, sizeof *server);
    sc_server_init(server, loop, &streams->errors, settings->is_quiet);

    /* The addresses come first, so that a port in use is not found only after long training. */
    int status = sc_server_listen(server, &settings->listen_address,
                                  has_metrics ? &settings->metrics_address : NULL, failure);
    if (status == 0)
        status = sc_planner_open(&planner, program, &settings->planning, &settings->run, failure);
    if (status == 0 && settings->learn_path)
        status = sc_learning_check(planner, settings->learn_path, &warnings, failure);
    if (status == 0) {
        sc_server_offer(server, planner, key);
        sc_server_limit_store(server, sc_server_store_limits(settings));
        server->backend.plans.learns = settings->learn_path;
        server->backend.plans.exact_sizes = settings->exact_sizes;
        announce(server, has_metrics);
        sc_server_run(server);
        status = shut_down(server, settings->learn_path, failure);
    }
    sc_server_close(server);
    free(server);
    sc_planner_close(planner);
    return status;
}

static int load_and_serve(const struct sc_server_settings *settings, uv_loop_t *loop,
                          struct sc_failure *failure)
{
    uint8_t key[SC_KEY_BYTES];
    struct sc_program program;
    if (settings->key_path && sc_auth_read_key(settings->key_path, key, failure) < 0)
        return -1;
    if (sc_program_load(&program, settings->program_path, failure) < 0)
        return -1;
    sc_program_name_settle(&program, settings->run.program_name);
    int status = serve(settings, loop, &program, settings->key_path ? key : NULL, failure);
    sc_program_free(&program);
    return status;
}

int main(int argc, char **argv)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGTERM, exit_at_once);
    signal(SIGINT, exit_at_once);
    streams = sc_streams_open();

    uv_loop_t loop;
    int error = uv_loop_init(&loop);
    if (error) {
        fprintf(stderr, "softcache-server: cannot start: %s\n", uv_strerror(error));
        return SC_EXIT_FAILURE;
    }
    struct sc_server_settings settings;
    struct sc_failure failure;
    sc_server_settings_read(&settings, &loop, argc, argv);
    int status = exit_status(load_and_serve(&settings, &loop, &failure), &failure);
    sc_server_settings_free(&settings);
    uv_loop_close(&loop);
    return status;
}
