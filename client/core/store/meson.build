core_store_files = files('code.c', 'constants.c', 'store.c')
core_store_uses = [core_port_dep, core_code_dep, cache_dep, cache_arch_dep, cache_store_dep]
core_store_lib = static_library('sc_core_store', core_store_files,
  c_args: source_args, dependencies: core_store_uses)
core_store_dep = declare_dependency(link_with: core_store_lib, dependencies: core_store_uses)
