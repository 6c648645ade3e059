#include "shared/cli/words.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shared/base/alloc.h"

#define BLANKS " \t\n"

void sc_words_add(struct sc_words *words, const char *word)
{
    words->items = sc_grow(words->items, &words->capacity, words->count + 2, sizeof(char *));
    words->items[words->count++] = sc_copy_text(word);
    words->items[words->count] = NULL;
}

void sc_words_free(struct sc_words *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free(words->items);
    *words = (struct sc_words){0};
}

struct sc_words sc_words_split_list(const char *text)
{
    struct sc_words words = {0};
    char *copy = sc_copy_text(text);
    char *rest = copy;
    do {
        char *part = strsep(&rest, ",");
        part += strspn(part, " ");
        for (size_t length = strlen(part); length && part[length - 1] == ' '; length--)
            part[length - 1] = '\0';
        sc_words_add(&words, part);
    } while (rest);
    free(copy);
    return words;
}

/* Copies one word without its quotes, and moves `*cursor` past it. */
static int read_word(const char **cursor, char *word, struct sc_failure *failure)
{
    const char *at = *cursor;
    char quote = 0;
    for (; *at && (quote || !strchr(BLANKS "<", *at)); at++) {
        if (*at == quote)
            quote = 0;
        else if (!quote && (*at == '\'' || *at == '"'))
            quote = *at;
        else if (*at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\$`", at[1]))))
            *word++ = *++at;
        else if (!quote && strchr(">|", *at))
            return sc_fail(failure, "'%c' is not supported; quote it to pass it to the guest", *at);
        else
            *word++ = *at;
    }
    if (quote)
        return sc_fail(failure, "the quote %c is never closed", quote);
    *word = '\0';
    *cursor = at;
    return 0;
}

static int read_command(const char *at, char *word, struct sc_words *words, char **stdin_path,
                        struct sc_failure *failure)
{
    for (at += strspn(at, BLANKS); *at; at += strspn(at, BLANKS)) {
        bool redirected = *at == '<';
        if (redirected) {
            at += 1 + strspn(at + 1, BLANKS);
            if (!*at || *at == '<' || *stdin_path)
                return sc_fail(failure, "'<' needs one file; write for example 'fast < input.txt'");
        }
        if (read_word(&at, word, failure) < 0)
            return -1;
        if (redirected)
            *stdin_path = sc_copy_text(word);
        else
            sc_words_add(words, word);
    }
    return 0;
}

int sc_words_split_command(const char *text, struct sc_words *words, char **stdin_path,
                           struct sc_failure *failure)
{
    *words = (struct sc_words){0};
    *stdin_path = NULL;
    char *word = sc_copy_text(text);
    int status = read_command(text, word, words, stdin_path, failure);
    free(word);
    if (status < 0) {
        sc_words_free(words);
        free(*stdin_path);
        *stdin_path = NULL;
    }
    return status;
}

char *sc_expand_id(const char *text, uint32_t id)
{
    /* Four characters become at most ten. */
    char *expanded = sc_alloc(strlen(text) + 1, 3);
    for (char *end = expanded; *text;) {
        if (strncmp(text, "{id}", 4) == 0) {
            end += sprintf(end, "%" PRIu32, id);
            text += 4;
        } else {
            *end++ = *text++;
        }
    }
    return expanded;
}
