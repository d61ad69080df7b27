/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Some scalers take a wide picture only by borrowing their neighbour's line buffer. Their drivers say nothing
 * of it until the second STREAMON fails, so a quirk does: see Entity.borrows_above.
 */
#pragma once

#include "ports.h"

/* The widest picture that @entity may be given while the leases are as they are, or 0 for any. */
guint32 borrowing_limit(const Holding *holding, const Entity *entity);

/* Fails with BUSY if another lease has borrowed from an entity of @holding. */
gboolean borrowing_check(const Holding *holding, Driver *driver, GError **error);
