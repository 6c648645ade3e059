/* The files behind stores: a device's flash, a packed image, and a program's description. */
#ifndef SC_FLEET_STORE_FILES_H
#define SC_FLEET_STORE_FILES_H

#include "client/device/store/nor.h"
#include "proto/softcache.pb-c.h"
#include "shared/base/failure.h"

/*
 * Fills a blank flash from its file, if there is one, and checks that the file can be replaced. One
 * of another size must be a store, and is mentioned unless `*has_noted_size`.
 */
int sc_flash_file_load(struct sc_nor *nor, const char *path, bool *has_noted_size,
                       struct sc_failure *failure);
int sc_flash_file_save(const struct sc_nor *nor, const char *path, struct sc_failure *failure);

struct sc_loaded_image {
    sc_bytes file;
    uint32_t store_bytes; /* at its start */
    uint32_t cache_bytes, dcache_bytes;
    Sc__Wire__Description *description;
};

/* The caller frees `file` and `description`, also after a failure. */
int sc_loaded_image_read(struct sc_loaded_image *image, const char *path,
                         struct sc_failure *failure);

/* NULL if it is missing or damaged. The caller frees it. */
Sc__Wire__Description *sc_description_file_load(const char *path);
int sc_description_file_save(const Sc__Wire__Description *description, const char *path,
                             struct sc_failure *failure);

#endif
