#include "shared/machine/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "shared/machine/file_paths.h"

_Static_assert(ENAMETOOLONG == SC_ENAMETOOLONG && ENOSYS == SC_ENOSYS,
               "the host's error numbers go to the guest as they are");

enum {
    MAX_HANDLES = 256
};

struct sc_open_file {
    int fd;     /* negative in an unused entry */
    char *path; /* follows the guest's renames */
    bool is_removed;
    sc_names entries; /* of a folder, as it was when the guest began to read it */
};

static long or_errno(long result)
{
    return result < 0 ? -errno : result;
}

static struct sc_open_file *open_file_of(void *context, uint32_t file)
{
    return &((struct sc_files *)context)->open.items[file];
}

static int clean_path(struct sc_files *files, struct sc_guest_path path, char clean[PATH_MAX])
{
    const char *start = path.folder == SC_FOLDER_TOP       ? ""
                        : path.folder == SC_FOLDER_CURRENT ? files->current_folder
                                                           : files->open.items[path.folder].path;
    return sc_file_path_join(start, path.name, clean);
}

static int open_clean(struct sc_files *files, const char *path, int flags)
{
    return files->discards_changes ? sc_overlay_open(&files->overlay, path, flags)
                                   : sc_sandbox_open(&files->sandbox, path, flags);
}

static int describe(int fd, struct sc_file_status *status)
{
    struct stat found;
    if (fstat(fd, &found) < 0)
        return -errno;
    *status = (struct sc_file_status){.size = S_ISDIR(found.st_mode) ? 0 : found.st_size,
                                      .type = S_ISREG(found.st_mode)   ? SC_FILE_REGULAR
                                              : S_ISDIR(found.st_mode) ? SC_FILE_FOLDER
                                              : S_ISLNK(found.st_mode) ? SC_FILE_LINK
                                                                       : SC_FILE_OTHER};
    return 0;
}

static int host_flags(uint32_t flags)
{
    int access = !(flags & SC_OPEN_WRITE) ? O_RDONLY : flags & SC_OPEN_READ ? O_RDWR : O_WRONLY;
    return access | (flags & SC_OPEN_CREATE ? O_CREAT : 0) |
           (flags & SC_OPEN_EXCLUSIVE ? O_EXCL : 0) | (flags & SC_OPEN_TRUNCATE ? O_TRUNC : 0) |
           (flags & SC_OPEN_ONLY_FOLDER ? O_DIRECTORY : 0) |
           (flags & SC_OPEN_NO_LINK ? O_NOFOLLOW : 0);
}

/* The overlay has just copied the file, perhaps, and those who had it open must see the copy. */
static void follow_copy(struct sc_files *files, const char *path, int fd)
{
    for (size_t i = 0; i < files->open.count; i++) {
        const struct sc_open_file *open = &files->open.items[i];
        if (open->fd >= 0 && !open->is_removed && strcmp(open->path, path) == 0)
            dup3(fd, open->fd, O_CLOEXEC);
    }
}

static int32_t open_file(void *context, struct sc_guest_path path, uint32_t flags)
{
    struct sc_files *files = context;
    struct sc_file_status status = {0};
    char clean[PATH_MAX];
    int error = clean_path(files, path, clean);
    int fd = error ? error : open_clean(files, clean, host_flags(flags));
    if (fd < 0)
        return fd;
    if (!(flags & SC_OPEN_ALLOW_FOLDER) && !describe(fd, &status) &&
        status.type == SC_FILE_FOLDER) {
        close(fd);
        return -EISDIR;
    }
    if (files->discards_changes)
        follow_copy(files, clean, fd);
    size_t file = 0;
    while (file < files->open.count && files->open.items[file].fd >= 0)
        file++;
    if (file == files->open.count)
        SC_PUSH(files->open, (struct sc_open_file){0});
    files->open.items[file] = (struct sc_open_file){.fd = fd, .path = sc_copy_text(clean)};
    return (int32_t)file;
}

