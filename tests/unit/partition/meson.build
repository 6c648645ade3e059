foreach name : ['cutter', 'partition']
  test('partition_' + name, executable('test_' + name, 'test_' + name + '.c',
    dependencies: word_guest_dep), suite: 'unit')
endforeach
