/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the kernel's media controller core answers. No locking and no I/O. */
#pragma once

#include "device.h"

#define CALL_MAX_ARRAYS 4

/* One ioctl: a copy of the caller's argument, and the arrays to write through the pointers in it. */
typedef struct {
    unsigned long request;
    union {
        struct media_device_info info;
        struct media_entity_desc entity;
        struct media_links_enum links;
        struct media_link_desc link;
        struct media_v2_topology topology;
        guint8 bytes[sizeof(struct media_entity_desc)];
    };
    struct {
        size_t pointer; /* its offset in the argument */
        size_t size;
        void *data;
    } arrays[CALL_MAX_ARRAYS];
    guint n_arrays;
} Call;

void call_clear(Call *call);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Call, call_clear)

/*
 * Returns 0 or an errno. SETUP_LINK is only checked: if the driver must now change a link, @change is set to
 * it, and otherwise to NULL.
 */
int ioctls_answer(Device *device, Call *call, Link **change);
