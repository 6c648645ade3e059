test('rv32_encode', executable('test_encode', 'test_encode.c',
  dependencies: [rv32_dep, cmocka_dep]), suite: 'unit')
test('rv32_flow', executable('test_flow', 'test_flow.c',
  dependencies: [rv32_dep, cache_arch_dep, cmocka_dep]), suite: 'unit')
test('rv32_other_extensions', executable('test_other_extensions', 'test_other_extensions.c',
  dependencies: [rv32_dep, cmocka_dep]), suite: 'unit')
test('rv32_interpreter', executable('test_interpreter', 'test_interpreter.c',
  dependencies: [rv32_interpreter_dep, cmocka_dep]), suite: 'unit')

dump_decoder = executable('dump_decoder', 'dump_decoder.c', dependencies: rv32_dep)
test('rv32_binutils', python, args: [files('test_binutils.py'), dump_decoder], suite: 'unit')
