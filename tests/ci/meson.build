test('ci_run', python, args: ['-B', '-m', 'unittest', '-v', 'test_run'], suite: 'system',
  workdir: meson.current_source_dir(), timeout: 120)
