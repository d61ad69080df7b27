foreach name : ['dot', 'link-syntax']
  test(name, executable('test-' + name, 'test-@0@.c'.format(name), dependencies: format_dep), protocol: 'tap', timeout: 300)
endforeach
