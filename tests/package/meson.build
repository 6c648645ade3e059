# It builds the last commit, not the working tree, and needs the packages of group `ci`.
test('installed', python, args: ['-m', 'unittest', '-v', 'test_installed'], suite: 'package',
  workdir: meson.current_source_dir(), env: harness_env, timeout: 600, priority: 1)
