test('measure_link', executable('test_link', 'test_link.c',
  dependencies: [measure_dep, cmocka_dep]), suite: 'unit')
