report_samples = static_library('report_samples', 'samples.c', dependencies: publish_dep)

foreach name : ['comparison', 'merge', 'run_report', 'timeline']
  test('report_' + name,
    executable('test_' + name, 'test_' + name + '.c', link_with: report_samples,
      dependencies: [publish_dep, cmocka_dep]),
    suite: 'unit', timeout: 120)
endforeach

write_report_samples = executable('write_samples', 'write_samples.c', link_with: report_samples,
  dependencies: publish_dep)
test('report_pages', python, args: [files('test_pages.py'), write_report_samples],
  env: {'PYTHONPATH': meson.project_source_root() / 'tests/system', 'PYTHONDONTWRITEBYTECODE': '1'},
  suite: 'system', timeout: 300)
