/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Asks a capture node which pixel formats go with what its link carries. */
#pragma once

#include "driver.h"

/* Appends the NodeOffer of @node, if @formats has its format and that of the pad which feeds it. */
void offers_read(Driver *driver, const Entity *node, Formats *formats);
