cli_uses = [base_dep, policies_dep]
cli_lib = static_library('sc_cli',
  'format.c',
  'help.c',
  'option_readers.c',
  'options.c',
  'output_file.c',
  'planning_options.c',
  'progress.c',
  'scheme_name.c',
  'scheme_table.c',
  'table.c',
  'values.c',
  'words.c',
  c_args: source_args, dependencies: cli_uses)
cli_dep = declare_dependency(link_with: cli_lib, dependencies: cli_uses)
