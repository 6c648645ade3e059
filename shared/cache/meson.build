cache_sources = files('entries.c', 'tcache.c', 'varint.c')
cache_uses = [root_dep]
cache_lib = static_library('sc_cache', cache_sources, 'step_counts.c', 'table_shape.c',
  c_args: source_args, dependencies: cache_uses)
cache_dep = declare_dependency(link_with: cache_lib, dependencies: cache_uses)

subdir('arch')
subdir('codec')
subdir('data')
subdir('policies')
subdir('store')
