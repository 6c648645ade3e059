/* The files that a command reads and writes, gathered from its option tables, so that no output
 * can destroy an input or another output. */
#ifndef SC_CLI_COMMAND_FILES_H
#define SC_CLI_COMMAND_FILES_H

#include "shared/cli/options.h"

enum sc_file_use {
    SC_FILE_READ,
    SC_FILE_WRITTEN
};

struct sc_command_file {
    const char *option; /* without dashes; NULL for an operand or a standard stream */
    char *path;
    enum sc_file_use use;
    bool is_pattern; /* {id} stands for each device's number */
    bool is_stream;  /* open already, so that writing to it replaces nothing */
};

struct sc_command_files {
    SC_ARRAY(struct sc_command_file) list;
    /* The devices of this process. Training also reads the files of device 0. */
    uint32_t first_id, id_step, id_count;
};

/* Each of these copies its text. */
void sc_command_files_add(struct sc_command_files *files, const struct sc_option *option,
                          const char *path, enum sc_file_use use);
void sc_command_files_add_pattern(struct sc_command_files *files, const struct sc_option *option,
                                  const char *pattern, enum sc_file_use use);
/* Adds stdin if `use` is SC_FILE_READ, else stdout. The shell may have tied them to files. */
void sc_command_files_add_stream(struct sc_command_files *files, enum sc_file_use use);

/* Fails if a file that the parsed command writes is also read, or is written twice. Operands are
 * read. It changes nothing. */
int sc_command_files_check(const struct sc_command *command, const struct sc_arguments *arguments,
                           struct sc_failure *failure);

#endif
