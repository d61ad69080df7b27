foreach name : ['dot', 'link-syntax']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: text_dep), protocol: 'tap', timeout: 300)
endforeach

foreach name : ['graph-read', 'read-formats', 'read-mail']
  reader = executable(
    'test-' + name,
    'test-@0@.c'.format(name),
    'reading.c',
    c_args: '-DDATA_DIR="@0@"'.format(meson.project_source_root() / 'tests/data'),
    dependencies: tools_common_dep,
  )
  test(name, reader, protocol: 'tap', timeout: 300)
endforeach

fake_board = static_library('fake-board', 'fake-board.c', 'fake-v4l2.c', dependencies: formats_dep)
foreach name : ['format-name', 'formats', 'modes', 'sizes', 'timing']
  chooser = executable('test-' + name, 'test-@0@.c'.format(name), dependencies: formats_dep, link_with: fake_board)
  test(name, chooser, protocol: 'tap', timeout: 300)
endforeach

sketch_dep = declare_dependency(sources: 'sketch.c', include_directories: '.', dependencies: plan_dep)
foreach name : ['graph', 'plan', 'route']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: sketch_dep), protocol: 'tap', timeout: 300)
endforeach

test_wire_properties = executable(
  'test-wire-properties',
  'test-wire-properties.c',
  'wire-model.c',
  dependencies: sketch_dep,
)
test('wire-properties', test_wire_properties, protocol: 'tap', timeout: 600)

test_quirks = executable(
  'test-quirks',
  'test-quirks.c',
  c_args: '-DQUIRKS_DIR="@0@"'.format(meson.project_source_root() / 'quirks'),
  dependencies: [text_dep, sketch_dep],
)
test('quirks', test_quirks, protocol: 'tap', timeout: 300)

test(
  'properties',
  executable(
    'test-properties',
    'test-properties.c',
    'model.c',
    c_args: '-DDATA_DIR="@0@"'.format(meson.project_source_root() / 'tests/data'),
    dependencies: [plan_dep, tools_common_dep],
  ),
  protocol: 'tap',
  timeout: 600,
)

foreach name : ['profile', 'settings']
  test(
    name,
    executable(
      'test-' + name,
      'test-@0@.c'.format(name),
      c_args: '-DBASELINE="@0@"'.format(meson.project_source_root() / 'tests/compat/1.1/profile.conf'),
      dependencies: [text_dep, sketch_dep],
    ),
    protocol: 'tap',
    timeout: 300,
  )
endforeach
