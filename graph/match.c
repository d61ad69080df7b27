/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "match.h"

#include <fnmatch.h>

#include "graph-error.h"
#include "safe-text.h"

#define MOST_SUGGESTIONS 3
#define MOST_LISTED 8

void link_spec_clear(LinkSpec *spec)
{
    g_clear_pointer(&spec->source, g_free);
    g_clear_pointer(&spec->sink, g_free);
}

GArray *link_specs_new(void)
{
    GArray *specs = g_array_new(FALSE, TRUE, sizeof(LinkSpec));

    g_array_set_clear_func(specs, (GDestroyNotify)link_spec_clear);
    return specs;
}

/* I2C's "4-004c", SPI's "spi0.1", or ACPI's "i2c-OVTI5693:00". */
static gboolean is_bus_address(const char *text)
{
    if (g_str_has_prefix(text, "i2c-") || g_str_has_prefix(text, "spi-"))
        return TRUE;

    gboolean spi = g_str_has_prefix(text, "spi");
    const char *bus = spi ? text + 3 : text;
    const char *mark = bus + strspn(bus, G_CSET_DIGITS);
    if (mark == bus || *mark != (spi ? '.' : '-'))
        return FALSE;

    gsize digits = strspn(mark + 1, G_CSET_DIGITS "abcdefABCDEF");
    return digits > 0 && mark[1 + digits] == '\0';
}

static gboolean has_name(const Entity *entity, const char *name)
{
    return g_str_equal(entity->name, name);
}

static gboolean has_id(const Entity *entity, const char *name)
{
    guint64 id;

    return g_ascii_isdigit(*name) && g_ascii_string_to_unsigned(name, 10, 0, G_MAXUINT32, &id, NULL) &&
           id == entity->id;
}

static gboolean is_name_before_address(const char *whole, const char *name)
{
    if (!g_str_has_prefix(whole, name))
        return FALSE;

    const char *rest = whole + strlen(name);
    return (*rest == ' ' || *rest == '.') && is_bus_address(rest + 1);
}

static gboolean has_name_before_address(const Entity *entity, const char *name)
{
    return is_name_before_address(entity->name, name);
}

static gboolean has_node(const Entity *entity, const char *name)
{
    const Interface *own = entity_v4l2_interface(entity);

    /* A tuner without a sub-device is linked to the video node that controls it. */
    if (own && own->type != MEDIA_INTF_T_V4L_SUBDEV && !entity_is_io(entity))
        return FALSE;
    ENTITY_FOREACH_LINK(link, entity)
        if (link->interface && (!own || link->interface == own) && *name &&
            g_str_equal(link->interface->path, name))
            return TRUE;
    return FALSE;
}

/* What follows a module's number and facing ("m01_b_"), or a maker's name as device trees write it ("sony,").
 */
static const char *skip_vendor_prefix(const char *name)
{
    gsize digits = *name == 'm' ? strspn(name + 1, G_CSET_DIGITS) : 0;
    gsize letters = strspn(name, G_CSET_a_2_z G_CSET_DIGITS "-");
    const char *facing = name + 1 + digits;

    if (digits > 0 && facing[0] == '_' && g_ascii_islower(facing[1]) && facing[2] == '_')
        return facing + 3;
    return letters > 0 && name[letters] == ',' ? name + letters + 1 : NULL;
}

static gboolean has_name_after_prefix(const Entity *entity, const char *name)
{
    const char *rest = skip_vendor_prefix(entity->name);

    return rest && *name && (g_str_equal(rest, name) || is_name_before_address(rest, name));
}

static gboolean fits_glob(const Entity *entity, const char *name)
{
    return fnmatch(name, entity->name, 0) == 0;
}

GPtrArray *match_entities(const Graph *graph, const char *name)
{
    static gboolean (*const rules[])(const Entity *, const char *) = {
        has_name, has_id, has_name_before_address, fits_glob, has_node, has_name_after_prefix};
    GPtrArray *found = g_ptr_array_new();

    for (gsize i = 0; i < G_N_ELEMENTS(rules) && found->len == 0; i++)
        GRAPH_FOREACH_ENTITY(entity, graph)
            if (rules[i](entity, name))
                g_ptr_array_add(found, entity);
    return found;
}

/* The edits that turn @typed into some part of @name, ignoring case; length only breaks ties. */
static gsize distance(const char *typed, const char *name)
{
    gsize length = strlen(name);
    g_autofree gsize *row = g_new0(gsize, length + 1);

    for (const char *t = typed; *t; t++) {
        gsize diagonal = row[0]++;
        for (gsize i = 1; i <= length; i++) {
            gsize swap = diagonal + (g_ascii_tolower(*t) != g_ascii_tolower(name[i - 1]));
            diagonal = row[i];
            row[i] = MIN(swap, MIN(row[i], row[i - 1]) + 1);
        }
    }

    gsize best = row[0];
    for (gsize i = 1; i <= length; i++)
        best = MIN(best, row[i]);
    return best * 1024 + MIN(length, 1023);
}

static void append_item(GString *list, const char *item)
{
    g_string_append_printf(list, "%s%s", list->len ? ", " : "", item);
}

