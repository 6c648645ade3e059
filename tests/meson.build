# These suites are slow or need the packages of group `ci`, so a plain `meson test` leaves them out.
add_test_setup('quick', exclude_suites: ['deploy', 'headlines', 'long', 'package', 'releases'],
  is_default: true)
add_test_setup('all', env: {'SOFTCACHE_TEST_ALL': '1'})

subdir('unit')
subdir('system')
subdir('structure')
subdir('ci')

# For the Python in other folders that uses the harness of the system tests.
harness_env = system_test_env + {'PYTHONPATH': meson.current_source_dir() / 'system'}
subdir('deploy')
subdir('formats')
subdir('headlines')
subdir('package')
subdir('releases')
subdir('bench')
subdir('fuzz')
