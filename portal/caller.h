/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Which Flatpak app a caller is, from its sandbox and never from its own words. */
#pragma once

#include <gio/gio.h>

/*
 * Returns the app id of the peer that @credentials (the a{sv} of GetConnectionCredentials) describe. Fails
 * with ACCESS_DENIED if it is no Flatpak app of this user, or if there is any doubt.
 *
 * Process ids are reused: trust the answer only once the peer is seen to be on the bus afterwards.
 */
char *caller_app_id(GVariant *credentials, GError **error);