char *match_nearest(const char *name, GPtrArray *names)
{
    g_autofree gsize *distances = g_new(gsize, names->len);
    GString *list = g_string_new("");

    for (guint i = 0; i < names->len; i++)
        distances[i] = distance(name, names->pdata[i]);
    for (guint listed = 0; listed < MOST_SUGGESTIONS && names->len > 0; listed++) {
        guint best = 0;
        for (guint i = 1; i < names->len; i++)
            if (distances[i] < distances[best])
                best = i;
        if (distances[best] == G_MAXSIZE)
            break;

        g_autofree char *quoted = text_quote(names->pdata[best]);
        append_item(list, quoted);
        for (guint i = 0; i < names->len; i++)
            if (g_str_equal(names->pdata[i], names->pdata[best]))
                distances[i] = G_MAXSIZE;
    }
    return g_string_free(list, FALSE);
}

static void fail_no_entity(const Graph *graph, const char *name, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    GRAPH_FOREACH_ENTITY(entity, graph)
        g_ptr_array_add(names, entity->name);

    g_autofree char *quoted = text_quote(name);
    g_autofree char *nearest = match_nearest(name, names);
    graph_fail(error, GRAPH_ERROR_NOT_FOUND, "No entity matches %s; %s%s", quoted,
               *nearest ? "the nearest names are " : "the graph is empty", nearest);
}

static void fail_many_entities(GPtrArray *found, const char *name, GError **error)
{
    g_autoptr(GString) list = g_string_new("");

    for (guint i = 0; i < MIN(found->len, MOST_LISTED); i++) {
        const Entity *entity = found->pdata[i];
        g_autofree char *candidate = text_quote(entity->name);
        append_item(list, candidate);
        g_string_append_printf(list, " (id %u)", entity->id);
    }

    g_autofree char *quoted = text_quote(name);
    graph_fail(error, GRAPH_ERROR_AMBIGUOUS, "%s matches %u entities: %s%s", quoted, found->len, list->str,
               found->len > MOST_LISTED ? " and more" : "");
}

Entity *match_entity(const Graph *graph, const char *name, GError **error)
{
    g_autoptr(GPtrArray) found = match_entities(graph, name);

    if (found->len == 1)
        return found->pdata[0];
    if (error && found->len == 0)
        fail_no_entity(graph, name, error);
    else if (error)
        fail_many_entities(found, name, error);
    return NULL;
}

static Pad *match_pad(const Graph *graph, const char *name, guint32 index, GError **error)
{
    const Entity *entity = match_entity(graph, name, error);

    if (!entity)
        return NULL;
    if (index < entity->n_pads)
        return entity->pads[index];

    g_autofree char *quoted = text_quote(entity->name);
    if (entity->n_pads == 0)
        graph_fail(error, GRAPH_ERROR_NOT_FOUND, "%s has no pads", quoted);
    else
        graph_fail(error, GRAPH_ERROR_NOT_FOUND, "%s has no pad %u; its last is pad %u", quoted, index,
                   entity->n_pads - 1);
    return NULL;
}

static char *explain_missing_link(const Pad *source, const Pad *sink)
{
    if (pad_link_to(sink, source))
        return g_strdup("the link runs the other way, and its source must come first");
    if (!(source->flags & MEDIA_PAD_FL_SOURCE))
        return g_strdup("it starts at a sink pad, and a link runs from a source pad to a sink pad");
    if (!(sink->flags & MEDIA_PAD_FL_SINK))
        return g_strdup("it ends at a source pad, and a link runs from a source pad to a sink pad");

    g_autoptr(GString) list = g_string_new("");
    guint count = 0;
    ENTITY_FOREACH_LINK(link, source->entity) {
        if (link->source_pad != source || ++count > MOST_LISTED)
            continue;
        g_autofree char *quoted = text_quote(link->sink->name);
        append_item(list, quoted);
        g_string_append_printf(list, ":%u", link->sink_pad->index);
    }
    if (count == 0)
        return g_strdup("that source pad has no links");
    return g_strdup_printf("that source pad links to %s%s", list->str,
                           count > MOST_LISTED ? " and more" : "");
}

Link *match_link(const Graph *graph, const LinkSpec *spec, GError **error)
{
    Pad *source = match_pad(graph, spec->source, spec->source_pad, error);
    Pad *sink = source ? match_pad(graph, spec->sink, spec->sink_pad, error) : NULL;

    if (!sink)
        return NULL;

    Link *link = pad_link_to(source, sink);
    if (link)
        return link;

    Link missing = {.source_pad = source, .sink_pad = sink, .source = source->entity, .sink = sink->entity};
    g_autofree char *described = link_describe(&missing);
    g_autofree char *reason = explain_missing_link(source, sink);
    graph_fail(error, GRAPH_ERROR_NOT_FOUND, "There is no link %s: %s", described, reason);
    return NULL;
}

char *match_name_for(const Graph *graph, const Entity *entity)
{
    if (*entity->name && match_entity(graph, entity->name, NULL) == entity)
        return g_strdup(entity->name);

    /* Another entity may have this number as its name, which would win. */
    GString *id = g_string_new("");
    g_string_printf(id, "%u", entity->id);
    while (match_entity(graph, id->str, NULL) != entity)
        g_string_prepend_c(id, '0');
    return g_string_free(id, FALSE);
}
