/*
 * Prints its arguments, one to a line, and returns their number. With NAME_FIRST it splits the
 * command line itself, as picolibc has since July 2023: argv[0] is the first word, or STAND_IN.
 */
#include <semihost.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int print_arguments(int argc, char **argv)
{
    for (int i = 1; i < argc; i++)
        puts(argv[i]);
    return argc - 1;
}

#ifdef NAME_FIRST
static char line[LINE_BYTES];
char *words[64];

int main(void)
{
    int count = 0;
    if (sys_semihost_get_cmdline(line, sizeof line) == 0)
        for (char *word = strtok(line, " "); word && count < 63; word = strtok(NULL, " "))
            words[count++] = word;
    if (!count)
        words[count++] = STAND_IN;
    exit(print_arguments(count, words));
}
#else
int main(int argc, char **argv)
{
    return print_arguments(argc, argv);
}
#endif
