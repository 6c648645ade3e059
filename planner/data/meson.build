data_sources = files(
  'access_log.c',
  'blocks.c',
  'data_image.c',
  'data_plan.c',
  'model.c',
  'saved_data.c',
  'survey.c',
)
