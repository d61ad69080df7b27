/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

#include "match.h"

struct _MgLinkSpec {
    LinkSpec spec;
};

static void link_spec_object_clear(gpointer data)
{
    MgLinkSpec *self = data;

    link_spec_clear(&self->spec);
}

gpointer link_spec_object_new(GVariant *row)
{
    MgLinkSpec *self = g_atomic_rc_box_new0(MgLinkSpec);

    g_variant_get(row, "(susu)", &self->spec.source, &self->spec.source_pad, &self->spec.sink,
                  &self->spec.sink_pad);
    return self;
}

G_DEFINE_BOXED_TYPE(MgLinkSpec, mg_link_spec, mg_link_spec_ref, mg_link_spec_unref)

MgLinkSpec *mg_link_spec_ref(MgLinkSpec *self)
{
    g_return_val_if_fail(self, NULL);

    return g_atomic_rc_box_acquire(self);
}

void mg_link_spec_unref(MgLinkSpec *self)
{
    g_return_if_fail(self);

    g_atomic_rc_box_release_full(self, link_spec_object_clear);
}

const char *mg_link_spec_get_source(MgLinkSpec *self)
{
    g_return_val_if_fail(self, NULL);

    return self->spec.source;
}

guint32 mg_link_spec_get_source_pad(MgLinkSpec *self)
{
    g_return_val_if_fail(self, 0);

    return self->spec.source_pad;
}

const char *mg_link_spec_get_sink(MgLinkSpec *self)
{
    g_return_val_if_fail(self, NULL);

    return self->spec.sink;
}

guint32 mg_link_spec_get_sink_pad(MgLinkSpec *self)
{
    g_return_val_if_fail(self, 0);

    return self->spec.sink_pad;
}
