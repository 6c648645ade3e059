cache_data_sources = files('dcache_layout.c')
cache_data_uses = [cache_dep]
cache_data_lib = static_library('sc_cache_data', cache_data_sources,
  c_args: source_args, dependencies: cache_data_uses)
cache_data_dep = declare_dependency(link_with: cache_data_lib, dependencies: cache_data_uses)
