#include "shared/cli/command_files.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "shared/cli/file_identity.h"
#include "shared/cli/format.h"
#include "shared/cli/output_file.h"

/* One file on the disk, as the command line names it. */
struct mention {
    const struct sc_command_file *file;
    char *path, *identity;
};

typedef SC_ARRAY(struct mention) mention_list;

void sc_command_files_add(struct sc_command_files *files, const struct sc_option *option,
                          const char *path, enum sc_file_use use)
{
    if (!path)
        return;
    bool is_stream = use == SC_FILE_WRITTEN && sc_output_descriptor(path) >= 0;
    if (is_stream && strcmp(path, "-") == 0)
        path = "/dev/stdout";
    SC_PUSH(files->list, (struct sc_command_file){option ? option->name : NULL, sc_copy_text(path),
                                                  use, .is_stream = is_stream});
}

void sc_command_files_add_pattern(struct sc_command_files *files, const struct sc_option *option,
                                  const char *pattern, enum sc_file_use use)
{
    sc_command_files_add(files, option, pattern, use);
    files->list.items[files->list.count - 1].is_pattern = strstr(pattern, "{id}");
}

void sc_command_files_add_stream(struct sc_command_files *files, enum sc_file_use use)
{
    sc_command_files_add(files, NULL, use == SC_FILE_READ ? "/dev/stdin" : "/dev/stdout", use);
    files->list.items[files->list.count - 1].is_stream = true;
}

void sc_option_input_file(const struct sc_option *option, const void *field,
                          struct sc_command_files *files)
{
    sc_command_files_add(files, option, *(const char *const *)field, SC_FILE_READ);
}

void sc_option_output_file(const struct sc_option *option, const void *field,
                           struct sc_command_files *files)
{
    sc_command_files_add(files, option, *(const char *const *)field, SC_FILE_WRITTEN);
}

void sc_option_no_files(const struct sc_option *option, const void *field,
                        struct sc_command_files *files)
{
    (void)option, (void)field, (void)files;
}

static bool takes_a_path(const struct sc_option *option)
{
    const char *name = option->value_name;
    return name && (strstr(name, "FILE") || strstr(name, "DIR") || strstr(name, ".elf"));
}

static void gather(const struct sc_command *command, const struct sc_arguments *arguments,
                   struct sc_command_files *files)
{
    for (size_t i = 0; i < arguments->operands.count; i++)
        sc_command_files_add(files, NULL, arguments->operands.items[i], SC_FILE_READ);
    for (size_t i = 0; i < command->group_count; i++) {
        const struct sc_option_group *group = &command->groups[i];
        for (const struct sc_option *option = group->options; option->name; option++) {
            assert(option->list_files || !takes_a_path(option));
            if (option->list_files)
                option->list_files(option, (const char *)group->target + option->offset, files);
        }
    }
    if (command->list_files)
        command->list_files(command->context, files);
}

/* Takes over `path`. An input that is not there cannot be lost, and its reader will say so. */
static void mention(mention_list *mentions, const struct sc_command_file *file, char *path)
{
    char *identity = sc_file_identity(path, file->use == SC_FILE_WRITTEN && !file->is_stream);
    if (identity)
        SC_PUSH(*mentions, (struct mention){file, path, identity});
    else
        free(path);
}

static void mention_each(mention_list *mentions, const struct sc_command_files *files,
                         const struct sc_command_file *file)
{
    if (!file->is_pattern) {
        mention(mentions, file, sc_copy_text(file->path));
        return;
    }
    if (file->use == SC_FILE_READ)
        mention(mentions, file, sc_expand_id(file->path, 0));
    for (uint32_t i = 0; i < files->id_count; i++)
        mention(mentions, file, sc_expand_id(file->path, files->first_id + i * files->id_step));
}

static int by_identity(const void *left, const void *right)
{
    const struct mention *a = left, *b = right;
    int order = strcmp(a->identity, b->identity);
    if (order)
        return order;
    return a->file != b->file ? SC_ORDER(a->file, b->file) : strcmp(a->path, b->path);
}

static bool is_from(const struct sc_command_file *file, const char *option)
{
    if (!file->option)
        return !option && !file->is_stream;
    return option && strcmp(file->option, option) == 0;
}

static bool clashes(const struct sc_command *command, const struct sc_command_file *output,
                    const struct sc_command_file *other)
{
    const struct sc_in_place_update *update = &command->in_place;
    if (output->is_stream)
        return !other->is_stream;
    return !(update->output && is_from(output, update->output) && is_from(other, update->input));
}

static void describe(const struct mention *mention, struct sc_failure *text)
{
    const struct sc_command_file *file = mention->file;
    char *path = sc_printable(mention->path);
    if (file->option)
        sc_failure_set(text, "--%s %.250s", file->option, path);
    else if (file->is_stream)
        sc_failure_set(text, "the standard %s", file->use == SC_FILE_READ ? "input" : "output");
    else
        sc_failure_set(text, "%.250s", path);
    free(path);
}

static int refuse(const struct mention *output, const struct mention *other,
                  struct sc_failure *failure)
{
    struct sc_failure first, second;
    describe(output, &first);
    describe(other, &second);
    return sc_fail(failure, "%s and %s name the same file, so %s; write to another file",
                   first.message, second.message,
                   other->file->use == SC_FILE_READ ? "the output would overwrite an input"
                                                    : "one output would overwrite the other");
}

/* All `count` mentions are of one file. */
static int check_file(const struct sc_command *command, const struct mention *mentions,
                      size_t count, struct sc_failure *failure)
{
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; mentions[i].file->use == SC_FILE_WRITTEN && j < count; j++)
            if (i != j && clashes(command, mentions[i].file, mentions[j].file))
                return refuse(&mentions[i], &mentions[j], failure);
    }
    return 0;
}

int sc_command_files_check(const struct sc_command *command, const struct sc_arguments *arguments,
                           struct sc_failure *failure)
{
    struct sc_command_files files = {0};
    mention_list mentions = {0};
    gather(command, arguments, &files);
    for (size_t i = 0; i < files.list.count; i++)
        mention_each(&mentions, &files, &files.list.items[i]);
    sc_sort(mentions.items, mentions.count, sizeof *mentions.items, by_identity);

    int status = 0;
    for (size_t first = 0, end = 0; status == 0 && first < mentions.count; first = end) {
        while (end < mentions.count &&
               strcmp(mentions.items[first].identity, mentions.items[end].identity) == 0)
            end++;
        status = check_file(command, &mentions.items[first], end - first, failure);
    }
    for (size_t i = 0; i < mentions.count; i++) {
        free(mentions.items[i].path);
        free(mentions.items[i].identity);
    }
    for (size_t i = 0; i < files.list.count; i++)
        free(files.list.items[i].path);
    free(mentions.items);
    free(files.list.items);
    return status;
}
