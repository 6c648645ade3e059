data_sources = files(
  'data_image.c',
  'data_plan.c',
  'model.c',
  'saved_data.c',
  'survey.c',
)
