test('formats', python, args: ['-m', 'unittest', '-v', 'test_formats'], suite: 'system',
  workdir: meson.current_source_dir(), env: harness_env, depends: system_test_needs, timeout: 120)
