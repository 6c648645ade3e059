/*
 * A packed image as a file: | the store | a Description | hash: 16 | its length: 4 | "SCDS" |
 * Only a host reads what follows the store, for the names and figures that a server would give.
 */
#ifndef SC_PROTO_IMAGE_FILE_H
#define SC_PROTO_IMAGE_FILE_H

#include "proto/softcache.pb-c.h"
#include "shared/base/bytes.h"

void sc_image_file_append_description(sc_bytes *file, const Sc__Wire__Description *description);

/*
 * Returns the description, for sc__wire__description__free_unpacked(), and gives the length of the
 * store before it. If there is none, or any byte is damaged, returns NULL and gives the whole
 * length.
 */
Sc__Wire__Description *sc_image_file_read_description(const uint8_t *file, size_t file_bytes,
                                                      size_t *store_bytes);

#endif
