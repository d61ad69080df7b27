executable('capture', 'capture.c', dependencies: libclient_dep)
