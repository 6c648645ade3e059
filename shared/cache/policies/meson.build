# The host's programs have every policy. A core for a board has those that SC_POLICIES names.
every_policy = '-DSC_POLICIES=SC_WITH_ALL'

policy_sources = files('circular.c', 'generational.c', 'hcc.c', 'policy.c', 'steps.c', 'units.c',
  'victim.c', 'victim_store.c')
policies_uses = [cache_dep, cache_codec_dep]
policies_lib = static_library('sc_policies', policy_sources,
  c_args: source_args + every_policy, dependencies: policies_uses)
policies_dep = declare_dependency(link_with: policies_lib, dependencies: policies_uses)
