if gst_found
  executable('player', 'player.c', dependencies: [gio_dep, gst_deps])
endif
