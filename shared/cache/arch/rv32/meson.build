cache_rv32_dep = declare_dependency(dependencies: cache_dep)
