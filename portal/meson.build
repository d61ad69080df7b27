# SPDX-License-Identifier: LGPL-2.1-or-later

portal_xml = files('../interfaces/org.mediagraph1.Portal.xml')

portal_interface = []
foreach part, suffix : {'header': 'h', 'body': 'c'}
  portal_interface += custom_target(
    input: portal_xml,
    output: 'portal-interface.' + suffix,
    command: [
      find_program('gdbus-codegen'),
      '--interface-info-' + part,
      '--interface-prefix=org.mediagraph1.',
      '--output=@OUTPUT@',
      '@INPUT@',
    ],
  )
endforeach

executable(
  'mediagraph-portal',
  'caller.c',
  'close-watch.c',
  'consent.c',
  'lease-count.c',
  'main.c',
  'portal.c',
  'proxy.c',
  portal_interface,
  dependencies: gio_dep,
  install: true,
  install_dir: libexecdir,
)

install_data(portal_xml, install_dir: datadir / 'dbus-1/interfaces')

foreach name, folder : {
  'mediagraph-portal.service': prefix / 'lib/systemd/user',
  'org.freedesktop.portal.MediaGraph.service': datadir / 'dbus-1/services',
}
  configure_file(
    input: name + '.in',
    output: name,
    configuration: {'libexecdir': libexecdir},
    install_dir: folder,
  )
endforeach
