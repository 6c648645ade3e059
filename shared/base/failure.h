/* Why a host-side operation failed, in words for the user. */
#ifndef SC_BASE_FAILURE_H
#define SC_BASE_FAILURE_H

enum {
    SC_EXIT_USAGE = 2,
    SC_EXIT_FAILURE = 125
};

struct sc_failure {
    char message[768];
};

/* Writes the message: lower case first, no program name, no full stop. */
void sc_failure_set(struct sc_failure *failure, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The same, as an expression worth -1: `return sc_fail(failure, ...)`. */
#define sc_fail(failure, ...) (sc_failure_set(failure, __VA_ARGS__), -1)

#endif
