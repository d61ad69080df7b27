/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One simulated media device: what the kernel's core and a driver would keep. No locking and no I/O. */
#pragma once

#include "graph.h"
#include "ioctl-kind.h"

#define MEDIA_VERSION(major, minor) ((guint32)(major) << 16 | (guint32)(minor) << 8)

/* What an entity's driver keeps besides formats. */
typedef struct {
    GArray *wires; /* the table that it starts with, or NULL */
    GArray *modes; /* of BusFormat: all that a sensor can do; if empty, any size up to its largest */
    GByteArray *edid;
    gboolean lax; /* it lets its table be replaced under a stream */
} Model;

typedef struct {
    struct media_device_info info;
    Graph *graph;          /* replaced by every change of shape; topology_version is kept up in it */
    GHashTable *raw_names; /* entity id -> the bytes of its name, which a Graph would make valid */
    GArray *order;         /* entity ids in order of creation, dropped ones too */
    guint32 serial;        /* the last that went into an id */
    GHashTable *queues;    /* see stream.h */
    GHashTable *models;    /* by entity id */
    Formats *initial;      /* as drivers start; graph->formats has the active ones */
    gboolean from_file;

    /* The driver refuses fail_times changes of fail_kinds with fail_errno, from the fail_in-th on. */
    guint fail_kinds;
    guint fail_in;
    guint fail_times;
    int fail_errno;
} Device;

/* The strings of @info are cut to the kernel's lengths. */
Device *device_new(const DeviceInfo *info);
Device *device_new_from_graph(const Graph *graph);
void device_free(Device *device);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Device, device_free)

const char *device_entity_name(const Device *device, const Entity *entity);

/* The entity that was made @position-th, from 0, or NULL. */
Entity *device_entity_at(const Device *device, guint position);

/* Those that return int give 0 or an errno. Any of them may free every Entity, Pad and Link of @device. */

/* @pads has a letter a pad: i (sink) or o (source), in capitals for MUST_CONNECT. */
int device_add_entity(Device *device, const char *name, guint32 function, const char *pads);
int device_add_link(Device *device, const Entity *source, guint source_pad, const Entity *sink,
                    guint sink_pad, guint32 flags);
int device_add_ancillary_link(Device *device, const Entity *primary, const Entity *ancillary);
int device_add_interface(Device *device, const Entity *entity, const char *path);
int device_drop_entity(Device *device, const Entity *entity);

Model *device_model(Device *device, const Entity *entity);

/* Ends its streams, and puts its tables and formats back as drivers start. */
void device_reset(Device *device);

/* The errno with which the driver is set to refuse this ioctl, or 0. */
int device_take_failure(Device *device, guint kinds);

/* The driver's part of a link change. */
int device_change_link(Device *device, Link *link, gboolean enable);
