/* Values as users type them. Each parser returns 0, or -1 with a message that shows a right
 * value. Units and names ignore case. */
#ifndef SC_CLI_VALUES_H
#define SC_CLI_VALUES_H

#include <stddef.h>
#include <stdint.h>

#include "shared/base/failure.h"

#define SC_NS_PER_SECOND UINT64_C(1000000000)

enum {
    SC_PPM_WHOLE = 1000000
};

/* A host name or an address, without the brackets of IPv6, and a port. */
struct sc_host_port {
    char host[256];
    uint16_t port;
};

/* `4096`, `4K`, `4KB`, `4KiB`, `0x1000`, `1.5K`, `64M`. A fraction of a byte is dropped. */
int sc_parse_size(const char *text, uint64_t *bytes, struct sc_failure *failure);
/* `106kbps`, `106k`, `1Mbps`, `9600`: decimal, above zero. */
int sc_parse_rate(const char *text, uint64_t *bits_per_second, struct sc_failure *failure);
/* `66MHz`, `32.768kHz`, `66M`: above zero. */
int sc_parse_hertz(const char *text, uint64_t *hertz, struct sc_failure *failure);
/* `20ms`, `1.5s`, `10min`, `24h`, `7d`. A bare number is seconds. */
int sc_parse_time(const char *text, uint64_t *ns, struct sc_failure *failure);
/* `5`, `0.5%`: from 0 to 100, as parts per million. */
int sc_parse_percent(const char *text, uint64_t *ppm, struct sc_failure *failure);
/* `1000`, `0x10`, `10k`, `1.5M`, `2e9`: a whole number, with decimal suffixes. */
int sc_parse_count(const char *text, uint64_t *count, struct sc_failure *failure);
/* `2`, `0.75`: finite and not negative. */
int sc_parse_number(const char *text, double *number, struct sc_failure *failure);
/* `127.0.0.1:7410`, `cache.example:7410`, `[::1]:7410`. */
int sc_parse_host_port(const char *text, struct sc_host_port *address, struct sc_failure *failure);
/* Returns the index of `text` in `names`, which ends with NULL. The message lists them. */
int sc_parse_name(const char *text, const char *const *names, struct sc_failure *failure);

/* The name that `text` is most likely a slip for, or NULL. `names` ends with NULL. */
const char *sc_nearest_name(const char *text, const char *const *names);

#endif
