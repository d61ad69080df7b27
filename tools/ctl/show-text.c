/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "show-text.h"

#include "columns.h"
#include "kind.h"
#include "safe-text.h"

#define FACT_WIDTH 14
#define PAD_WIDTH 16

static void print_padded(Style style, const char *text, guint width)
{
    guint used = columns_of(text);

    output_print(style, "%s%*s", text, used < width ? (int)(width - used) : 1, "");
}

static void print_fact(const char *label, const char *value)
{
    if (!*value)
        return;
    print_padded(STYLE_FAINT, label, FACT_WIDTH);
    output_print(STYLE_PLAIN, "%s", value);
    output_end_line();
}

static void print_device(const DeviceInfo *info, MgDevice *device)
{
    guint32 version = info->driver_version;
    g_autofree char *driver = version == 0 ? g_strdup(info->driver)
                                           : g_strdup_printf("%s %u.%u.%u", info->driver, version >> 16,
                                                             (version >> 8) & 0xff, version & 0xff);

    print_fact(_("Model"), info->model);
    print_fact(_("Driver"), driver);
    print_fact(_("Serial"), info->serial);
    print_fact(_("Bus"), info->bus_info);
    if (device) {
        print_fact(_("Node"), mg_device_get_device_node(device));
        print_fact(_("Id"), mg_device_get_id(device));
    }
}

static void print_link(const Link *link, const Pad *pad)
{
    gboolean leaves = link->source_pad == pad;
    const Pad *far = leaves ? link->sink_pad : link->source_pad;
    g_autofree char *name = text_quote(far->entity->name);
    Style style = link_is_enabled(link) ? STYLE_ENABLED : STYLE_FAINT;

    output_print(style, "%s %s:%u  %s", leaves ? "->" : "<-", name, far->index,
                 link_is_enabled(link) ? _("enabled") : _("disabled"));
    if (link->flags & MEDIA_LNK_FL_IMMUTABLE)
        output_print(style, ", %s", _("immutable"));
    if (link->flags & MEDIA_LNK_FL_DYNAMIC)
        output_print(style, ", %s", _("dynamic"));
    output_end_line();
}

static void print_pad(const Pad *pad)
{
    g_autofree char *label = g_strdup_printf(_("  pad %u %s"), pad->index, kind_pad_direction(pad->flags));
    guint lines = 0;

    if (pad->flags & MEDIA_PAD_FL_MUST_CONNECT) {
        print_padded(STYLE_PLAIN, label, PAD_WIDTH);
        output_print(STYLE_PLAIN, "%s", _("must be connected"));
        output_end_line();
        lines++;
    }
    ENTITY_FOREACH_LINK(link, pad->entity) {
        if (link->source_pad != pad && link->sink_pad != pad)
            continue;
        print_padded(STYLE_PLAIN, lines++ ? "" : label, PAD_WIDTH);
        print_link(link, pad);
    }
    if (lines == 0) {
        output_print(STYLE_PLAIN, "%s", label);
        output_end_line();
    }
}

static void print_entity(const Entity *entity, const char *holder)
{
    output_end_line();
    output_print(STYLE_STRONG, "%s", entity->name);
    output_print(STYLE_FAINT, _("  (entity %u, %s)"), entity->id, kind_function_name(entity->function));
    ENTITY_FOREACH_LINK(link, entity)
        if (link->interface && *link->interface->path)
            output_print(STYLE_PLAIN, "  %s", link->interface->path);
    output_end_line();
    if (holder) {
        output_print(STYLE_HELD, _("  held by %s"), holder);
        output_end_line();
    }
    for (guint i = 0; i < entity->n_pads; i++)
        print_pad(entity->pads[i]);
    ENTITY_FOREACH_LINK(link, entity) {
        if (link_type(link) != LINK_TYPE_ANCILLARY)
            continue;
        g_autofree char *name = text_quote((link->source == entity ? link->sink : link->source)->name);
        output_print(STYLE_PLAIN, _("  attached to %s"), name);
        output_end_line();
    }
}

void show_text(const Graph *graph, MgDevice *device, const char *const *holders)
{
    print_device(&graph->info, device);
    GRAPH_FOREACH_ENTITY(entity, graph)
        print_entity(entity, holders[entity_position(graph, entity)]);
}
