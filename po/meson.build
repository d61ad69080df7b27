# "ninja mediagraph-update-po" brings the translations up to date with the sources.
import('i18n').gettext('mediagraph', preset: 'glib', args: '--no-location')
