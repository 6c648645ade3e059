#include "shared/cli/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "shared/cli/stop_signals.h"

/* The static functions return 0 or an errno value. */

enum {
    MOST_LINKS = 40,
    MOST_TEMPORARY_NAMES = 1000
};

struct destination {
    int descriptor; /* one that is open already, or -1 */
    bool exists;
    struct stat status;
    char path[PATH_MAX]; /* for a regular file, with links followed */
    int folder_length;   /* of `path`, through its last slash */
};

struct content {
    sc_output_writer *writer;
    const void *context;
};

/* Reopening these by name would cut short or replace a file that the shell redirected to. */
static int named_descriptor(const char *path)
{
    if (strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return STDOUT_FILENO;
    if (strcmp(path, "/dev/stderr") == 0)
        return STDERR_FILENO;
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        size_t length = strlen(folders[i]);
        if (strncmp(path, folders[i], length) != 0)
            continue;
        char *end;
        unsigned long number = strtoul(path + length, &end, 10);
        if (end != path + length && !*end && number <= INT_MAX)
            return (int)number;
    }
    return -1;
}

/* Unlike realpath, this also follows a link whose target does not exist yet. */
static int follow_links(struct destination *to)
{
    for (int depth = 0; depth < MOST_LINKS; depth++) {
        const char *slash = strrchr(to->path, '/');
        to->folder_length = slash ? (int)(slash + 1 - to->path) : 0;
        to->descriptor = named_descriptor(to->path);
        char target[PATH_MAX];
        ssize_t length = to->descriptor < 0 ? readlink(to->path, target, sizeof target - 1) : -1;
        if (length <= 0)
            return 0;
        target[length] = '\0';
        size_t kept = target[0] == '/' ? 0 : (size_t)to->folder_length;
        if (kept + (size_t)length >= sizeof to->path)
            return ENAMETOOLONG;
        memcpy(to->path + kept, target, (size_t)length + 1);
    }
    return ELOOP;
}

static bool is_replaced(const struct destination *to)
{
    return to->descriptor < 0 && (!to->exists || S_ISREG(to->status.st_mode));
}

static int find_destination(const char *path, struct destination *to)
{
    *to = (struct destination){0};
    if (snprintf(to->path, sizeof to->path, "%s", path) >= (int)sizeof to->path)
        return ENAMETOOLONG;
    int error = *path ? follow_links(to) : ENOENT;
    if (error)
        return error;
    if (to->descriptor >= 0)
        return fcntl(to->descriptor, F_GETFD) < 0 ? errno : 0;
    to->exists = stat(to->path, &to->status) == 0;
    if (!to->exists)
        return errno == ENOENT ? 0 : errno;
    if (S_ISDIR(to->status.st_mode))
        return EISDIR;
    return access(to->path, W_OK) < 0 ? errno : 0;
}

/* Returns a descriptor, or -1 with errno set. Unlike mkstemp, it lets the umask set the mode. */
static int create_temporary(const struct destination *to, char *name, size_t size)
{
    int descriptor = -1;
    for (int attempt = 0; attempt < MOST_TEMPORARY_NAMES; attempt++) {
        snprintf(name, size, "%.*s.softcache-%d-%d", to->folder_length, to->path, getpid(),
                 attempt);
        descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST)
            break;
    }
    return descriptor;
}

/* Closes the descriptor, which may be the -1 of a call that failed. */
static int fill(int descriptor, const struct content *content, bool synchronise)
{
    if (descriptor < 0)
        return errno;
    FILE *out = fdopen(descriptor, "w");
    if (!out) {
        int error = errno;
        close(descriptor);
        return error;
    }
    errno = 0;
    content->writer(out, content->context);
    int error = 0;
    if (fflush(out) != 0 || ferror(out) || (synchronise && fsync(descriptor) < 0))
        error = errno ? errno : EIO;
    if (fclose(out) != 0 && !error)
        error = errno;
    return error;
}

static int replace(const struct destination *to, const struct content *content)
{
    char temporary[PATH_MAX + 64];
    int descriptor = create_temporary(to, temporary, sizeof temporary);
    if (descriptor < 0)
        return errno;
    sc_stop_signals_set_unfinished(temporary);
    if (to->exists)
        (void)fchmod(descriptor, to->status.st_mode & 0777);
    int error = fill(descriptor, content, true);
    if (!error && rename(temporary, to->path) < 0)
        error = errno;
    if (error)
        unlink(temporary);
    sc_stop_signals_set_unfinished(NULL);
    return error;
}

static int deliver(const struct destination *to, const struct content *content)
{
    if (is_replaced(to))
        return replace(to, content);
    if (to->descriptor < 0)
        return fill(open(to->path, O_WRONLY | O_CLOEXEC), content, false);
    fflush(stdout);
    return fill(fcntl(to->descriptor, F_DUPFD_CLOEXEC, 0), content, false);
}

/* A closed pipe and a limit on file size raise signals that would end the program unexplained. */
static int deliver_without_signals(const struct destination *to, const struct content *content)
{
    sigset_t fatal, before;
    sigemptyset(&fatal);
    sigaddset(&fatal, SIGPIPE);
    sigaddset(&fatal, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &fatal, &before);
    int error = deliver(to, content);
    while (sigtimedwait(&fatal, NULL, &(struct timespec){0}) > 0)
        continue;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

static int explain(const char *path, int error, struct sc_failure *failure)
{
    return error ? sc_fail(failure, "cannot write %.500s: %s", path, strerror(error)) : 0;
}

static int try_temporary(const struct destination *to)
{
    char temporary[PATH_MAX + 64];
    int descriptor = create_temporary(to, temporary, sizeof temporary);
    if (descriptor < 0)
        return errno;
    close(descriptor);
    unlink(temporary);
    return 0;
}

int sc_output_check(const char *path, struct sc_failure *failure)
{
    if (!path)
        return 0;
    struct destination to;
    int error = find_destination(path, &to);
    sc_stop_signals_defer();
    if (!error && is_replaced(&to))
        error = try_temporary(&to);
    sc_stop_signals_resume();
    return explain(path, error, failure);
}

int sc_output_descriptor(const char *path)
{
    struct destination to;
    return find_destination(path, &to) == 0 ? to.descriptor : -1;
}

int sc_output_write(const char *path, sc_output_writer *writer, const void *context,
                    struct sc_failure *failure)
{
    struct destination to;
    int error = find_destination(path, &to);
    sc_stop_signals_defer();
    if (!error)
        error = deliver_without_signals(&to, &(struct content){writer, context});
    sc_stop_signals_resume();
    return explain(path, error, failure);
}

struct span {
    const void *bytes;
    size_t size_bytes;
};

static void write_span(FILE *out, const void *context)
{
    const struct span *span = context;
    if (span->size_bytes)
        fwrite(span->bytes, 1, span->size_bytes, out);
}

int sc_output_write_bytes(const char *path, const void *bytes, size_t size_bytes,
                          struct sc_failure *failure)
{
    return sc_output_write(path, write_span, &(struct span){bytes, size_bytes}, failure);
}
