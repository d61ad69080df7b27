formats_deps = [plan_dep, text_dep]
formats_lib = static_library(
  'formats',
  'borrowing.c',
  'calls.c',
  'camera.c',
  'codes.c',
  'edid.c',
  'interval.c',
  'mismatch.c',
  'modes.c',
  'origins.c',
  'ports.c',
  'propagate.c',
  'search.c',
  'setup.c',
  'snapshot.c',
  'timings.c',
  'validate.c',
  'video-node.c',
  'window.c',
  dependencies: formats_deps,
)
formats_dep = declare_dependency(link_with: formats_lib, include_directories: '.', dependencies: formats_deps)
