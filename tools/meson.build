subdir('common')
subdir('ctl')
subdir('sim')
