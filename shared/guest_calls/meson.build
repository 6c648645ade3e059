# The firmware compiles these sources too.
guest_calls_sources = files(
  'files.c',
  'handles.c',
  'linux.c',
  'memory.c',
  'process.c',
  'semihosting.c',
  'streams.c',
  'text.c',
  'time.c',
  'transfer.c',
  'warnings.c',
)
guest_calls_lib = static_library('sc_guest_calls', guest_calls_sources,
  c_args: source_args, include_directories: root_include, implicit_include_directories: false)
guest_calls_dep = declare_dependency(link_with: guest_calls_lib, include_directories: root_include)
