discover_sources = files(
  'code_map.c',
  'explore.c',
  'image.c',
  'proven_code.c',
  'transfer.c',
)
