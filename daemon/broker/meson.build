broker_deps = [worker_dep]
broker_lib = static_library(
  'broker',
  'audit.c',
  'broker.c',
  'device.c',
  'queue.c',
  'quota.c',
  'selector.c',
  dependencies: broker_deps,
)
broker_dep = declare_dependency(link_with: broker_lib, include_directories: '.', dependencies: broker_deps)
