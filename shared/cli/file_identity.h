/* Telling whether two paths lead to one file, through links and other spellings. */
#ifndef SC_CLI_FILE_IDENTITY_H
#define SC_CLI_FILE_IDENTITY_H

#include <stdbool.h>

/* A text that is equal for all paths to one regular file; the caller frees it. With `may_be_new`
 * the file and its folders need not exist yet. NULL for anything else, such as a pipe or a
 * device, which holds nothing to lose. */
char *sc_file_identity(const char *path, bool may_be_new);

/* Whether both lead to one regular file that exists. */
bool sc_is_same_file(const char *a, const char *b);

#endif
