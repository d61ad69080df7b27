/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A sub-device's routing table, in either of the kernel's two layouts. Each returns 0 or a positive errno. */
#pragma once

#include "driver.h"

/* Gives ENOTTY if it has no table or the streams API is off, and EPROTO for a table that makes no sense. */
int routing_table_read(Driver *driver, const Entity *entity, GArray **table);

/* The table that the driver starts with, and that libcamera puts back. @driver must not have changed its
 * trial. */
int routing_table_read_default(Driver *driver, const Entity *entity, GArray **table);

/* This resets every format of the entity. If the driver makes another table of it, the old one is put back.
 */
int routing_table_write(Driver *driver, const Entity *entity, const GArray *table);
