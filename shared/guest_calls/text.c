#include "shared/guest_calls/text.h"

uint32_t sc_text_length(const char *text)
{
    uint32_t length = 0;
    while (text[length])
        length++;
    return length;
}

bool sc_text_equals(const char *first, const char *second)
{
    for (; *first && *first == *second; first++)
        second++;
    return *first == *second;
}

bool sc_path_stays_inside(const char *path)
{
    for (const char *at = path; *at; at++) {
        bool starts_part = at == path || at[-1] == '/';
        if (starts_part && at[0] == '.' && at[1] == '.' && (!at[2] || at[2] == '/'))
            return false;
    }
    return path[0] != '/';
}
