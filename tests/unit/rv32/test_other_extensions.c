#include "tests/unit/unit.h"

#include <string.h>

#include "shared/isa/rv32/insn.h"
#include "shared/isa/rv32/other_extensions.h"

static void each_is_refused_and_named(void **state)
{
    (void)state;
    static const struct {
        uint32_t bits;
        const char *start;
    } samples[] = {
        {0x00052007, "F "},      /* flw */
        {0x00053027, "D "},      /* fsd */
        {0x02007053, "D "},      /* fadd.d */
        {0x00007043, "F "},      /* fmadd.s */
        {0x6100, "F "},          /* c.flw */
        {0x2100, "D "},          /* c.fld */
        {0x02056007, "V "},      /* vle32.v */
        {0x0c007057, "V "},      /* vsetvli */
        {0x0ab51533, "Zbc "},    /* clmul */
        {0x0eb55533, "Zicond "}, /* czero.eqz */
        {0x08b54533, "Zk "},     /* pack */
        {0x10251513, "Zk "},     /* sha256sig0 */
        {0x8100, "Zcb "},        /* c.lbu */
        {0x9d61, "Zcb "},        /* c.zext.b */
        {0xb842, "Zcmp "},       /* cm.push */
        {0x10200073, "S "},      /* sret */
        {0x0000002b, "X "},
    };
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        const char *name = sc_rv32_other_extension(samples[i].bits);
        assert_int_equal(sc_insn_decode(samples[i].bits).op, SC_OP_ILLEGAL);
        assert_non_null(name);
        assert_memory_equal(name, samples[i].start, strlen(samples[i].start));
    }
}

static void words_of_no_extension_have_no_name(void **state)
{
    (void)state;
    assert_null(sc_rv32_other_extension(0));
    assert_null(sc_rv32_other_extension(UINT32_MAX));
    assert_null(sc_rv32_other_extension(0x0000023b));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_is_refused_and_named),
        cmocka_unit_test(words_of_no_extension_have_no_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
