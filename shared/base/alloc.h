/* Heap use on the host. When memory runs out, the program ends with a message and status 125. */
#ifndef SC_BASE_ALLOC_H
#define SC_BASE_ALLOC_H

#include <stddef.h>

/* Zeroed memory for `count` items; never NULL. The caller frees it. */
void *sc_alloc(size_t count, size_t item_bytes) __attribute__((returns_nonnull));
void *sc_resize(void *items, size_t count, size_t item_bytes) __attribute__((returns_nonnull));
void *sc_copy(const void *items, size_t count, size_t item_bytes) __attribute__((returns_nonnull));
char *sc_copy_text(const char *text) __attribute__((returns_nonnull));

/* Returns `items` with room for `needed` of them, doubling `*capacity` as required. */
void *sc_grow(void *items, size_t *capacity, size_t needed, size_t item_bytes)
    __attribute__((returns_nonnull));

/* qsort that accepts an empty array with no storage. */
void sc_sort(void *items, size_t count, size_t item_bytes,
             int (*compare)(const void *, const void *));

/* A growing array. All zeros is empty; free `items` when done. */
#define SC_ARRAY(type)                                                                             \
    struct {                                                                                       \
        __typeof__(type) *items;                                                                   \
        size_t count, capacity;                                                                    \
    }

/* Appends a value, which must not be read from the same array. */
#define SC_PUSH(array, ...)                                                                        \
    ((array).items = sc_grow((array).items, &(array).capacity, (array).count + 1,                  \
                             sizeof(__typeof__(*(array).items))),                                  \
     (array).items[(array).count] = (__VA_ARGS__), (void)(array).count++)

#define SC_COUNT(array) (sizeof(array) / sizeof(__typeof__((array)[0])))
#define SC_MIN(a, b) ((a) < (b) ? (a) : (b))
#define SC_MAX(a, b) ((a) > (b) ? (a) : (b))
/* -1, 0 or 1, for comparison functions. */
#define SC_ORDER(a, b) (((a) > (b)) - ((a) < (b)))

#endif
