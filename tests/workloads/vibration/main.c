#include <stdlib.h>
#include <string.h>

#include "board.h"
#include "node.h"

struct options options = {.windows = 48, .seed = 1};
struct queue windows = {.items = (uint32_t[QUEUE_LENGTH]){0}, .capacity = QUEUE_LENGTH};
struct queue messages = {.items = (uint32_t[QUEUE_LENGTH]){0}, .capacity = QUEUE_LENGTH};

static bool set_option(const char *word)
{
    static const struct {
        const char *prefix;
        uint32_t *value;
    } known[] = {
        {"windows=", &options.windows},
        {"seed=", &options.seed},
        {"figures=", &options.figures},
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        size_t length = strlen(known[i].prefix);
        if (strncmp(word, known[i].prefix, length) == 0) {
            char *end;
            *known[i].value = strtoul(word + length, &end, 10);
            return end != word + length && !*end;
        }
    }
    return false;
}

static bool read_options(void)
{
    /* The room that picolibc gives it. */
    char line[1024], *rest;
    board_command_line(line, sizeof line);
    char *word = strtok_r(line, " ", &rest);
    /* Some debuggers put the program's name first. */
    if (word && !strchr(word, '='))
        word = strtok_r(NULL, " ", &rest);
    for (; word; word = strtok_r(NULL, " ", &rest))
        if (!set_option(word))
            return false;
    return true;
}

int main(void)
{
    static _Alignas(16) uint32_t sample_stack[96], analyse_stack[320], report_stack[256];
    kernel_init();
    board_start_uart();
    if (!read_options()) {
        board_write("usage: vibration [windows=N] [seed=N] [figures=1]\n");
        board_power_off(2);
    }
    kernel_add_task(sample_task, sample_stack, sizeof sample_stack / 4);
    kernel_add_task(analyse_task, analyse_stack, sizeof analyse_stack / 4);
    kernel_add_task(report_task, report_stack, sizeof report_stack / 4);
    kernel_start();
}
