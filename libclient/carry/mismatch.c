/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bus/common.h"

#include "mismatch.h"

#include "safe-text.h"

#define MOST_NAMED 8

void mismatch_clear(Mismatch *mismatch)
{
    g_free(mismatch->message);
    *mismatch = (Mismatch){0};
}

static gboolean keep_best(Mismatch *mismatch, Mismatch candidate)
{
    if (!mismatch->message || candidate.rank > mismatch->rank) {
        mismatch_clear(mismatch);
        *mismatch = candidate;
    } else {
        mismatch_clear(&candidate);
    }
    return FALSE;
}

/* As media-ctl writes it. */
static char *describe_format(const BusFormat *format, gboolean with_field)
{
    static const char *const fields[] = {"any",    "none",   "top",       "bottom",        "interlaced",
                                         "seq-tb", "seq-bt", "alternate", "interlaced-tb", "interlaced-bt"};
    g_autofree char *code = mg_bus_code_to_string(format->code);
    GString *text = g_string_new("");

    g_string_printf(text, "%s/%ux%u", code, format->width, format->height);
    if (with_field && format->field < G_N_ELEMENTS(fields))
        g_string_append_printf(text, " field:%s", fields[format->field]);
    return g_string_free(text, FALSE);
}

static char *describe_link(const Link *link, const char *source, const char *sink)
{
    g_autofree char *name = link_describe(link);

    /* TRANSLATORS: a link, and then two formats such as SRGGB8_1X8/640x480. */
    return g_strdup_printf(
        _("The ends of the link %s cannot agree: the source sends %s, but the sink needs %s"), name, source,
        sink);
}

static guint rank_of(const Pipeline *pipeline, const Entity *sink, gboolean only_size)
{
    return pipeline_stage(pipeline, sink)->depth * 4 + only_size * 2 + (sink == pipeline->capture);
}

gboolean mismatch_at_pad(Mismatch *mismatch, const Pipeline *pipeline, const Link *link,
                         const BusFormat *source, const BusFormat *sink)
{
    gboolean fields_clash = source->field != sink->field && sink->field != V4L2_FIELD_NONE;
    gboolean only_size = source->code == sink->code && !fields_clash;
    g_autofree char *sent = describe_format(source, fields_clash);
    g_autofree char *needed = describe_format(sink, fields_clash);

    return keep_best(mismatch,
                     (Mismatch){describe_link(link, sent, needed), rank_of(pipeline, link->sink, only_size),
                                only_size ? sink->width : 0, only_size ? sink->height : 0});
}

gboolean mismatch_at_video(Mismatch *mismatch, const Pipeline *pipeline, const Entity *node, const Link *link,
                           const BusFormat *source, const Picture *sink)
{
    gboolean only_size = sink->n_planes > 0;
    Mismatch candidate = {NULL, rank_of(pipeline, node, only_size), only_size ? sink->width : 0,
                          only_size ? sink->height : 0};
    g_autofree char *pixel_format = mg_pixel_format_to_string(sink->pixel_format);
    g_autofree char *needed = g_strdup_printf("%s/%ux%u", pixel_format, sink->width, sink->height);

    if (link && source->code) {
        g_autofree char *sent = describe_format(source, FALSE);
        candidate.message = describe_link(link, sent, needed);
    } else {
        g_autofree char *name = text_quote(node->name);
        /* TRANSLATORS: a video node, and then a format such as YUYV/640x480. */
        candidate.message = g_strdup_printf(_("%s does not support the format %s"), name, needed);
    }
    return keep_best(mismatch, candidate);
}

gboolean mismatch_at_source(Mismatch *mismatch, const Pad *pad, guint32 wanted, const GArray *offered)
{
    g_autofree char *name = text_quote(pad->entity->name);
    g_autofree char *code = mg_bus_code_to_string(wanted);
    g_autoptr(GString) list = g_string_new("");

    for (guint i = 0; i < MIN(offered->len, MOST_NAMED); i++) {
        g_autofree char *other = mg_bus_code_to_string(g_array_index(offered, guint32, i));
        g_string_append_printf(list, "%s%s", i ? ", " : "", other);
    }
    if (offered->len > MOST_NAMED)
        g_string_append(list, ", ...");

    /* TRANSLATORS: an entity and its pad, a bus code such as SRGGB8_1X8, and a list of others. */
    return keep_best(mismatch, (Mismatch){g_strdup_printf(_("%s:%u cannot send %s; it offers %s"), name,
                                                          pad->index, code, list->str)});
}
