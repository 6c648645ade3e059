#include "client/fleet/loop.h"

#include <stdlib.h>

#include "client/fleet/terminal.h"
#include "shared/base/failure.h"

void sc_loop_init(uv_loop_t *loop, void *owner)
{
    int error = uv_loop_init(loop);
    if (error) {
        sc_terminal_note("cannot make an event loop: %s", uv_strerror(error));
        exit(SC_EXIT_FAILURE);
    }
    loop->data = owner;
}

static void close_handle(uv_handle_t *handle, void *unused)
{
    (void)unused;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

void sc_loop_close(uv_loop_t *loop)
{
    uv_walk(loop, close_handle, NULL);
    uv_run(loop, UV_RUN_DEFAULT);
    uv_loop_close(loop);
}
