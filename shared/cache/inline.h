/* Built for size, a compiler calls even a two-line helper, and spills registers around the call. */
#ifndef SC_CACHE_INLINE_H
#define SC_CACHE_INLINE_H

/*
 * SC_INLINE is for the helpers of the trap handler's inner loops, and SC_OUT_OF_LINE for what would
 * take registers from such a loop. A core without tables is short of flash, and asks for neither.
 */
#if defined SC_CORE_TABLES && !SC_CORE_TABLES
#define SC_INLINE static inline
#define SC_OUT_OF_LINE
#else
#define SC_INLINE static inline __attribute__((always_inline))
#define SC_OUT_OF_LINE __attribute__((noinline))
#endif

#endif
