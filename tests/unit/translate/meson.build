foreach name : ['assembler', 'lookup', 'translate']
  test('translate_' + name, executable('test_' + name, 'test_' + name + '.c',
    dependencies: word_guest_dep), suite: 'unit')
endforeach
