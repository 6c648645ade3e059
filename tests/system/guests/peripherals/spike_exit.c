/* Ends through a tohost that lies among other variables. */
#include "board.h"

volatile uint32_t before = 2;
volatile uint32_t tohost __attribute__((section(".sdata")));
volatile uint32_t after = 3;

int main(void)
{
    tohost = 0;
    before += tohost + 1;
    show("ending", before);
    tohost = (before + after) << 1 | 1;
    return 1;
}
