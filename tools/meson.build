subdir('common')
subdir('ctl')
