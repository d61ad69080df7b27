/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The kernel's ids for graph objects: their kind in the top byte, and a serial that all kinds share. */
#pragma once

#include "graph.h"

#define KERNEL_ID_MAX_SERIAL 0xffffffU

/* What the kernel gives the link from a node to its entity. */
#define KERNEL_INTERFACE_LINK_FLAGS                                                                          \
    ((guint32)LINK_TYPE_INTERFACE << LINK_TYPE_SHIFT | MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE)

typedef enum {
    KERNEL_ID_ENTITY,
    KERNEL_ID_PAD,
    KERNEL_ID_LINK,
    KERNEL_ID_INTERFACE,
} KernelIdKind;

static inline guint32 kernel_id(KernelIdKind kind, guint32 serial)
{
    return (guint32)kind << 24 | (serial & KERNEL_ID_MAX_SERIAL);
}
