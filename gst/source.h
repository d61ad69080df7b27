/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The element mediagraphsrc. docs/gstreamer.md describes it. */
#pragma once

#include <gst/base/gstpushsrc.h>

#define GST_TYPE_MEDIAGRAPH_SRC (gst_mediagraph_src_get_type())
G_DECLARE_FINAL_TYPE(GstMediagraphSrc, gst_mediagraph_src, GST, MEDIAGRAPH_SRC, GstPushSrc)
