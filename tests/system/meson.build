subdir('guests')
subdir('store_faults')

# Each test_TOPIC.py runs a spread of its cases, or all of them with SOFTCACHE_TEST_ALL=1.
system_test_env = {'SOFTCACHE_BUILD': meson.project_build_root(), 'PYTHONDONTWRITEBYTECODE': '1'}

list_schemes = executable('list_schemes', 'list_schemes.c',
  c_args: source_args, dependencies: cli_dep)

interrupt_everywhere = executable('interrupt_everywhere', 'interrupt_everywhere.c',
  c_args: source_args, dependencies: [device_dep, native_dep, server_dep])

system_test_needs = [client_exe, server_exe, plan_exe, list_schemes, system_guest_targets]
system_test_needs += [firmware_images, small_board_guests, core_header, core_data_header,
  core_interrupts_header, core_store_header, small_core_rv32, core_rv32_library]
system_test_needs += [interrupt_everywhere, store_faults, vibration_files]
foreach name, workload : workloads
  system_test_needs += workload
endforeach

foreach topic : ['bad_input', 'client', 'costs', 'counters', 'fleet', 'guest_world', 'guests', 'keys',
    'network', 'outages', 'resuming', 'page', 'planning', 'random_programs', 'server', 'server_plans',
    'workloads', 'firmware', 'firmware_interrupts', 'firmware_store', 'stored_constants',
    'handler', 'porting',
    'other_boards', 'machine_mode', 'interrupt_everywhere', 'vibration',
    'explain', 'pack', 'store_planning', 'pinning', 'lost_work', 'ignored_options',
    'peripherals',
    'data_cache', 'decoder', 'failed_writes', 'limits', 'policies', 'auto', 'resident_speed',
    'store', 'store_faults',
    'ram_functions', 'stores_to_code', 'system_calls', 'start_up']
  test(topic, python, args: ['-m', 'unittest', '-v', 'test_' + topic], suite: 'system',
    workdir: meson.current_source_dir(), env: system_test_env, depends: system_test_needs,
    timeout: 600)
endforeach
