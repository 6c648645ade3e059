/* Small loops that are full of returns, function pointers and jump tables. Usage: KIND TURNS */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char text[] = "t=21 rh=40 lux=512 bat=3\n";
static unsigned position, checksum;

static int next_byte(FILE *file)
{
    (void)file;
    return text[position++ % (sizeof text - 1)];
}

static int add_byte(char byte, FILE *file)
{
    (void)file;
    checksum = checksum * 31 + (unsigned char)byte;
    return 0;
}

static void copy_through_stdio(unsigned turns)
{
    /* NOLINTNEXTLINE(misc-non-copyable-objects): picolibc's streams are made so */
    static FILE stream = FDEV_SETUP_STREAM(add_byte, next_byte, NULL, _FDEV_SETUP_RW);
    for (unsigned i = 0; i < 8 * turns; i++) {
        int byte = fgetc(&stream);
        fputc(byte == '=' ? ':' : byte, &stream);
    }
}

#define OPERATION(name, value)                                                                     \
    __attribute__((noinline)) static unsigned name(unsigned x)                                     \
    {                                                                                              \
        return value;                                                                              \
    }
OPERATION(twist, x << 7 | x >> 25)
OPERATION(spread, x * 2654435761u)
OPERATION(fold, x ^ x >> 15)

static void interpret(unsigned turns)
{
    static unsigned (*volatile natives[])(unsigned) = {twist, spread, fold};
    static volatile const unsigned char program[] = {0, 3, 1, 6, 4, 2, 6, 5, 0, 6, 7};
    unsigned a = 1, b = 2, next = 0;
    while (turns) {
        switch (program[next++]) {
        case 0:
            a += b;
            break;
        case 1:
            b ^= a >> 3;
            break;
        case 2:
            a = fold(a) + 1;
            break;
        case 3:
            b = twist(b);
            break;
        case 4:
            a -= b & 0xff;
            break;
        case 5:
            b += spread(a);
            break;
        case 6:
            a = natives[next % 3](a);
            break;
        default:
            next = 0;
            turns--;
        }
    }
    checksum = a ^ b;
}

int main(int argc, char **argv)
{
    if (argc < 3)
        return 2;
    (strcmp(argv[argc - 2], "stdio") ? interpret : copy_through_stdio)(atoi(argv[argc - 1]));
    printf("%x\n", checksum);
    return 0;
}
