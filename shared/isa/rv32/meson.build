rv32_uses = [base_dep, elf_dep]
rv32_lib = static_library('sc_rv32',
  'bit_operations.c',
  'encode.c',
  'fetch.c',
  'insn.c',
  'other_extensions.c',
  c_args: source_args, dependencies: rv32_uses)
rv32_dep = declare_dependency(link_with: rv32_lib, dependencies: rv32_uses)

subdir('interpreter')
