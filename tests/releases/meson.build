# The first of these to start builds each release from the history, under this build directory.
releases_env = harness_env + {
  'PYTHONPATH': harness_env['PYTHONPATH'] + ':' + meson.current_source_dir() / '../formats'}

foreach topic : ['devices', 'files', 'names', 'ports']
  test('release_' + topic, python, args: ['-m', 'unittest', '-v', 'test_' + topic],
    suite: 'releases', workdir: meson.current_source_dir(), env: releases_env,
    depends: system_test_needs, timeout: 900)
endforeach
