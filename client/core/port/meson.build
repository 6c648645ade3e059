# The policies decide the layout of sc_config, so all that use it must agree on them.
core_port_dep = declare_dependency(compile_args: every_policy,
  dependencies: [cache_store_dep, cache_dep, cache_data_dep, policies_dep])
