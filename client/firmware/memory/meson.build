# `pointers` says where calls through each member lead, for the bound on the stack.
firmware_memories = {
  'plain': {
    'sources': files('plain.c'),
    'pointers': {'claim': 'sc_ram_claim', 'read': 'ram_read', 'write': 'ram_write', 'check': '',
      'grant': 'sc_ram_grant', 'release': 'ram_release', 'is_variable': 'sc_ram_is_variable',
      'locate': 'ram_locate'},
  },
  'cached': {
    'sources': files('cached.c'),
    'pointers': {'claim': 'data_claim', 'read': 'data_read', 'write': 'data_write,ram_write',
      'check': '', 'grant': 'data_grant', 'release': 'data_release',
      'is_variable': 'data_is_variable', 'locate': '', 'has_registers': 'data_has_registers',
      'touch': 'data_touch', 'extend_hello': 'sc_dcache_extend_hello'},
  },
}
