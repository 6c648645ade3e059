cache_codec_sources = files('packing.c')
cache_codec_uses = [cache_arch_dep]
cache_codec_lib = static_library('sc_cache_codec', cache_codec_sources, 'coder.c',
  c_args: source_args, dependencies: cache_codec_uses)
cache_codec_dep = declare_dependency(link_with: cache_codec_lib, dependencies: cache_codec_uses)
