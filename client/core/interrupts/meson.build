core_interrupts_sources = files('interrupts.c', 'stepper.c')
core_interrupts_uses = [core_port_dep, core_code_dep, cache_dep, cache_arch_dep]
core_interrupts_lib = static_library('sc_core_interrupts', core_interrupts_sources,
  c_args: source_args, dependencies: core_interrupts_uses)
core_interrupts_dep = declare_dependency(link_with: core_interrupts_lib,
  dependencies: core_interrupts_uses)
