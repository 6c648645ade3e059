foreach name : ['auth', 'frame', 'sizes']
  test(name, executable('test_' + name, 'test_' + name + '.c',
    dependencies: [proto_dep, cmocka_dep]), suite: 'unit')
endforeach
