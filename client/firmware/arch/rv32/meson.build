firmware_entry_source = files('entry.S')
firmware_arch_sources = files('csr.c', 'timer.c', 'trap.c')
