/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A camera as GStreamer lists it. */
#pragma once

#include <gst/gst.h>
#include <mediagraph.h>

#define GST_TYPE_MEDIAGRAPH_DEVICE (gst_mediagraph_device_get_type())
G_DECLARE_FINAL_TYPE(GstMediagraphDevice, gst_mediagraph_device, GST, MEDIAGRAPH_DEVICE, GstDevice)

/* Returns a full reference. @source is the camera, as a request must name it. */
GstDevice *device_new(MgDevice *owner, MgCamera *camera, const char *source, GstCaps *caps);

gboolean device_belongs_to(GstDevice *device, MgDevice *owner);
gboolean device_is_same_camera(GstDevice *device, GstDevice *other);
