/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <gio/gio.h>

G_BEGIN_DECLS

typedef struct _MgCamera MgCamera;
typedef struct _MgClient MgClient;
typedef struct _MgDevice MgDevice;
typedef struct _MgEntity MgEntity;
typedef struct _MgFormat MgFormat;
typedef struct _MgGraph MgGraph;
typedef struct _MgInterface MgInterface;
typedef struct _MgLease MgLease;
typedef struct _MgLink MgLink;
typedef struct _MgLinkChange MgLinkChange;
typedef struct _MgLinkSpec MgLinkSpec;
typedef struct _MgMode MgMode;
typedef struct _MgPad MgPad;
typedef struct _MgRequest MgRequest;
typedef struct _MgWire MgWire;
typedef struct _MgWiring MgWiring;

G_END_DECLS
