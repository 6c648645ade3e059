#include "client/core/store/constants.h"

#include "client/core/store/code.h"

bool sc_store_recall_block(struct sc_flash_store *store, sc_guest_address block, uint8_t *bytes,
                           uint32_t count)
{
    struct sc_log_search search;
    if (store->phase != SC_STORE_SERVES)
        return false;
    sc_log_search_begin(&store->log, &search, block + SC_KEY_OF_CONSTANTS);
    while (sc_log_search_next(&store->log, &search)) {
        if (search.head.key == search.key && search.head.body_bytes == count &&
            sc_log_search_read(&store->log, &search, bytes))
            return true;
    }
    return false;
}

void sc_store_keep_block(struct sc_flash_store *store, sc_guest_address block, const uint8_t *bytes,
                         uint32_t count)
{
    struct sc_record_head head = {.key = block + SC_KEY_OF_CONSTANTS,
                                  .body_bytes = (uint16_t)count};
    if (store->phase == SC_STORE_SERVES)
        sc_store_keep(store, &head, bytes);
}
