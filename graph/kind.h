/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Names for the kernel's numbers: its own constants, lower-cased, less the prefix. All can be "unknown". */
#pragma once

#include "graph.h"

/* "cam-sensor" for MEDIA_ENT_F_CAM_SENSOR. */
const char *kind_function_name(guint32 function);

/* "v4l-subdev" for MEDIA_INTF_T_V4L_SUBDEV. */
const char *kind_interface_name(guint32 type);

/* "data", "interface" or "ancillary". */
const char *kind_link_name(guint32 flags);

/* "sink" or "source". */
const char *kind_pad_direction(guint32 flags);

/* The interface type that a node of this name has ("/dev/v4l-subdev3", "/dev/dvb/adapter0/ca0"), or 0. */
guint32 kind_interface_of_node(const char *path);
