bus_lib = static_library(
  'bus',
  'arguments.c',
  'bus-source.c',
  'device-dbus.c',
  'gate.c',
  'lease-dbus.c',
  'manager-dbus.c',
  'names.c',
  'part.c',
  'part-dbus.c',
  'peer.c',
  'polkit.c',
  'server.c',
  'signals.c',
  dependencies: broker_dep,
)
bus_dep = declare_dependency(link_with: bus_lib, include_directories: '.', dependencies: broker_dep)
