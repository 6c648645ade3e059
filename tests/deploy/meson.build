foreach topic : ['haproxy', 'prometheus', 'slurm', 'systemd']
  test(topic, python, args: ['-m', 'unittest', '-v', 'test_' + topic], suite: 'deploy',
    workdir: meson.current_source_dir(), env: harness_env, depends: system_test_needs,
    timeout: 300)
endforeach
