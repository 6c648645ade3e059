elf_uses = [base_dep, guest_calls_dep, libelf_dep, sodium_dep, dependency('threads')]
elf_lib = static_library('sc_elf',
  'program.c',
  'queries.c',
  'ram_code.c',
  c_args: source_args, dependencies: elf_uses)
elf_dep = declare_dependency(link_with: elf_lib, dependencies: elf_uses)
