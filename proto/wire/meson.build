# All that the core takes from proto: no library, only constants.
proto_fields = custom_target('proto-fields', input: '../softcache.proto', output: 'fields.h',
  command: [python, files('generate_fields.py'), '@INPUT@', '@OUTPUT@',
    'Request', 'Reply', 'DataCache'])
proto_fields_dep = declare_dependency(sources: proto_fields, dependencies: cache_dep)
