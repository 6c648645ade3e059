#include "client/fleet/private_server.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <uv.h>

#include "shared/base/alloc.h"

#define SERVER_NAME "softcache-server"
#define READY_PREFIX "listening on "

enum {
    STOP_GRACE_MS = 1000
};

/* Beside the client, as installed; else as in the build tree; else a name to look for on PATH. */
static void find_server(char path[PATH_MAX])
{
    static const char *const places[] = {"", "../server/"};
    char client[PATH_MAX];
    size_t length = sizeof client;
    const char *slash = uv_exepath(client, &length) == 0 ? strrchr(client, '/') : NULL;
    for (size_t i = 0; slash && i < SC_COUNT(places); i++) {
        snprintf(path, PATH_MAX, "%.*s/%s" SERVER_NAME, (int)(slash - client), client, places[i]);
        if (access(path, X_OK) == 0)
            return;
    }
    snprintf(path, PATH_MAX, SERVER_NAME);
}

static struct sc_words command_line(const char *program, const struct sc_words *options)
{
    char path[PATH_MAX];
    find_server(path);
    struct sc_words words = {0};
    sc_words_add(&words, path);
    sc_words_add(&words, program);
    sc_words_add(&words, "--listen=127.0.0.1:0");
    sc_words_add(&words, "--quiet");
    for (size_t i = 0; i < options->count; i++)
        sc_words_add(&words, options->items[i]);
    return words;
}

/* uv_spawn cannot set a parent-death signal, and nothing else survives a SIGKILL of the client. */
static _Noreturn void become_server(char *const *arguments, int output, pid_t client)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != client)
        _exit(SC_EXIT_FAILURE);
    /* Ctrl-C reaches the whole process group, but the client decides when its server ends. */
    signal(SIGTTOU, SIG_IGN);
    setpgid(0, 0);
    dup2(output, STDOUT_FILENO);
    execvp(arguments[0], arguments);
    fprintf(stderr,
            "softcache-client: cannot start " SERVER_NAME
            ": %s; install it beside the client or on PATH\n",
            strerror(errno));
    _exit(SC_EXIT_FAILURE);
}

/* Returns false if the pipe closed first. */
static bool read_line(int pipe, char *line, size_t size)
{
    size_t length = 0;
    while (length + 1 < size) {
        ssize_t count = read(pipe, &line[length], 1);
        if (count < 0 && errno == EINTR)
            continue;
        if (count <= 0)
            return false;
        if (line[length] == '\n')
            break;
        length++;
    }
    line[length] = 0;
    return true;
}

static int reap(struct sc_private_server *server)
{
    int status = 0;
    while (waitpid(server->pid, &status, 0) < 0 && errno == EINTR)
        continue;
    close(server->output);
    server->pid = 0;
    return status;
}

static void describe_end(int status, struct sc_failure *failure)
{
    if (WIFSIGNALED(status))
        sc_failure_set(failure, "the private server was ended by signal %d (%s)", WTERMSIG(status),
                       strsignal(WTERMSIG(status)));
    else
        sc_failure_set(failure, "the private server ended with status %d", WEXITSTATUS(status));
}

static int await_ready(struct sc_private_server *server, struct sc_failure *failure)
{
    char line[128];
    if (!read_line(server->output, line, sizeof line)) {
        int status = reap(server);
        int code = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
        failure->message[0] = 0;
        if (code == SC_EXIT_USAGE || code == SC_EXIT_FAILURE)
            return code;
        describe_end(status, failure);
        return SC_EXIT_FAILURE;
    }
    size_t prefix_length = strlen(READY_PREFIX);
    if (strncmp(line, READY_PREFIX, prefix_length) == 0 &&
        sc_parse_host_port(line + prefix_length, &server->address, failure) == 0)
        return 0;
    sc_private_server_stop(server);
    sc_failure_set(failure, "the private server did not say where it listens");
    return SC_EXIT_FAILURE;
}

int sc_private_server_start(struct sc_private_server *server, const char *program,
                            const struct sc_words *options, struct sc_failure *failure)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) < 0) {
        sc_failure_set(failure, "cannot start " SERVER_NAME ": %s", strerror(errno));
        return SC_EXIT_FAILURE;
    }
    struct sc_words arguments = command_line(program, options);
    pid_t client = getpid();
    pid_t child = fork();
    if (child == 0)
        become_server(arguments.items, ends[1], client);
    if (child < 0) {
        sc_failure_set(failure, "cannot start " SERVER_NAME ": %s", strerror(errno));
        close(ends[0]);
    }
    close(ends[1]);
    sc_words_free(&arguments);
    if (child < 0)
        return SC_EXIT_FAILURE;
    *server = (struct sc_private_server){.pid = child, .output = ends[0]};
    return await_ready(server, failure);
}

static bool has_ended(const struct sc_private_server *server, int patience_ms)
{
    struct pollfd hang_up = {.fd = server->output};
    return poll(&hang_up, 1, patience_ms) > 0;
}

int sc_private_server_check(struct sc_private_server *server, struct sc_failure *failure)
{
    if (!server->pid || !has_ended(server, 0))
        return 0;
    describe_end(reap(server), failure);
    return -1;
}

void sc_private_server_stop(struct sc_private_server *server)
{
    if (!server->pid)
        return;
    kill(server->pid, SIGTERM);
    if (!has_ended(server, STOP_GRACE_MS))
        kill(server->pid, SIGKILL);
    reap(server);
}
