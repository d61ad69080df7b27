executable(
  'scenario',
  'client-scenarios.c',
  'format-scenarios.c',
  'lease-scenarios.c',
  'node-scenarios.c',
  'scenario.c',
  dependencies: libclient_dep,
)
