/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Reads a profile: a key file with settings in media-ctl's syntax. docs/profiles.md is its reference.
 *
 * GKeyFile would not do. It tells no line numbers, and of a repeated key it keeps only the last.
 */
#pragma once

#include "settings.h"

#define PROFILE_VERSION 1
#define PROFILE_MAX_SIZE ((gsize)256 * 1024)

/* What a profile can ask of the device that it is for. */
typedef enum {
    PROFILE_DRIVER,
    PROFILE_MODEL,
    PROFILE_SERIAL,
    PROFILE_BUS_INFO,
    N_PROFILE_DEVICE_KEYS,
} ProfileDeviceKey;

typedef struct {
    char *text; /* the whole file, as UTF-8 */
    gboolean at_plug;
    char *device[N_PROFILE_DEVICE_KEYS]; /* globs; NULL for any */
    Settings *settings;
} Profile;

/* @bytes are in any encoding that decode.h takes. An error starts with "line N: " if one is at fault. */
Profile *profile_parse(const char *bytes, gsize size, GError **error);
void profile_free(Profile *profile);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Profile, profile_free)

/* Fails with NOT_FOUND, and says what differs, unless @profile is for such a device. */
gboolean profile_check_device(const Profile *profile, const DeviceInfo *info, GError **error);

/* The keys as they are written. */
const char *profile_device_key(ProfileDeviceKey key);
const char *profile_setting_key(SettingKind kind);

const char *profile_device_value(const DeviceInfo *info, ProfileDeviceKey key);
