native_uses = [cpus_dep, machine_dep]
native_lib = static_library('sc_native',
  'native.c',
  'program_name.c',
  c_args: source_args, dependencies: native_uses)
native_dep = declare_dependency(link_with: native_lib, dependencies: native_uses)
