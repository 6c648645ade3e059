/* The little that the calls need of strings, since a board has no C library. */
#ifndef SC_GUEST_CALLS_TEXT_H
#define SC_GUEST_CALLS_TEXT_H

#include <stdbool.h>
#include <stdint.h>

uint32_t sc_text_length(const char *text);
bool sc_text_equals(const char *first, const char *second);

/* Whether a guest may name this file: the path is relative and has no `..` part. */
bool sc_path_stays_inside(const char *path);

#endif