static void forget_entries(struct sc_open_file *open)
{
    for (size_t i = 0; i < open->entries.count; i++)
        free(open->entries.items[i]);
    free(open->entries.items);
    open->entries = (sc_names){0};
}

static int32_t close_file(void *context, uint32_t file)
{
    struct sc_open_file *open = open_file_of(context, file);
    long result = or_errno(close(open->fd));
    forget_entries(open);
    free(open->path);
    *open = (struct sc_open_file){.fd = -1};
    return (int32_t)result;
}

static long read_file(void *context, uint32_t file, long position, void *bytes, uint32_t size)
{
    return or_errno(pread(open_file_of(context, file)->fd, bytes, size, position));
}

static long write_file(void *context, uint32_t file, long position, const void *bytes,
                       uint32_t size)
{
    return or_errno(pwrite(open_file_of(context, file)->fd, bytes, size, position));
}

static int32_t resize_file(void *context, uint32_t file, long size)
{
    return (int32_t)or_errno(ftruncate(open_file_of(context, file)->fd, size));
}

static int32_t describe_file(void *context, uint32_t file, struct sc_file_status *status)
{
    return describe(open_file_of(context, file)->fd, status);
}

static int32_t describe_path(void *context, struct sc_guest_path path, bool follows_link,
                             struct sc_file_status *status)
{
    char clean[PATH_MAX];
    int error = clean_path(context, path, clean);
    int fd = error ? error : open_clean(context, clean, O_PATH | (follows_link ? 0 : O_NOFOLLOW));
    if (fd < 0)
        return fd;
    error = describe(fd, status);
    close(fd);
    return error;
}

static int32_t read_link(void *context, struct sc_guest_path path, char *target, uint32_t size)
{
    char clean[PATH_MAX];
    int error = clean_path(context, path, clean);
    int fd = error ? error : open_clean(context, clean, O_PATH | O_NOFOLLOW);
    if (fd < 0)
        return fd;
    long length = or_errno(readlinkat(fd, "", target, size));
    close(fd);
    return (int32_t)length;
}

static void mark_removed(struct sc_files *files, const char *path)
{
    for (size_t i = 0; i < files->open.count; i++) {
        struct sc_open_file *open = &files->open.items[i];
        open->is_removed |= open->fd >= 0 && strcmp(open->path, path) == 0;
    }
}

static int32_t remove_file(void *context, struct sc_guest_path path, bool is_folder)
{
    struct sc_files *files = context;
    char clean[PATH_MAX];
    int error = clean_path(files, path, clean);
    if (error || !clean[0])
        return error ? error : is_folder ? -EINVAL : -EISDIR;
    error = files->discards_changes ? sc_overlay_remove(&files->overlay, clean, is_folder)
                                    : sc_sandbox_remove(&files->sandbox, clean, is_folder);
    if (!error)
        mark_removed(files, clean);
    return error;
}

static int32_t rename_file(void *context, struct sc_guest_path from, struct sc_guest_path to)
{
    struct sc_files *files = context;
    char source[PATH_MAX], target[PATH_MAX];
    int error = clean_path(files, from, source);
    if (!error)
        error = clean_path(files, to, target);
    if (error || !source[0] || !target[0])
        return error ? error : -EBUSY;
    error = files->discards_changes ? sc_overlay_rename(&files->overlay, source, target)
                                    : sc_sandbox_rename(&files->sandbox, source, target);
    if (error || strcmp(source, target) == 0)
        return error;
    mark_removed(files, target);
    sc_file_path_move(&files->current_folder, source, target);
    for (size_t i = 0; i < files->open.count; i++) {
        if (files->open.items[i].fd >= 0)
            sc_file_path_move(&files->open.items[i].path, source, target);
    }
    return 0;
}

static int32_t make_folder(void *context, struct sc_guest_path path)
{
    struct sc_files *files = context;
    char clean[PATH_MAX];
    int error = clean_path(files, path, clean);
    if (error)
        return error;
    return files->discards_changes ? sc_overlay_make_folder(&files->overlay, clean)
                                   : sc_sandbox_make_folder(&files->sandbox, clean);
}

