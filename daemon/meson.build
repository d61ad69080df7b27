subdir('base')
subdir('kernel')
subdir('worker')
subdir('broker')
subdir('bus')

mediagraphd = executable(
  'mediagraphd',
  'main.c',
  'watchdog.c',
  dependencies: bus_dep,
  install: true,
  install_dir: libexecdir,
)
