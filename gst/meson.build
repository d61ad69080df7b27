gst_found = false
gst_deps = []
foreach name : ['base', 'video', 'allocators']
  gst_deps += dependency('gstreamer-@0@-1.0'.format(name), version: '>= 1.22', required: get_option('gstreamer'))
  if not gst_deps[-1].found()
    subdir_done()
  endif
endforeach
gst_found = true

shared_module(
  'gstmediagraph',
  'camera.c',
  'caps.c',
  'colorimetry.c',
  'device.c',
  'layout.c',
  'lookup.c',
  'loop-thread.c',
  'pixel-format.c',
  'plugin.c',
  'provider.c',
  'source-streaming.c',
  'source.c',
  'stream.c',
  dependencies: [libclient_dep, gst_deps],
  gnu_symbol_visibility: 'hidden',
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
  install_rpath: prefix == '/usr' ? '' : prefix / get_option('libdir'),
)
