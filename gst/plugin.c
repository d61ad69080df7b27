/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "provider.h"
#include "source.h"

#define PACKAGE "mediagraph"

/* autovideosrc tries v4l2src first, so that a webcam is served as it always was. */
static gboolean register_features(GstPlugin *plugin)
{
    return gst_element_register(plugin, "mediagraphsrc", GST_RANK_SECONDARY, GST_TYPE_MEDIAGRAPH_SRC) &&
           gst_device_provider_register(plugin, "mediagraphdeviceprovider", GST_RANK_PRIMARY,
                                        GST_TYPE_MEDIAGRAPH_DEVICE_PROVIDER);
}

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, mediagraph, "Cameras behind a Media Controller graph",
                  register_features, PACKAGE_VERSION, "LGPL", PACKAGE, "Unknown package origin")
