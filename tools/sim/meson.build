umockdev_dep = dependency('umockdev-1.0', version: '>= 0.17')
dl_dep = dependency('dl')
pkglibdir = prefix / get_option('libdir') / 'mediagraph'

# It is loaded into any program, so it cannot need a sanitizer's runtime.
sim_preload = shared_module(
  'mediagraph-sim-preload',
  'preload.c',
  'preload-v4l2.c',
  c_args: '-fno-sanitize=all',
  link_args: '-fno-sanitize=all',
  dependencies: [dl_dep, dependency('threads')],
  install: true,
  install_dir: pkglibdir,
)

# For a simulator that runs from the build tree.
foreach name : ['org.mediagraph1.conf', 'org.mediagraph1.rules']
  import('fs').copyfile(meson.project_source_root() / 'policy' / name)
endforeach

mediagraph_sim = executable(
  'mediagraph-sim',
  'bus.c',
  'command-v4l2.c',
  'commands.c',
  'control.c',
  'device.c',
  'ioctl-kind.c',
  'ioctl-server.c',
  'ioctls.c',
  'layout.c',
  'machine.c',
  'main.c',
  'polkit.c',
  'process.c',
  'routing.c',
  'services.c',
  'session.c',
  'site.c',
  'stream.c',
  'subdev.c',
  'subdev-ioctls.c',
  'subdev-lists.c',
  'subdev-model.c',
  'testbed.c',
  'timings.c',
  'trap.c',
  'uevents.c',
  'v4l2-server.c',
  'video.c',
  c_args: [
    '-DBINDIR="@0@"'.format(bindir),
    '-DDATADIR="@0@"'.format(datadir),
    '-DLIBDIR="@0@"'.format(prefix / get_option('libdir')),
    '-DLIBEXECDIR="@0@"'.format(libexecdir),
    '-DPKGLIBDIR="@0@"'.format(pkglibdir),
    '-DUMOCKDEV_PRELOAD="libumockdev-preload.so.0"',
  ],
  dependencies: [tools_common_dep, formats_dep, gio_dep, umockdev_dep, dl_dep, dependency('threads')],
  install: true,
)
