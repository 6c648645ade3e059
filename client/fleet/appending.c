#include "client/fleet/appending.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

int sc_write_all(int file, const sc_bytes *bytes)
{
    for (size_t done = 0; done < bytes->count;) {
        ssize_t count = write(file, bytes->items + done, bytes->count - done);
        if (count >= 0)
            done += (size_t)count;
        else if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = file, .events = POLLOUT}, 1, -1);
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

int sc_append_to_file(const char *path, const sc_bytes *bytes, bool *has_created)
{
    int file =
        open(path, O_WRONLY | O_CREAT | O_CLOEXEC | (*has_created ? O_APPEND : O_TRUNC), 0666);
    if (file < 0)
        return errno;
    *has_created = true;
    int error = sc_write_all(file, bytes);
    return close(file) < 0 && !error ? errno : error;
}
