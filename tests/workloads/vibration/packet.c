#include "packet.h"

#include "board.h"

enum {
    CRC_POLYNOMIAL = 0x1021,
    LARGEST_RICE_PARAMETER = 14
};

static uint16_t crc;
static uint32_t sequence;

static void put(char letter)
{
    crc ^= (uint8_t)letter << 8;
    for (int i = 0; i < 8; i++)
        crc = crc << 1 ^ (crc >> 15 ? CRC_POLYNOMIAL : 0);
    board_write((char[]){letter, '\0'});
}

void packet_begin(char kind)
{
    board_write("$");
    crc = 0xffff;
    put(kind);
    packet_add_number(sequence++);
}

void packet_add_text(const char *text)
{
    put(',');
    while (*text)
        put(*text++);
}

void packet_add_number(uint32_t number)
{
    char digits[11], *first = digits + sizeof digits;
    *--first = '\0';
    do
        *--first = '0' + number % 10;
    while (number /= 10);
    packet_add_text(first);
}

void packet_end(void)
{
    char trailer[] = "*0000\n";
    for (int i = 0; i < 4; i++)
        trailer[4 - i] = "0123456789ABCDEF"[crc >> 4 * i & 15];
    board_write(trailer);
}

/* The bits of the next letter, under a leading one. */
static uint32_t sextet = 1;

static void put_bit(uint32_t bit)
{
    sextet = sextet << 1 | bit;
    if (sextet >= 64) {
        put("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"[sextet - 64]);
        sextet = 1;
    }
}

/* The step to a sample, with its sign in the lowest bit. */
static uint32_t folded_step(const struct window *window, int index)
{
    int32_t step = window->samples[index] - (index ? window->samples[index - 1] : 0);
    return step < 0 ? -2 * step - 1 : 2 * step;
}

static uint32_t best_rice_parameter(const struct window *window)
{
    uint32_t best = 0, fewest_bits = UINT32_MAX;
    for (uint32_t parameter = 0; parameter <= LARGEST_RICE_PARAMETER; parameter++) {
        uint32_t bits = 0;
        for (int i = 0; i < WINDOW; i++)
            bits += (folded_step(window, i) >> parameter) + 1 + parameter;
        if (bits < fewest_bits) {
            fewest_bits = bits;
            best = parameter;
        }
    }
    return best;
}

void packet_add_waveform(const struct window *window)
{
    uint32_t parameter = best_rice_parameter(window);
    packet_add_number(parameter);
    put(',');
    for (int i = 0; i < WINDOW; i++) {
        uint32_t step = folded_step(window, i);
        for (uint32_t ones = step >> parameter; ones; ones--)
            put_bit(1);
        put_bit(0);
        for (uint32_t bit = parameter; bit--;)
            put_bit(step >> bit & 1);
    }
    while (sextet != 1)
        put_bit(0);
}
