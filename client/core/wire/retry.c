#include "client/core/wire/retry.h"

bool sc_retry(struct sc_retries *retries, const struct sc_config *config, int status)
{
    bool is_bad_reply = status == SC_ERR_PROTOCOL || status == SC_ERR_TAG;
    if (status != SC_ERR_LINK && !is_bad_reply)
        return false;
    if (is_bad_reply && ++retries->bad_replies == SC_CORE_MAX_BAD_REPLIES)
        return false;
    return config->reconnect(config->context, retries->attempts++) >= 0;
}
