isa_sources = files(
  'rv32/assembler.c',
  'rv32/borrowed_registers.c',
  'rv32/data_access.c',
  'rv32/data_check.c',
  'rv32/data_routines.c',
  'rv32/known_registers.c',
  'rv32/lookup.c',
  'rv32/rewrite.c',
  'rv32/target_tests.c',
  'rv32/translate.c',
  'rv32/ways_out.c',
)
