/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Lists the cameras for GstDeviceMonitor, and follows them as they come and go. */
#pragma once

#include <gst/gst.h>

#define GST_TYPE_MEDIAGRAPH_DEVICE_PROVIDER (gst_mediagraph_device_provider_get_type())
G_DECLARE_FINAL_TYPE(GstMediagraphDeviceProvider, gst_mediagraph_device_provider, GST,
                     MEDIAGRAPH_DEVICE_PROVIDER, GstDeviceProvider)
