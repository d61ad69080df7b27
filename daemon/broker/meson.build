broker_deps = [kernel_dep, plan_dep, json_dep]
broker_lib = static_library(
  'broker',
  'audit.c',
  'broker.c',
  'device.c',
  'keeper.c',
  'queue.c',
  'quota.c',
  'record-json.c',
  'report.c',
  'request.c',
  'selector.c',
  'serial.c',
  'serve.c',
  'state-file.c',
  'steward.c',
  'store.c',
  dependencies: broker_deps,
)
broker_dep = declare_dependency(link_with: broker_lib, include_directories: '.', dependencies: broker_deps)
