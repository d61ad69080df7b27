subdir('unit')

if get_option('fuzz')
  subdir('fuzz')
endif
subdir('bench')
subdir('sandbox')
subdir('gst')
subdir('library')
