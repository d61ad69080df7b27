/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From what a person calls a device to the device. */
#pragma once

#include "device.h"

/*
 * The one of @devices that @selector stands for, by the first of these that matches any: id, node or udev
 * link, the N of mediaN, bus info, serial, driver, model, entity name. Fails with NOT_FOUND or AMBIGUOUS.
 */
Device *selector_find(const GPtrArray *devices, const char *selector, GError **error);
