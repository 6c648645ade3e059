/* Lists of strings: arguments, and the parts of a value. */
#ifndef SC_CLI_WORDS_H
#define SC_CLI_WORDS_H

#include <stddef.h>
#include <stdint.h>

#include "shared/base/failure.h"

/* Owns its strings. All zeros is empty; once it has any, `items` ends with NULL like argv. */
struct sc_words {
    char **items;
    size_t count, capacity;
};

/* Appends a copy of `word`. */
void sc_words_add(struct sc_words *words, const char *word);
/* Frees the strings and leaves the list empty. */
void sc_words_free(struct sc_words *words);
/* The parts between commas, without surrounding spaces. There is always at least one. */
struct sc_words sc_words_split_list(const char *text);

/* Splits `text` as a shell would, with quotes and backslashes but no expansion. An unquoted
 * `< FILE` sets `*stdin_path`, which is otherwise NULL. The caller frees both; after a failure
 * there is nothing to free. */
int sc_words_split_command(const char *text, struct sc_words *words, char **stdin_path,
                           struct sc_failure *failure);

/* A copy of `text` with each `{id}` replaced. The caller frees it. */
char *sc_expand_id(const char *text, uint32_t id);

#endif
