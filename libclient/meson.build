libclient_headers = files(
  'include/mediagraph.h',
  'include/mg-apply.h',
  'include/mg-camera.h',
  'include/mg-client.h',
  'include/mg-device.h',
  'include/mg-entity.h',
  'include/mg-error.h',
  'include/mg-format.h',
  'include/mg-graph.h',
  'include/mg-interface.h',
  'include/mg-lease.h',
  'include/mg-link-change.h',
  'include/mg-link-spec.h',
  'include/mg-link.h',
  'include/mg-mode.h',
  'include/mg-pad.h',
  'include/mg-request.h',
  'include/mg-types.h',
  'include/mg-wire.h',
  'include/mg-wiring.h',
)
libclient_include = include_directories('include')
libclient_args = ['-DG_LOG_DOMAIN="libmediagraph"']

libclient = shared_library(
  'mediagraph-1',
  'bus/call.c',
  'bus/connection.c',
  'bus/errors.c',
  'bus/grants.c',
  'bus/mirror.c',
  'bus/portal-stream.c',
  'bus/remote-object.c',
  'bus/sync-call.c',
  'bus/values.c',
  'mg-apply.c',
  'mg-camera.c',
  'mg-client-find.c',
  'mg-client-signals.c',
  'mg-client.c',
  'mg-device-acquire.c',
  'mg-device.c',
  'mg-device-formats.c',
  'mg-entity.c',
  'mg-error.c',
  'mg-format.c',
  'mg-graph.c',
  'mg-interface.c',
  'mg-lease-capture.c',
  'mg-lease-format.c',
  'mg-lease.c',
  'mg-link-change.c',
  'mg-link-spec.c',
  'mg-link.c',
  'mg-mode.c',
  'mg-pad.c',
  'mg-request.c',
  'mg-wire.c',
  'mg-wiring.c',
  c_args: libclient_args,
  dependencies: [gio_dep, graph_dep],
  include_directories: [libclient_include, include_directories('bus')],
  gnu_symbol_visibility: 'hidden',
  # GLib cannot forget a type, so the library must stay loaded.
  link_args: [
    '-Wl,--version-script=' + meson.current_source_dir() / 'libmediagraph.sym',
    '-Wl,-Bsymbolic-functions',
    '-Wl,-z,nodelete',
  ],
  link_depends: 'libmediagraph.sym',
  version: '0.0.0',
  install: true,
)
libclient_dep = declare_dependency(
  link_with: libclient,
  include_directories: libclient_include,
  dependencies: gio_dep,
)

install_headers(libclient_headers, subdir: 'mediagraph-1')

import('pkgconfig').generate(
  name: 'mediagraph',
  filebase: 'mediagraph-1',
  description: 'Client library of the Media Controller broker',
  libraries: ['-L${libdir}', '-lmediagraph-1'],
  requires: 'gio-2.0',
  subdirs: 'mediagraph-1',
  install_dir: get_option('libdir') / 'pkgconfig',
)

# An interpreter cannot load a library that needs a sanitizer's runtime.
introspection = get_option('introspection').disable_auto_if(get_option('b_sanitize') != 'none' or get_option('fuzz'))
libclient_gir = []
if find_program('g-ir-scanner', required: introspection).found()
  libclient_gir = import('gnome').generate_gir(
    libclient,
    sources: libclient_headers,
    namespace: 'MediaGraph',
    nsversion: '1',
    identifier_prefix: 'Mg',
    symbol_prefix: 'mg',
    header: 'mediagraph.h',
    export_packages: 'mediagraph-1',
    includes: 'Gio-2.0',
    extra_args: '--quiet',
    fatal_warnings: get_option('werror'),
    install: true,
  )
endif
