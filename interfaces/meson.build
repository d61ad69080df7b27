daemon_interfaces = files(
  'org.mediagraph1.Device.xml',
  'org.mediagraph1.Entity.xml',
  'org.mediagraph1.Interface.xml',
  'org.mediagraph1.Lease.xml',
  'org.mediagraph1.Link.xml',
  'org.mediagraph1.Manager.xml',
  'org.mediagraph1.Pad.xml',
)
install_data(daemon_interfaces, install_dir: datadir / 'dbus-1' / 'interfaces')
