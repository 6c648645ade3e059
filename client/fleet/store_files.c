#include "client/fleet/store_files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "client/device/store/store_board.h"
#include "client/fleet/terminal.h"
#include "proto/image_file.h"
#include "shared/cli/output_file.h"

enum {
    PIECE_BYTES = 64 << 10,
    LEAST_SECTOR_BYTES = 128,
};

/* It does not wait for the writer of a pipe that has none. */
static int read_file(const char *path, sc_bytes *content, struct sc_failure *failure)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    struct stat status;
    if (file < 0)
        return sc_fail(failure, "cannot read %.500s: %s", path, strerror(errno));
    bool is_file = fstat(file, &status) == 0 && S_ISREG(status.st_mode);
    int error = is_file && status.st_size > SC_MOST_STORE_BYTES ? EFBIG : 0;
    for (ssize_t count = is_file && !error; count > 0;) {
        count = read(file, sc_bytes_extend(content, PIECE_BYTES), PIECE_BYTES);
        error = count < 0 ? errno : 0;
        content->count -= PIECE_BYTES - (size_t)SC_MAX(count, 0);
    }
    close(file);
    if (is_file && !error)
        return 0;
    return sc_fail(failure, "cannot read %.500s: %s", path,
                   error ? strerror(error) : "it is not a regular file");
}

/* It tries every place where a sector of any size could start. */
static enum sc_release_state find_release(const uint8_t *bytes, size_t count,
                                          struct sc_release *release)
{
    struct sc_nor nor = {
        .bytes = (uint32_t)count, .sector_bytes = LEAST_SECTOR_BYTES, .shared = bytes};
    return sc_store_board_find_release(&nor, release);
}

/* Until its header is written, a store begins with erased bytes. */
static bool begins_like_store(const sc_bytes *content)
{
    uint8_t magic[sizeof(uint32_t)];
    sc_store32(magic, SC_STORE_MAGIC);
    size_t erased = 0, header_bytes = SC_MIN(content->count, sizeof(struct sc_release_header));
    while (erased < header_bytes && content->items[erased] == SC_NOR_ERASED)
        erased++;
    return erased == header_bytes ||
           memcmp(content->items, magic, SC_MIN(content->count, sizeof magic)) == 0;
}

/* Cuts `content` down to what a flash of another size is to keep of it. */
static int fit_to_flash(const struct sc_nor *nor, sc_bytes *content, const char *path,
                        bool *has_noted_size, struct sc_failure *failure)
{
    struct sc_release release;
    bool is_sound = find_release(content->items, content->count, &release) == SC_RELEASE_SOUND;
    if (!is_sound && !begins_like_store(content))
        return sc_fail(failure, "%.500s is not a store; move it away, or name another folder",
                       path);
    size_t end = is_sound ? release.offset + release.header.numbers[SC_RELEASE_BYTES] : 0;
    /* A release that filled the old flash would never use the new room. */
    bool is_kept = is_sound && end <= nor->bytes && end + sizeof(uint32_t) <= content->count;
    if (!*has_noted_size)
        sc_terminal_note("warning: --store-dir: %s has %zu bytes, not the %u of --store; %s", path,
                         content->count, nor->bytes,
                         is_kept ? "its program is kept" : "the store starts blank");
    *has_noted_size = true;
    content->count = is_kept ? end : 0;
    return 0;
}

int sc_flash_file_load(struct sc_nor *nor, const char *path, bool *has_noted_size,
                       struct sc_failure *failure)
{
    nor->has_changed = true;
    if (access(path, F_OK) < 0 && errno == ENOENT)
        return 0;
    sc_bytes content = {0};
    int status = read_file(path, &content, failure);
    bool has_same_size = content.count == nor->bytes;
    if (status == 0 && access(path, W_OK) < 0)
        status = sc_fail(failure, "cannot write %.500s: %s", path, strerror(errno));
    if (status == 0 && !has_same_size)
        status = fit_to_flash(nor, &content, path, has_noted_size, failure);
    if (status == 0)
        sc_nor_program(nor, 0, content.items, (uint32_t)content.count);
    nor->has_changed = !has_same_size;
    free(content.items);
    return status;
}

static void write_flash(FILE *out, const void *context)
{
    const struct sc_nor *nor = context;
    uint8_t piece[PIECE_BYTES];
    for (uint32_t offset = 0; offset < nor->bytes; offset += PIECE_BYTES) {
        uint32_t count = SC_MIN(nor->bytes - offset, PIECE_BYTES);
        sc_nor_read(nor, offset, piece, count);
        fwrite(piece, 1, count, out);
    }
}

int sc_flash_file_save(const struct sc_nor *nor, const char *path, struct sc_failure *failure)
{
    return sc_output_write(path, write_flash, nor, failure);
}

int sc_loaded_image_read(struct sc_loaded_image *image, const char *path,
                         struct sc_failure *failure)
{
    *image = (struct sc_loaded_image){0};
    if (read_file(path, &image->file, failure) < 0)
        return -1;
    size_t store_bytes;
    struct sc_release release;
    image->description =
        sc_image_file_read_description(image->file.items, image->file.count, &store_bytes);
    enum sc_release_state state = find_release(image->file.items, store_bytes, &release);
    if (state == SC_RELEASE_NEWER)
        return sc_fail(failure,
                       "%.500s has a newer format than version %d, which this client reads; use a "
                       "newer client, or pack the program again",
                       path, SC_STORE_VERSION);
    if (state == SC_RELEASE_ABSENT && !image->description)
        return sc_fail(failure,
                       "%.500s is not a packed image, or is damaged; make one with "
                       "softcache-plan pack",
                       path);
    uint32_t cache_bytes =
        state == SC_RELEASE_SOUND ? release.header.numbers[SC_RELEASE_CACHE_BYTES] : 0;
    if (!image->description || cache_bytes < SC_CACHE_MIN_BYTES || cache_bytes > SC_CACHE_MAX_BYTES)
        return sc_fail(failure,
                       "%.500s is damaged or cut short; make it again with "
                       "softcache-plan pack",
                       path);
    image->store_bytes = (uint32_t)store_bytes;
    image->cache_bytes = cache_bytes;
    image->dcache_bytes =
        sc_release_constants_dcache_bytes(release.header.numbers[SC_RELEASE_DATA_SIZES]);
    return 0;
}

/* Such a file is an image with no store. */
Sc__Wire__Description *sc_description_file_load(const char *path)
{
    sc_bytes content = {0};
    struct sc_failure unused;
    size_t store_bytes;
    Sc__Wire__Description *description =
        read_file(path, &content, &unused) < 0
            ? NULL
            : sc_image_file_read_description(content.items, content.count, &store_bytes);
    free(content.items);
    return description;
}

int sc_description_file_save(const Sc__Wire__Description *description, const char *path,
                             struct sc_failure *failure)
{
    sc_bytes content = {0};
    sc_image_file_append_description(&content, description);
    int status = sc_output_write_bytes(path, content.items, content.count, failure);
    free(content.items);
    return status;
}
