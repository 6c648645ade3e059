cache_store_sources = files('check.c', 'log.c', 'release.c')
cache_store_uses = [cache_dep]
cache_store_lib = static_library('sc_cache_store', cache_store_sources,
  c_args: source_args, dependencies: cache_store_uses)
cache_store_dep = declare_dependency(link_with: cache_store_lib, dependencies: cache_store_uses)
