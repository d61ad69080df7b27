# NAME: what fuzz-NAME.c depends on. Its seeds are in seeds/NAME/.
fuzzers = {
  'dump': [formats_dep],
  'formats': [formats_dep],
  'json': [formats_dep],
  'kernel': [kernel_dep, plan_dep, declare_dependency(link_args: '-Wl,--wrap=ioctl')],
  'link-syntax': [text_dep],
  'profile': [text_dep, sketch_dep],
  'quirks': [text_dep, sketch_dep],
  'settings': [text_dep],
  'state': [worker_dep, sketch_dep],
}

foreach name, dependencies : fuzzers
  executable('fuzz-' + name, 'fuzz-@0@.c'.format(name), dependencies: dependencies, link_args: '-fsanitize=fuzzer')
endforeach
