/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes settings in the syntax that setting-syntax.h reads. */
#pragma once

#include "settings.h"

/* One item of a list, safe to print. */
char *setting_write(const Setting *setting);

/* Only what stands between the brackets of a FORMAT or a VIDEO. */
char *setting_write_value(SettingKind kind, const PadFormat *value);
