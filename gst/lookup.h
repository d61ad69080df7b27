/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From the element's properties to a camera. */
#pragma once

#include <mediagraph.h>

/* Each may be NULL. */
typedef struct {
    char *device;
    char *camera;
    char *sink;
} Names;

void names_copy(Names *names, const Names *from);
void names_clear(Names *names);

typedef struct {
    MgDevice *device;
    char *source;     /* the camera, as a request must name it */
    GPtrArray *modes; /* of MgMode */
} Found;

void found_clear(Found *found);

/* With no camera named, it is the first that has modes. On failure @found is as it was. */
gboolean lookup_camera(MgClient *client, const Names *names, Found *found, GError **error);

/* The camera's name, or its id where that name stands for several entities. */
char *lookup_name_for(MgGraph *graph, MgCamera *camera);
