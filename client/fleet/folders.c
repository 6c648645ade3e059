#include "client/fleet/folders.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/base/alloc.h"

int sc_prepare_folder(const char *option, const char *path, struct sc_failure *failure)
{
    char *parent = sc_copy_text(path);
    for (char *slash = parent; (slash = strchr(slash + 1, '/'));) {
        *slash = 0;
        mkdir(parent, 0777);
        *slash = '/';
    }
    free(parent);
    struct stat status;
    if ((mkdir(path, 0777) == 0 || errno == EEXIST) && stat(path, &status) == 0) {
        errno = ENOTDIR;
        if (S_ISDIR(status.st_mode) && access(path, W_OK | X_OK) == 0)
            return 0;
    }
    return sc_fail(failure, "%s: cannot write to %s: %s", option, path, strerror(errno));
}
