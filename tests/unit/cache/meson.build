foreach name : ['entries', 'tcache']
  test(name, executable('test_' + name, 'test_' + name + '.c',
    dependencies: [cache_dep, cmocka_dep]), suite: 'unit')
endforeach
test('cache_store', executable('test_store', 'test_store.c',
  dependencies: [cache_store_dep, store_board_dep, cmocka_dep]), suite: 'unit')
