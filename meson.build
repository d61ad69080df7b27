project(
  'mediagraph',
  'c',
  version: '1.1.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')

prefix = get_option('prefix')
bindir = prefix / get_option('bindir')
datadir = prefix / get_option('datadir')
libexecdir = prefix / get_option('libexecdir')
sysconfdir = prefix / get_option('sysconfdir')
localedir = prefix / get_option('localedir')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_74',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_74',
  '-DPACKAGE_VERSION="@0@"'.format(meson.project_version()),
  '-DGETTEXT_PACKAGE="mediagraph"',
  '-DLOCALEDIR="@0@"'.format(localedir),
  cc.get_supported_arguments(
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wundef',
    '-Wvla',
    '-Wno-missing-field-initializers',
    '-Wno-unused-parameter',
  ),
  language: 'c',
)

if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
  add_project_link_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

glib_dep = dependency('glib-2.0', version: '>= 2.74')
gio_dep = dependency('gio-unix-2.0', version: '>= 2.74')

# What a Flatpak app bundles.
if get_option('library_only')
  subdir('graph')
  subdir('libclient')
  subdir('gst')
  subdir('po')
  subdir_done()
endif

json_dep = dependency('json-c', version: '>= 0.15')
systemd_dep = dependency('libsystemd', version: '>= 247')
udev_dep = dependency('libudev')

# A folder sees only the headers of the folders that it names as dependencies.
subdir('graph')
subdir('graph/plan')
subdir('graph/text')
subdir('formats')
subdir('config')
subdir('interfaces')
subdir('daemon')
subdir('libclient')

subdir('examples')
subdir('gst')
subdir('tools')
subdir('portal')
subdir('policy')
subdir('quirks')
subdir('units')
subdir('docs')
subdir('po')

if get_option('tests')
  subdir('tests')
endif
