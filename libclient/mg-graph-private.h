/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The public faces of a Graph's objects. They live in their MgGraph's arrays and share its references. */
#pragma once

#include "common.h"

#include "graph.h"

struct _MgEntity {
    MgGraph *graph;
    const Entity *model;
    GPtrArray *pads;
    GPtrArray *links;
    GPtrArray *interfaces;
};

struct _MgPad {
    MgGraph *graph;
    const Pad *model;
};

struct _MgLink {
    MgGraph *graph;
    const Link *model;
};

struct _MgInterface {
    MgGraph *graph;
    const Interface *model;
};
