test('structure', python, args: ['-B', files('check.py')], suite: 'unit')
test('structure_check', python, args: ['-B', '-m', 'unittest', '-v', 'test_check'], suite: 'unit',
  workdir: meson.current_source_dir())
