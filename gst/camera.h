/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * One camera and its lease, for callers on any thread. Each call blocks while a thread of the camera's own
 * talks to the daemon.
 */
#pragma once

#include "lookup.h"

typedef struct Camera Camera;

/* Both are called on the camera's thread, and must not call the camera. */
typedef struct {
    void (*release_requested)(const char *application, gpointer data);
    void (*ended)(const char *reason, gpointer data);
} CameraEvents;

typedef struct {
    GPtrArray *modes; /* of MgMode, any of which will do; with none, the formats are only mended */
    guint32 frames;   /* in so many seconds; 0 for any rate */
    guint32 seconds;
    gint64 wait_ms; /* for the holders to let go */
} Wish;

Camera *camera_open(const Names *names, const CameraEvents *events, gpointer data, GError **error);
void camera_close(Camera *camera);

/* Looks the camera up again, by these names. It must have no lease. */
gboolean camera_look_again(Camera *camera, const Names *names, GError **error);

/* Lists the modes of the same camera again. If that fails, they stay as they were. */
void camera_update_modes(Camera *camera);

/* A new reference to its modes, as of the last look. */
GPtrArray *camera_modes(Camera *camera);

/* Takes a lease on the way to the named sink, or to the nearest. It does not wait. */
gboolean camera_acquire(Camera *camera, GError **error);

/* Sets exactly one of the modes. It takes a lease if there is none, or swaps it if the mode needs another
 * route. */
MgFormat *camera_configure(Camera *camera, const Wish *wish, GCancellable *cancellable, GError **error);

int camera_open_capture(Camera *camera, GCancellable *cancellable, GError **error);
void camera_release(Camera *camera);

/* Whether @error says that someone else has the camera. */
gboolean camera_error_is_busy(const GError *error);