static int compare_names(const void *first, const void *second)
{
    return strcmp(*(char *const *)first, *(char *const *)second);
}

/* Sorted, so that every host gives the same order. */
static const char *read_folder(void *context, uint32_t file, long index,
                               struct sc_file_status *status)
{
    struct sc_files *files = context;
    struct sc_open_file *open = open_file_of(files, file);
    if (index == 0 || !open->entries.count) {
        forget_entries(open);
        sc_overlay_list(&files->overlay, open->path, &open->entries);
        SC_PUSH(open->entries, sc_copy_text("."));
        SC_PUSH(open->entries, sc_copy_text(".."));
        sc_sort(open->entries.items, open->entries.count, sizeof(char *), compare_names);
    }
    if ((size_t)index >= open->entries.count)
        return NULL;
    const char *name = open->entries.items[index];
    /* This stays for the top's parent, and for an entry that has gone since. */
    *status =
        (struct sc_file_status){.type = strcmp(name, "..") == 0 ? SC_FILE_FOLDER : SC_FILE_OTHER};
    describe_path(files, (struct sc_guest_path){(int32_t)file, name}, false, status);
    return name;
}

static int32_t enter_folder(void *context, struct sc_guest_path path)
{
    struct sc_files *files = context;
    char clean[PATH_MAX];
    int error = clean_path(files, path, clean);
    if (error)
        return error;
    free(files->current_folder);
    files->current_folder = sc_copy_text(clean);
    return 0;
}

static const char *name_folder(void *context)
{
    return ((struct sc_files *)context)->current_folder;
}

static void add_handles(void *context, uint32_t count)
{
    struct sc_handles *handles = &((struct sc_files *)context)->handles;
    handles->items = sc_resize(handles->items, count, sizeof *handles->items);
    while (handles->count < count)
        handles->items[handles->count++] = (struct sc_handle){0};
}

static uint32_t read_console(void *context, void *bytes, uint32_t size)
{
    const struct sc_console *console = &((struct sc_files *)context)->console;
    return console->read ? (uint32_t)console->read(console->context, bytes, size) : 0;
}

static void write_console(void *context, uint32_t stream, const void *bytes, uint32_t size)
{
    const struct sc_console *console = &((struct sc_files *)context)->console;
    if (console->write)
        console->write(console->context, (int)stream, bytes, size);
}

static const struct sc_file_ops host_files = {
    .open_file = open_file,
    .close_file = close_file,
    .read_file = read_file,
    .write_file = write_file,
    .resize_file = resize_file,
    .describe_file = describe_file,
    .describe_path = describe_path,
    .remove_file = remove_file,
    .rename_file = rename_file,
    .read_console = read_console,
    .write_console = write_console,
    .make_folder = make_folder,
    .read_folder = read_folder,
    .enter_folder = enter_folder,
    .name_folder = name_folder,
    .read_link = read_link,
    .add_handles = add_handles,
};

void sc_files_init(struct sc_files *files, struct sc_console console, const char *dir,
                   bool discards_changes)
{
    *files = (struct sc_files){.console = console,
                               .overlay = {.sandbox = &files->sandbox},
                               .discards_changes = discards_changes,
                               .current_folder = sc_copy_text(""),
                               .handles = {&host_files, files, .limit = MAX_HANDLES}};
    sc_sandbox_init(&files->sandbox, dir);
    sc_handles_start(&files->handles);
}

void sc_files_free(struct sc_files *files)
{
    for (uint32_t handle = 0; handle < files->handles.count; handle++)
        sc_handles_close(&files->handles, handle);
    free(files->handles.items);
    free(files->open.items);
    free(files->current_folder);
    sc_overlay_free(&files->overlay);
    sc_sandbox_free(&files->sandbox);
    *files = (struct sc_files){0};
}
