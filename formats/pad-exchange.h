/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One call on the active state of the stream that @row names. Each makes @request, which gets or sets, and on
 * success leaves the driver's answer in @row. Each returns 0 or an errno.
 */
#pragma once

#include "driver.h"

int exchange_format(Driver *driver, const Entity *entity, unsigned long request, PadFormat *row);
int exchange_rectangle(Driver *driver, const Entity *entity, unsigned long request, PadFormat *row,
                       Rectangle which);
int exchange_interval(Driver *driver, const Entity *entity, unsigned long request, PadFormat *row);
