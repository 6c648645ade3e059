# The firmware compiles these sources too.
guest_calls_sources = files(
  'control.c',
  'files.c',
  'folders.c',
  'handles.c',
  'linux.c',
  'mappings.c',
  'memory.c',
  'paths.c',
  'process.c',
  'semihosting.c',
  'signals.c',
  'status.c',
  'streams.c',
  'system.c',
  'text.c',
  'time.c',
  'transfer.c',
  'waits.c',
  'warnings.c',
)
guest_calls_lib = static_library('sc_guest_calls', guest_calls_sources,
  c_args: source_args, include_directories: root_include, implicit_include_directories: false)
guest_calls_dep = declare_dependency(link_with: guest_calls_lib, dependencies: cache_dep)
