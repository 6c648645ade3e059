/* Built for size, a compiler calls even a two-line helper, and spills registers around the call. */
#ifndef SC_CACHE_INLINE_H
#define SC_CACHE_INLINE_H

/* For the helpers of the trap handler's inner loops. */
#define SC_INLINE static inline __attribute__((always_inline))

/* For what would cost its caller registers or flash if it were inlined. */
#define SC_OUT_OF_LINE __attribute__((noinline))

#endif
