/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Settings from the command line or from a profile, on their way to the daemon. */
#pragma once

#include "ctl.h"
#include "profile.h"

/* Adds @text to @request under the key for its @kind. A fault in its syntax is a usage error. */
gboolean settings_args_add(GVariantDict *request, SettingKind kind, const char *text, GError **error);

/* Reads the profile that @word names. The caller frees *@path, even after a failure. */
Profile *settings_args_read_profile(const char *word, char **path, GError **error);

/* What a profile can ask of @device. The strings are borrowed. */
DeviceInfo settings_args_device_info(MgDevice *device);

/* As ctl_choose_device(), among the devices that @profile is for. */
MgDevice *settings_args_choose_device(Ctl *ctl, const Profile *profile, GError **error);

/* Makes @request that of applying @profile. */
void settings_args_add_profile(GVariantDict *request, const Profile *profile);

/* Calls Apply on @lease, or with none on @device, and returns the answer. It empties @request. */
GVariant *settings_args_send(Ctl *ctl, MgDevice *device, MgLease *lease, GVariantDict *request,
                             GError **error);

/* Prints the steps of an @answer, and warns of its notes. */
void settings_args_print_steps(GVariant *answer);
void settings_args_print_notes(GVariant *answer);
