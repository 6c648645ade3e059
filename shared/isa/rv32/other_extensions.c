#include "shared/isa/rv32/other_extensions.h"

#include <stddef.h>

#include "shared/base/alloc.h"
#include "shared/isa/rv32/insn.h"

static const char SINGLE[] = "F (floating point)";
static const char DOUBLE[] = "D (floating point)";
static const char HALF[] = "Zfh (floating point)";
static const char VECTOR[] = "V (vectors)";
static const char SUPERVISOR[] = "S (supervisor mode)";
static const char CRYPTOGRAPHY[] = "Zk (cryptography)";
static const char VENDOR[] = "X (a vendor's own)";

/* The first row that matches decides. */
static const struct {
    uint32_t mask, match;
    const char *name;
} encodings[] = {
    {0x00006003, 0x00006000, SINGLE}, /* c.flw and c.fsw */
    {0x00006003, 0x00006002, SINGLE}, /* the same through sp */
    {0x0000e003, 0x0000a002, "Zcmp or Zcmt (code size), or D (floating point)"},
    {0x00006001, 0x00002000, DOUBLE},
    {0x0000f003, 0x00008000, "Zcb (code size)"}, /* loads and stores of bytes and halves */
    {0x0000fc43, 0x00009c41, "Zcb (code size)"},

    {0x0000705f, 0x00001007, HALF}, /* loads and stores, by width */
    {0x0000705f, 0x00002007, SINGLE},
    {0x0000705f, 0x00003007, DOUBLE},
    {0x0000705f, 0x00004007, "Q (floating point)"},
    {0x0000005f, 0x00000007, VECTOR},
    {0x0000007f, 0x00000057, VECTOR},
    {0x06000073, 0x00000043, SINGLE}, /* fused multiplication, by format */
    {0x06000073, 0x02000043, DOUBLE},
    {0x06000073, 0x04000043, HALF},
    {0x0600007f, 0x00000053, SINGLE}, /* other arithmetic */
    {0x0600007f, 0x02000053, DOUBLE},
    {0x0600007f, 0x04000053, HALF},

    {0xfe00407f, 0x0a000033, "Zbc (carry-less multiplication)"},
    {0xfe00507f, 0x0e005033, "Zicond (conditional moves)"},
    {0xfe00407f, 0x08004033, CRYPTOGRAPHY}, /* pack */
    {0xfe00107f, 0x28000033, CRYPTOGRAPHY}, /* xperm */
    {0x2200707f, 0x22000033, CRYPTOGRAPHY}, /* AES */
    {0xe000707f, 0x40000033, CRYPTOGRAPHY}, /* SHA-512 */
    {0xff00707f, 0x10001013, CRYPTOGRAPHY}, /* SHA-256 and SM3 */
    {0xfff0307f, 0x08f01013, CRYPTOGRAPHY}, /* zip and unzip */
    {0xfff0707f, 0x68705013, CRYPTOGRAPHY}, /* brev8 */
    {0x0000707f, 0x0000200f, "Zicbom or Zicboz (cache blocks)"},
    {0xf800607f, 0x2800202f, "Zacas (compare and swap)"},
    {0x0000607f, 0x0000002f, "Zabha (small atomics)"},
    {0xffffffff, 0x10200073, SUPERVISOR}, /* sret */
    {0xfe007fff, 0x12000073, SUPERVISOR}, /* sfence.vma */
    {0x0000005f, 0x0000000b, VENDOR},
    {0x0000005f, 0x0000005b, VENDOR},
};

const char *sc_rv32_other_extension(uint32_t bits)
{
    if (sc_insn_decode(bits).op != SC_OP_ILLEGAL)
        return NULL;
    for (size_t i = 0; i < SC_COUNT(encodings); i++) {
        if ((bits & encodings[i].mask) == encodings[i].match)
            return encodings[i].name;
    }
    return NULL;
}
