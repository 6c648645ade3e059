fake_device = static_library('fake_device', 'fake_device.c',
  dependencies: [guest_calls_dep, cmocka_dep])
foreach name : ['linux', 'semihosting']
  test('guest_calls_' + name,
    executable('test_' + name, 'test_' + name + '.c', link_with: fake_device,
      dependencies: [guest_calls_dep, cmocka_dep]),
    suite: 'unit')
endforeach
