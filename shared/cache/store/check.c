#include "shared/cache/store/check.h"

#include "shared/cache/format.h"
#include "shared/cache/step_counts.h"

#define ODD_FACTOR 0x9e3779b1u

/* Each step can be undone, so damage to any one halfword always shows. */
uint32_t sc_store_check(uint32_t check, const void *bytes, uint32_t count)
{
    SC_COUNT_STEPS(CHECKED_HALFWORD, count / 2);
    for (const uint8_t *at = bytes, *end = at + count; at != end; at += 2) {
        check = (check ^ sc_load16(at)) * ODD_FACTOR;
        check ^= check >> 15;
    }
    return check;
}
